import { fromUnicode, toBytes } from './bytes.js';

export type ByteOrder = 'utf-16le' | 'utf-16be' | 'utf-32le' | 'utf-32be';

/** Enough of a file to tell UTF-16 by. */
const SAMPLE = 4096;
/** The start of a directive or of a BEE tag, from its first low byte on. */
const MARKUP = /<\0(!\0-\0-\0#|b\0e\0e)/i;

/** The UTF-8 of bytes that are UTF-16, or UTF-32 with a mark. Nothing for any others. Half a character at the end is dropped. */
export function fromUtf16(bytes: string): string | undefined {
  const order = byteOrderOf(bytes);
  if (order?.startsWith('utf-32')) return fromUnicode(decodeUtf32(toBytes(bytes), order === 'utf-32le'));
  return order && fromUnicode(new TextDecoder(order).decode(toBytes(bytes.length % 2 ? bytes.slice(0, -1) : bytes)));
}

export function byteOrderOf(bytes: string): ByteOrder | undefined {
  if (bytes.startsWith('\xff\xfe')) return bytes.startsWith('\0\0', 2) ? 'utf-32le' : 'utf-16le';
  if (bytes.startsWith('\xfe\xff')) return 'utf-16be';
  if (bytes.startsWith('\0\0\xfe\xff')) return 'utf-32be';
  if (!bytes.includes('\0')) return undefined;
  const sample = bytes.slice(0, SAMPLE);
  const runs = [longestAsciiIn(sample, 0), longestAsciiIn(sample, 1)];
  let lowByte = runs.findIndex((run) => run >= 4);
  // A page in Chinese or Japanese can go on for long without ASCII.
  if (lowByte < 0 && runs.some((run) => run >= 0)) lowByte = bytes.search(MARKUP) % 2;
  return (runs[lowByte] ?? -1) < 0 ? undefined : lowByte === 0 ? 'utf-16le' : 'utf-16be';
}

/** With no mark, code shows itself by its ASCII: a run of that with a NUL beside each byte. -1 for a control character. */
function longestAsciiIn(sample: string, lowByte: 0 | 1): number {
  let [run, longest] = [0, 0];
  for (let index = 0; index + 1 < sample.length; index += 2) {
    const unit = sample.charCodeAt(index + lowByte) + 256 * sample.charCodeAt(index + 1 - lowByte);
    if (unit < 32 && !'\t\n\f\r\x1a'.includes(String.fromCharCode(unit))) return -1;
    run = unit < 128 ? run + 1 : 0;
    longest = Math.max(longest, run);
  }
  return longest;
}

/** `TextDecoder` has no UTF-32. The mark is left out. */
function decodeUtf32({ buffer, byteOffset, length }: Uint8Array, isLittleEndian: boolean): string {
  const view = new DataView(buffer, byteOffset, length);
  return Array.from({ length: Math.floor(length / 4) - 1 }, (_, index) => {
    const code = view.getUint32(4 * index + 4, isLittleEndian);
    return code > 0x10ffff ? '\ufffd' : String.fromCodePoint(code);
  }).join('');
}
