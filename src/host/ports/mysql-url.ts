import { readFileSync } from 'node:fs';
import type { SslOptions } from 'mysql2';
import { PortError } from '../../runtime/ports/port-error.js';

/** mysql2 takes any option from a URL. These would change what a statement is, or what its values look like. */
const FIXED = ['multipleStatements', 'namedPlaceholders', 'nestTables', 'typeCast', 'decimalNumbers'];

/** By MySQL's own names. mysql2 cannot fall back from TLS, so `preferred` is `required`. */
const TLS_MODES: ReadonlyMap<string, SslOptions | undefined> = new Map([
  ['disabled', undefined],
  ['preferred', { rejectUnauthorized: false }],
  ['required', { rejectUnauthorized: false }],
  ['verify_ca', { rejectUnauthorized: true }],
  ['verify_identity', { rejectUnauthorized: true, verifyIdentity: true }],
]);

/** mysql2 ignores `ssl-mode`, and so would send the password in the clear to a server that the URL asks TLS of. */
export function readMysqlUrl(text: string): { uri: string; ssl?: SslOptions } {
  const url = new URL(text);
  const taken = (name: string): string | undefined => {
    const value = url.searchParams.get(name) ?? undefined;
    url.searchParams.delete(name);
    return value;
  };
  for (const name of FIXED) taken(name);
  const isAskedFor = /^(true|1)$/.test(url.searchParams.get('ssl') ?? '') && taken('ssl') !== undefined;
  const authority = taken('ssl-ca');
  const mode =
    taken('ssl-mode') ?? taken('sslmode') ?? (isAskedFor ? 'verify_identity' : authority ? 'verify_ca' : 'disabled');
  if (!TLS_MODES.has(mode.toLowerCase()))
    throw new PortError('failed', `The "ssl-mode" of a MySQL URL must be one of ${[...TLS_MODES.keys()].join(', ')}.`);
  const ssl = TLS_MODES.get(mode.toLowerCase());
  return { uri: url.href, ...(ssl && { ssl: { ...ssl, ...(authority && { ca: readAuthority(authority) }) } }) };
}

function readAuthority(file: string): Buffer {
  try {
    return readFileSync(file);
  } catch (cause) {
    throw new PortError('failed', 'The file that the URL names as "ssl-ca" cannot be read.', { cause });
  }
}
