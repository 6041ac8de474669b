// The old servers worked on bytes, so text is held as a string with one code unit per byte: "byte text".

interface Block extends Uint8Array {
  write(text: string, start: number, encoding: 'latin1'): number;
}

interface Latin1Buffers {
  alloc(size: number): Block;
  from(text: string, encoding: 'latin1'): Uint8Array;
  from(buffer: ArrayBufferLike, start: number, length: number): { toString(encoding: 'latin1'): string };
}

const NOT_ASCII = /[^\0-\x7f]/;
const CHUNK = 8192;
const BLOCK_BYTES = 128 * 1024;

// Where the engine has `Buffer`, it copies a page about ten times faster than a loop. Nothing else writes Latin-1.
const { Buffer: NativeBuffer } = globalThis as { Buffer?: Latin1Buffers };

const encoder = new TextEncoder();
const strictDecoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
const literals = new WeakMap<TemplateStringsArray, readonly string[]>();
let block: Block | undefined;
let blockUsed = 0;

export function toBytes(text: string): Uint8Array {
  if (NativeBuffer) return NativeBuffer.from(text, 'latin1');
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return bytes;
}

/**
 * For bytes that are soon dropped. Making a buffer costs more than filling it, so these share a block, which is never
 * written twice, and which lives as long as any of them.
 */
export function toPassingBytes(text: string): Uint8Array {
  if (!NativeBuffer || text.length > BLOCK_BYTES / 4) return toBytes(text);
  if (!block || blockUsed + text.length > block.length) [block, blockUsed] = [NativeBuffer.alloc(BLOCK_BYTES), 0];
  const start = blockUsed;
  blockUsed += block.write(text, start, 'latin1');
  return block.subarray(start, blockUsed);
}

export function fromBytes(bytes: Uint8Array): string {
  if (NativeBuffer) return NativeBuffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1');
  let text = '';
  for (let start = 0; start < bytes.length; start += CHUNK) {
    text += Reflect.apply(String.fromCharCode, undefined, bytes.subarray(start, start + CHUNK)) as string;
  }
  return text;
}

/** The UTF-8 bytes of a Unicode string. */
export function fromUnicode(text: string): string {
  return NOT_ASCII.test(text) ? fromBytes(encoder.encode(text)) : text;
}

/** Nothing, if the bytes are not UTF-8. */
export function decodeUtf8(text: string): string | undefined {
  try {
    return NOT_ASCII.test(text) ? strictDecoder.decode(toBytes(text)) : text;
  } catch {
    return undefined;
  }
}

/** For messages and hooks: UTF-8 where the bytes allow it, and otherwise Latin-1. */
export function toUnicode(text: string): string {
  return decodeUtf8(text) ?? text;
}

/** The tag with which compiled code shows UTF-8 text readably. It gives byte text; the values are byte text already. */
export function utf8(strings: TemplateStringsArray, ...values: readonly string[]): string {
  let parts = literals.get(strings);
  if (!parts) literals.set(strings, (parts = strings.map(fromUnicode)));
  let text = parts[0] ?? '';
  for (let index = 0; index < values.length; index++) text += `${values[index]}${parts[index + 1]}`;
  return text;
}

export function lowerAscii(text: string): string {
  return NOT_ASCII.test(text) ? text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase()) : text.toLowerCase();
}

export function upperAscii(text: string): string {
  if (!/[a-z]/.test(text)) return text;
  return NOT_ASCII.test(text) ? text.replace(/[a-z]+/g, (letters) => letters.toUpperCase()) : text.toUpperCase();
}

/** Two lower-case hexadecimal digits for one byte. */
export function hex(byte: string): string {
  return byte.charCodeAt(0).toString(16).padStart(2, '0');
}

/** What C code sees of a text. */
export function untilNul(text: string): string {
  const end = text.indexOf('\0');
  return end < 0 ? text : text.slice(0, end);
}
