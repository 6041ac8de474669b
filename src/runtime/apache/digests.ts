import { md5 as md5Of, sha1 as sha1Of } from '@noble/hashes/legacy.js';
import { bytesToHex } from '@noble/hashes/utils.js';
import { toBytes } from '../../text/bytes.js';

/** @builtin pure */
export function md5(text: string): string {
  return bytesToHex(md5Of(toBytes(text)));
}

/** @builtin pure */
export function sha1(text: string): string {
  return bytesToHex(sha1Of(toBytes(text)));
}
