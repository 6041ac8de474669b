import * as hashes from '@noble/hashes/legacy.js';
import { bytesToHex } from '@noble/hashes/utils.js';
import { toBytes } from '../bytes.js';

/** @builtin pure */
export function md5(text: string): string {
  return bytesToHex(hashes.md5(toBytes(text)));
}

/** @builtin pure */
export function sha1(text: string): string {
  return bytesToHex(hashes.sha1(toBytes(text)));
}
