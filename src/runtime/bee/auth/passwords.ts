import { md5, sha1 } from '@noble/hashes/legacy.js';
import { bytesToHex } from '@noble/hashes/utils.js';
import { lowerAscii, toBytes } from '../../../text/bytes.js';
import { mysql323 } from '../../mysql/old-password.js';
import { isSameSecret, randomKey } from '../platform/secrets.js';
import type { Realm } from '../platform/settings.js';

const ROUNDS = 600_000;
const OWN_FORMAT = /^pbkdf2-sha256\$(\d{1,7})\$([\da-f]+)\$([\da-f]+)$/;

const OLD_FORMATS: Readonly<Record<NonNullable<Realm['encryption']>, (password: string) => string>> = {
  plain: (password) => password,
  md5: (password) => bytesToHex(md5(toBytes(password))),
  sha1: (password) => bytesToHex(sha1(toBytes(password))),
  mysql323,
  mysql41: (password) => `*${bytesToHex(sha1(sha1(toBytes(password))))}`,
};

export async function hashPassword(password: string): Promise<string> {
  const salt = randomKey();
  return `pbkdf2-sha256$${ROUNDS}$${salt}$${await derive(password, salt, ROUNDS)}`;
}

/** It takes as long when there is no such user, or the format is an old one. */
export async function isPassword(password: string, stored: string, encryption: Realm['encryption']): Promise<boolean> {
  const [, rounds = ROUNDS, salt = '', wanted] = OWN_FORMAT.exec(stored) ?? [];
  const derived = await derive(password, salt, Number(rounds) || 1);
  if (wanted !== undefined) return isSameSecret(derived, wanted);
  return (
    encryption !== undefined &&
    stored !== '' &&
    isSameSecret(OLD_FORMATS[encryption](password), encryption === 'plain' ? stored : lowerAscii(stored))
  );
}

async function derive(password: string, salt: string, iterations: number): Promise<string> {
  const bytes = (text: string): Uint8Array<ArrayBuffer> => Uint8Array.from(toBytes(text));
  const key = await crypto.subtle.importKey('raw', bytes(password), 'PBKDF2', false, ['deriveBits']);
  return bytesToHex(
    new Uint8Array(
      await crypto.subtle.deriveBits({ name: 'PBKDF2', hash: 'SHA-256', salt: bytes(salt), iterations }, key, 256),
    ),
  );
}
