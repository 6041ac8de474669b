import { readFileSync } from 'node:fs';
import type { SslOptions } from 'mysql2';
import { PortError } from '../../runtime/ports/port-error.js';
import { refuseUnknownTls } from './tls.js';

/** mysql2 takes any option from a URL. These would change what a statement is, or what its values look like. */
const FIXED = ['multipleStatements', 'namedPlaceholders', 'nestTables', 'typeCast', 'decimalNumbers'];

const [DISABLED, REQUIRED, VERIFY_CA, VERIFY_IDENTITY] = [0, 1, 2, 3];
const OFF = { false: DISABLED, 0: DISABLED };

/**
 * How MySQL's own client, JDBC, Prisma and Go ask for TLS, in lower case and without `-` and `_`. mysql2 cannot fall back
 * from TLS, so `preferred` is `required`.
 */
const TLS_OPTIONS: Readonly<Record<string, Readonly<Record<string, number>>>> = {
  sslmode: {
    disabled: DISABLED,
    preferred: REQUIRED,
    required: REQUIRED,
    verify_ca: VERIFY_CA,
    verify_identity: VERIFY_IDENTITY,
  },
  ssl: { true: VERIFY_IDENTITY, 1: VERIFY_IDENTITY, ...OFF },
  usessl: { true: REQUIRED, ...OFF },
  requiressl: { true: REQUIRED, ...OFF },
  verifyservercertificate: { true: VERIFY_CA, ...OFF },
  sslaccept: { strict: VERIFY_IDENTITY, accept_invalid_certs: REQUIRED },
  tls: { true: VERIFY_IDENTITY, 'skip-verify': REQUIRED, preferred: REQUIRED, ...OFF },
};
const TLS_FILES: Readonly<Record<string, 'ca' | 'cert' | 'key'>> = {
  'ssl-ca': 'ca',
  'ssl-cert': 'cert',
  'ssl-key': 'key',
};

/** Where a URL asks for TLS in several ways, the strictest counts. */
export function readMysqlUrl(text: string): { uri: string; ssl?: SslOptions } {
  const url = new URL(text);
  const modes: number[] = [];
  const files: SslOptions = {};
  for (const [name, value] of new URL(text).searchParams) {
    const choices = ownValue(TLS_OPTIONS, name.toLowerCase().replace(/[-_]/g, ''));
    const file = ownValue(TLS_FILES, name);
    const mode = choices && ownValue(choices, value.toLowerCase());
    if (file) files[file] = readTlsFile(name, value);
    else if (mode !== undefined) modes.push(mode);
    // Any other value of `ssl` is mysql2's own: a profile, or its options as JSON.
    else if (choices && name !== 'ssl')
      throw new PortError('failed', `The "${name}" of a MySQL URL must be one of ${Object.keys(choices).join(', ')}.`);
    else if (!FIXED.includes(name)) continue;
    url.searchParams.delete(name);
  }
  refuseUnknownTls(url.searchParams, ['ssl', 'insecureAuth'], 'ssl-mode=verify_identity');
  if (modes.length === 0) modes.push(files.ca ? VERIFY_CA : files.cert ? REQUIRED : DISABLED);
  const mode = Math.max(...modes);
  if (mode === DISABLED) return { uri: url.href };
  const checks = { rejectUnauthorized: mode >= VERIFY_CA, ...(mode === VERIFY_IDENTITY && { verifyIdentity: true }) };
  return { uri: url.href, ssl: { ...checks, ...files } };
}

function ownValue<Value>(record: Readonly<Record<string, Value>>, key: string): Value | undefined {
  return Object.hasOwn(record, key) ? record[key] : undefined;
}

function readTlsFile(option: string, file: string): Buffer {
  try {
    return readFileSync(file);
  } catch (cause) {
    throw new PortError('failed', `The file that the URL names as "${option}" cannot be read.`, { cause });
  }
}
