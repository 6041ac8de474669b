import { Readable, pipeline } from 'node:stream';
import type { ReadableStream as WebStream } from 'node:stream/web';
import { brotliCompressSync, constants, crc32, createBrotliCompress, createGzip, gzipSync } from 'node:zlib';
import { type Coding, codingFor, headersFor, isCompressible } from '../server/codings.js';
import type { Reply } from '../server/reply.js';

interface Kept extends Partial<Record<Coding, Uint8Array>> {
  readonly plain: Buffer;
}

/** For bytes that are sent once, and for those that are sent again and again. Brotli's highest would hold up other visitors. */
const LEVELS = { passing: { br: 1, gzip: 3 }, lasting: { br: 7, gzip: 9 } } as const;
/** A page that is longer than this is compressed on another thread, as it is sent. */
const MAX_AT_ONCE = 512 * 1024;
const ROOM_BYTES = 32 * 1024 * 1024;

/** A page that the server has kept is the same object each time. */
const byBody = new WeakMap<Uint8Array, Kept>();
/** A file is read anew for each request, so it is known by its checksum. The oldest come first. */
const byContent = new Map<number, Kept>();
const finished = new WeakMap<Reply, Partial<Record<Coding | 'plain', Reply>>>();
let keptBytes = 0;

/** A reply in the coding that the visitor likes best. A file, or a page that the server has kept, is compressed once. */
export function compressed(reply: Reply, accepted: string | undefined): Reply {
  let forms = reply.isKept ? finished.get(reply) : undefined;
  if (!forms && !isCompressible(reply)) return reply;
  const coding = codingFor(reply, accepted);
  if (!reply.isKept) return inCoding(reply, coding);
  if (!forms) finished.set(reply, (forms = {}));
  return (forms[coding ?? 'plain'] ??= inCoding(reply, coding));
}

function inCoding(reply: Reply, coding: Coding | undefined): Reply {
  const headers = headersFor(reply, coding);
  const { body } = reply;
  if (!coding) return { ...reply, headers };
  if (typeof body === 'function')
    return { ...reply, headers, body: () => streamed(Readable.fromWeb(body() as WebStream), coding) };
  const plain =
    typeof body === 'string' ? Buffer.from(body, 'latin1') : Buffer.from(body.buffer, body.byteOffset, body.length);
  if (plain.length > MAX_AT_ONCE) return { ...reply, headers, body: () => streamed(Readable.from([plain]), coding) };
  const bytes = typeof body === 'string' ? compress(plain, coding, LEVELS.passing) : recall(body, plain, coding);
  headers['content-length'] = String(bytes.length);
  return { ...reply, headers, body: bytes };
}

function recall(body: Uint8Array, plain: Buffer, coding: Coding): Uint8Array {
  const entry = byBody.get(body) ?? entryFor(plain);
  byBody.set(body, entry);
  return (entry[coding] ??= compress(plain, coding, LEVELS.lasting));
}

function entryFor(plain: Buffer): Kept {
  const key = crc32(plain);
  const known = byContent.get(key);
  if (known?.plain.equals(plain)) return known;
  const entry = { plain: Buffer.from(plain) };
  keptBytes += plain.length - (known?.plain.length ?? 0);
  byContent.set(key, entry);
  for (const [oldest, { plain: bytes }] of byContent) {
    if (keptBytes <= ROOM_BYTES) break;
    byContent.delete(oldest);
    keptBytes -= bytes.length;
  }
  return entry;
}

function compress(plain: Buffer, coding: Coding, levels: Readonly<Record<Coding, number>>): Uint8Array {
  if (coding === 'gzip') return gzipSync(plain, { level: levels.gzip });
  const params = { [constants.BROTLI_PARAM_QUALITY]: levels.br, [constants.BROTLI_PARAM_SIZE_HINT]: plain.length };
  return brotliCompressSync(plain, { params });
}

function streamed(plain: Readable, coding: Coding): ReadableStream<Uint8Array> {
  const { br, gzip } = LEVELS.passing;
  const packer =
    coding === 'gzip'
      ? createGzip({ level: gzip })
      : createBrotliCompress({ params: { [constants.BROTLI_PARAM_QUALITY]: br } });
  // A failure destroys the packer, through which the reader learns of it.
  return Readable.toWeb(pipeline(plain, packer, () => {})) as ReadableStream<Uint8Array>;
}
