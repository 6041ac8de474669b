interface Address {
  readonly bits: bigint;
  readonly width: number;
}

export interface Subnet extends Address {
  readonly mask: bigint;
}

/**
 * `-ipmatch` and `-R`. A host name is never looked up, and is in no subnet.
 * @builtin pure
 */
export function inSubnet(address: string, subnet: string): boolean {
  const host = parseAddress(address.replace(/^::ffff:(?=\d+\.)/i, ''));
  const network = parseSubnet(subnet);
  return (
    host !== undefined && host.width === network?.width && (host.bits & network.mask) === (network.bits & network.mask)
  );
}

/** Apache's forms: an address, with a prefix length or a netmask or neither, or the first bytes of an IPv4 address. */
export function parseSubnet(text: string): Subnet | undefined {
  const [start = '', mask, excess] = text.split('/');
  const bytes = mask === undefined && /^(\d+\.){0,3}\d+\.?$/.test(start) ? start.split('.').filter(Boolean) : undefined;
  const address = parseAddress(bytes ? [...bytes, '0', '0', '0'].slice(0, 4).join('.') : start);
  if (!address || excess !== undefined) return undefined;
  if (mask?.includes('.')) {
    const netmask = parseAddress(mask);
    return netmask?.width === 32 && address.width === 32 ? { ...address, mask: netmask.bits } : undefined;
  }
  const length = mask === undefined ? (bytes?.length ?? 16) * 8 : /^\d+$/.test(mask) ? Number(mask) : 0;
  if (length < 1 || length > address.width) return undefined;
  return { ...address, mask: ((1n << BigInt(length)) - 1n) << BigInt(address.width - length) };
}

function parseAddress(text: string): Address | undefined {
  if (/^(\d{1,3}\.){3}\d{1,3}$/.test(text)) {
    const bytes = text.split('.').map(Number);
    return bytes.every((byte) => byte < 256) ? join(bytes, 8) : undefined;
  }
  // The URL parser checks an IPv6 address, and writes it in one form.
  if (!/^[\da-f:.]+$/i.test(text) || !URL.canParse(`http://[${text}]`)) return undefined;
  const halves = new URL(`http://[${text}]`).hostname.slice(1, -1).split('::');
  const [head = [], tail = []] = halves.map((half) =>
    half ? half.split(':').map((group) => Number.parseInt(group, 16)) : [],
  );
  return join([...head, ...Array.from({ length: 8 - head.length - tail.length }, () => 0), ...tail], 16);
}

function join(parts: readonly number[], partWidth: number): Address {
  return {
    bits: parts.reduce((bits, part) => (bits << BigInt(partWidth)) | BigInt(part), 0n),
    width: parts.length * partWidth,
  };
}
