// The bytes of a dump, unpacked, and the character set that they are in.

import { createReadStream, statSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { type Readable, pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { UsageError } from '../../project/usage-error.js';
import { toPort } from '../../runtime/ports/charset.js';
import { decodeUtf8, fromUnicode, toBytes } from '../../text/bytes.js';

const CHUNK_BYTES = 256 * 1024;
const PACKINGS = {
  zip: /^PK\x03\x04/,
  bzip2: /^BZh\d/,
  xz: /^\xfd7zXZ/,
  zstd: /^\x28\xb5\x2f\xfd/,
  'an SQLite database': /^SQLite format 3/,
};
/** MySQL's names, where they are not those of the web. */
const LABELS: Readonly<Record<string, string>> = {
  cp932: 'shift_jis',
  ujis: 'euc-jp',
  eucjpms: 'euc-jp',
  euckr: 'euc-kr',
  koi8r: 'koi8-r',
  koi8u: 'koi8-u',
  latin7: 'iso-8859-13',
  macroman: 'macintosh',
  tis620: 'tis-620',
};
/** In these, the second byte of a character can be a backslash or a quote. */
const WIDE = /^(utf-16|shift_jis|gb|big5)/;

export interface DumpFile {
  /** Byte text, in pieces. */
  readonly chunks: AsyncIterable<string>;
  /** Makes Unicode of the bytes of one value or name. */
  decode(bytes: string): string;
  /** The character sets that `decode` has needed so far. */
  readonly encodings: ReadonlySet<string>;
}

export async function openDump(
  file: string,
  encoding: string | undefined,
  onProgress?: (done: number, total: number) => void,
): Promise<DumpFile> {
  const stats = statSync(file, { throwIfNoEntry: false });
  if (!stats?.isFile()) throw new UsageError(`There is no file at ${file}.`);
  const pieces = unpacked(file, await isGzipped(file), (done) => onProgress?.(done, stats.size));
  const first = (await pieces.next()).value ?? Buffer.alloc(0);
  const head = first.toString('latin1');
  const [packing] = Object.entries(PACKINGS).find(([, start]) => start.test(head)) ?? [];
  if (packing) throw new UsageError(`${file} is ${packing}. A dump must be SQL, which may be packed with gzip.`);

  const declared = head.startsWith('\xff\xfe') ? 'utf-16le' : head.startsWith('\xfe\xff') ? 'utf-16be' : undefined;
  const named = declared ?? encoding ?? /^(?:\/\*!\d* )?set names '?(\w+)/im.exec(head)?.[1];
  // Many a table that MySQL took for Latin-1 held UTF-8, so unless told we look at each value.
  const isDetected = named === undefined || (encoding === undefined && /^(latin1|utf8|binary|ascii)/i.test(named));
  const decoder = isDetected ? undefined : decoderFor(named);
  const isWide = WIDE.test(decoder?.encoding ?? '');
  const encodings = new Set<string>();

  async function* chunks(): AsyncGenerator<string> {
    const read = (piece: Buffer): string =>
      decoder && isWide ? fromUnicode(decoder.decode(piece, { stream: true })) : piece.toString('latin1');
    try {
      yield read(first).replace(/^\xef\xbb\xbf/, '');
      for await (const piece of pieces) yield read(piece);
    } finally {
      await pieces.return(undefined);
    }
  }

  function decode(bytes: string): string {
    if (!/[\x80-\xff]/.test(bytes)) return bytes;
    const text = !decoder || isWide ? decodeUtf8(bytes) : undefined;
    const name = decoder?.encoding ?? (text === undefined ? 'windows-1252' : 'utf-8');
    encodings.add(name);
    // Node's own decoder reads windows-1252 as ISO-8859-1.
    return (
      text ?? (name === 'windows-1252' || !decoder ? toPort(bytes, 'windows-1252') : decoder.decode(toBytes(bytes)))
    );
  }
  return { chunks: chunks(), decode, encodings };
}

async function isGzipped(file: string): Promise<boolean> {
  const handle = await open(file);
  const { buffer } = await handle.read(Buffer.alloc(2), 0, 2, 0).finally(() => handle.close());
  return buffer[0] === 0x1f && buffer[1] === 0x8b;
}

async function* unpacked(
  file: string,
  isPacked: boolean,
  onRead: (bytes: number) => void,
): AsyncGenerator<Buffer, undefined> {
  const raw = createReadStream(file, { highWaterMark: CHUNK_BYTES });
  const stream: Readable = isPacked ? pipeline(raw, createGunzip({ chunkSize: CHUNK_BYTES }), () => {}) : raw;
  try {
    for await (const piece of stream) {
      yield piece as Buffer;
      onRead(raw.bytesRead);
    }
  } catch (error) {
    if (!(error as NodeJS.ErrnoException).code?.startsWith('Z_')) throw error;
    throw new UsageError(`${file} is cut short or damaged, and cannot be unpacked. Nothing was imported.`);
  }
}

function decoderFor(name: string): TextDecoder {
  try {
    return new TextDecoder(LABELS[name.toLowerCase()] ?? name.replace(/^utf8mb\d$/i, 'utf-8'));
  } catch {
    throw new UsageError(
      `The character set "${name}" is not known. Name the dump's own with --encoding, such as windows-1250.`,
    );
  }
}
