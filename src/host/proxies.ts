import type { IncomingMessage } from 'node:http';
import { BlockList, isIP } from 'node:net';
import { type Visit, headerOf } from '../runtime/core/visit.js';

/** Gives a request as the visitor made it, if it has come through a proxy that is trusted. */
export type Forwarding = (visit: Visit, request: IncomingMessage) => Visit;

const LOOPBACK = ['127.0.0.0/8', '::1'];

/** Whether `forwardingFor` takes it: `loopback`, an address, or a subnet such as `10.0.0.0/8`. */
export function isProxyRange(range: string): boolean {
  const [, address = '', bits = '0'] = /^([^/]+)(?:\/(\d+))?$/.exec(range) ?? [];
  return range === 'loopback' || (isIP(address) !== 0 && Number(bits) <= (isIP(address) === 4 ? 32 : 128));
}

export function forwardingFor(ranges: readonly string[]): Forwarding {
  const trusted = new BlockList();
  for (const range of ranges.flatMap((each) => (each === 'loopback' ? LOOPBACK : each))) {
    const [address = '', bits = isIP(address) === 4 ? 32 : 128] = range.split('/');
    trusted.addSubnet(address, Number(bits), familyOf(address));
  }
  const isTrusted = (address: string): boolean => trusted.check(address, familyOf(address));

  return (visit) => {
    if (!isTrusted(visit.remoteAddress)) return visit;
    const scheme = listIn(visit, 'x-forwarded-proto').at(-1)?.toLowerCase() === 'https' ? 'https' : visit.scheme;
    // Each proxy appends the address that it saw. Whatever stands before the last stranger's is that stranger's own word.
    const chain = listIn(visit, 'x-forwarded-for').map(withoutPort);
    const address = chain.findLast((each) => !isIP(each) || !isTrusted(each)) ?? chain[0];
    if (address === undefined) return { ...visit, scheme };
    return isIP(address)
      ? { ...visit, scheme, remoteAddress: address, remotePort: '0' }
      : { ...visit, scheme, isAddressUnknown: true };
  };
}

/** An IPv4 address as itself, where an IPv6 socket has wrapped it. */
export function plainAddress(address = ''): string {
  return address.startsWith('::ffff:') ? address.slice('::ffff:'.length) : address;
}

function listIn(visit: Visit, name: string): string[] {
  return (headerOf(visit, name)?.split(',') ?? []).map((item) => item.trim());
}

function withoutPort(address: string): string {
  return plainAddress(address.replace(/^\[(.*)\](?::\d+)?$|^([\d.]+):\d+$/, '$1$2'));
}

function familyOf(address: string): 'ipv4' | 'ipv6' {
  return address.includes(':') ? 'ipv6' : 'ipv4';
}
