// It uses no Node API, as a worker checks passwords too.
import { md5, sha1 } from '@noble/hashes/legacy.js';
import { compareSync } from 'bcryptjs';
// @ts-expect-error The package has no types.
import desCrypt from 'unix-crypt-td-js';
import { fromBytes, toBytes, toUnicode } from '../text/bytes.js';

const ALPHABET = './0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz';
/** Longer than `htpasswd` accepts, and it bounds the work that a visitor can ask for. */
const MAX_PASSWORD = 256;

/** Each form of hash, and how to check a password against it. All text is byte text. */
const SCHEMES: readonly (readonly [form: RegExp, check: (password: string, hash: string) => boolean])[] = [
  [/^\$2[aby]\$\d\d\$[./\w]{53}$/, (password, hash) => compareSync(toUnicode(password), hash)],
  [/^\$(apr1|1)\$[^$]{0,8}\$/, (password, hash) => isSame(md5Crypt(password, hash), hash)],
  [/^\{SHA\}/, (password, hash) => isSame(`{SHA}${btoa(digest(sha1, password))}`, hash)],
  [
    /^[./\w]{13}$/,
    (password, hash) =>
      isSame((desCrypt as (password: string, salt: string) => string)(password, hash.slice(0, 2)), hash),
  ],
];

export function isKnownHash(hash: string): boolean {
  return SCHEMES.some(([form]) => form.test(hash));
}

/** Whether a password fits a hash from an `htpasswd` file. A form that is not known fits none. */
export function isPassword(password: string, hash: string): boolean {
  return password.length <= MAX_PASSWORD && SCHEMES.some(([form, check]) => form.test(hash) && check(password, hash));
}

/** Takes the same time wherever the two differ. */
function isSame(a: string, b: string): boolean {
  let difference = a.length ^ b.length;
  for (let index = 0; index < a.length; index++) difference |= a.charCodeAt(index) ^ b.charCodeAt(index);
  return difference === 0;
}

function digest(hash: (bytes: Uint8Array) => Uint8Array, text: string): string {
  return fromBytes(hash(toBytes(text)));
}

/** The packages for this scheme are CommonJS that requires `crypto`, which an ES bundle cannot load. */
function md5Crypt(password: string, hash: string): string {
  const [, scheme = '', salt = ''] = hash.split('$');
  let seed = `${password}$${scheme}$${salt}${''.padEnd(password.length, digest(md5, password + salt + password))}`;
  for (let bits = password.length; bits > 0; bits >>= 1) seed += bits & 1 ? '\0' : password.charAt(0);
  let sum = digest(md5, seed);
  for (let round = 0; round < 1000; round++) {
    const middle = (round % 3 ? salt : '') + (round % 7 ? password : '');
    sum = digest(md5, round % 2 ? password + middle + sum : sum + middle + password);
  }
  const groups = [[0, 6, 12], [1, 7, 13], [2, 8, 14], [3, 9, 15], [4, 10, 5], [11]].map((indexes) => {
    const bits = indexes.reduce((value, index) => (value << 8) | sum.charCodeAt(index), 0);
    return Array.from({ length: indexes.length + 1 }, (_, digit) => ALPHABET.charAt((bits >> (6 * digit)) & 63)).join(
      '',
    );
  });
  return `$${scheme}$${salt}$${groups.join('')}`;
}
