import { toBytes } from '../../text/bytes.js';

/** `PASSWORD()` up to MySQL 4.0, and `OLD_PASSWORD()` since. */
export function mysql323(password: string): string {
  let [first, second, sum] = [1_345_345_333, 0x12_34_56_71, 7];
  for (const byte of toBytes(password.replace(/[ \t]/g, ''))) {
    first ^= Math.imul((first & 63) + sum, byte) + (first << 8);
    second = (second + ((second << 8) ^ first)) | 0;
    sum += byte;
  }
  return [first, second].map((half) => (half & 0x7f_ff_ff_ff).toString(16).padStart(8, '0')).join('');
}
