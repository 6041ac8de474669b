import { Socket, isIP } from 'node:net';
import { PortError } from '../../runtime/ports/port-error.js';

/** A driver ignores the options of other drivers, and would then send the password in the clear. */
export function refuseUnknownTls(options: URLSearchParams, known: readonly string[], example: string): void {
  const unknown = [...options.keys()].find(
    (name) => /ssl|tls|cert|secure|encrypt/i.test(name) && !known.includes(name),
  );
  if (unknown !== undefined)
    throw new PortError('failed', `"${unknown}" is not an option of this database's URL. For TLS, write ${example}.`);
}

/** The IP address that a host is, or blank if it is a name. */
export function addressOf(host: string): string {
  const address = host.replace(/^\[|\]$/g, '');
  return isIP(address) ? address : '';
}

/**
 * Both drivers tell TLS nothing of a host that is an IP address, and Node then checks the certificate for "localhost".
 * Before it does that, it looks at the socket's `_host`.
 */
export function socketFor(address: string): Socket {
  return Object.assign(new Socket(), { _host: address || null });
}
