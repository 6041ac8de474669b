import { hmac } from '@noble/hashes/hmac.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex } from '@noble/hashes/utils.js';
import { toBytes } from '../../../text/bytes.js';

/** 128 bits, in hexadecimal. The site's seed plays no part. */
export function randomKey(): string {
  return bytesToHex(crypto.getRandomValues(new Uint8Array(16)));
}

export function digest(bytes: string): string {
  return bytesToHex(sha256(toBytes(bytes)));
}

export function sign(key: string, bytes: string): string {
  return bytesToHex(hmac(sha256, toBytes(key), toBytes(bytes)));
}

/** The time that it takes tells nothing of where two secrets differ. */
export function isSameSecret(left: string, right: string): boolean {
  const salt = randomKey();
  return sign(salt, left) === sign(salt, right);
}
