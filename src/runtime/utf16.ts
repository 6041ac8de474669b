import { fromUnicode, toBytes } from './bytes.js';

export type ByteOrder = 'utf-16le' | 'utf-16be';

/** Enough of a file to tell UTF-16 by. */
const SAMPLE = 4096;

/** The UTF-8 of bytes that are UTF-16, and nothing for any others. Half a character at the end is dropped. */
export function fromUtf16(bytes: string): string | undefined {
  const order = byteOrderOf(bytes);
  return order && fromUnicode(new TextDecoder(order).decode(toBytes(bytes.length % 2 ? bytes.slice(0, -1) : bytes)));
}

export function byteOrderOf(bytes: string): ByteOrder | undefined {
  // UTF-32 starts with the same mark.
  if (bytes.startsWith('\xff\xfe')) return bytes.startsWith('\0\0', 2) ? undefined : 'utf-16le';
  if (bytes.startsWith('\xfe\xff')) return 'utf-16be';
  const sample = bytes.slice(0, SAMPLE);
  if (!sample.includes('\0')) return undefined;
  return isLikeUtf16(sample, 0) ? 'utf-16le' : isLikeUtf16(sample, 1) ? 'utf-16be' : undefined;
}

/** With no mark, code shows itself by its ASCII: a run of that with a NUL beside each byte, and no control character. */
function isLikeUtf16(sample: string, lowByte: 0 | 1): boolean {
  let [run, longest] = [0, 0];
  for (let index = 0; index + 1 < sample.length; index += 2) {
    const unit = sample.charCodeAt(index + lowByte) + 256 * sample.charCodeAt(index + 1 - lowByte);
    if (unit < 32 && !'\t\n\f\r\x1a'.includes(String.fromCharCode(unit))) return false;
    run = unit < 128 ? run + 1 : 0;
    longest = Math.max(longest, run);
  }
  return longest >= 4;
}
