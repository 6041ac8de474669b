// Between the bytes that a site sends and the ordinary strings that migrated code works on.

import { decodeUtf8, fromUnicode } from './bytes.js';

export type LineEnd = '\n' | '\r\n';

/**
 * How a page's text is sent. Bytes are a string with one code unit for each byte. `encode(decode(bytes))` gives back any
 * bytes, and encoding two texts one after the other gives the same as encoding them together.
 */
export interface Codec {
  /** The name that browsers give the character set, such as `utf-8` or `windows-1251`. */
  readonly charset: string;
  /** What `\n` is sent as. */
  readonly lineEnd: LineEnd;
  /** A byte that is no character, and a bare LF where lines end in CRLF, becomes the lone surrogate U+DC00 plus its value. */
  readonly decode: (bytes: string) => string;
  /** A character that the character set lacks is sent as `&#N;`. */
  readonly encode: (text: string) => string;
}

export interface CodecOptions {
  /** Any name that browsers know. The default is `utf-8`. */
  readonly charset?: string;
  readonly lineEnd?: LineEnd;
}

type Conversion = Pick<Codec, 'decode' | 'encode'>;

const RAW = 0xdc00;
/** The one raw byte of ASCII. A raw `<` would get past every function that escapes HTML. */
const RAW_LF = '\udc0a';
const RAW_BYTES = /([\udc0a\udc80-\udcff]+)/u;
const UTF8_SEQUENCE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;
const [FIRST_TRAIL, LAST_TRAIL] = [0x40, 0xfe];
/** A file with more bare LFs than this share of its line ends reads better with its CRs shown. */
const MOST_STRAY_LINE_ENDS = 0.1;

const codecs = new Map<string, Codec>();

/** The same options give the same object. It throws a RangeError for a character set that browsers do not know. */
export function codecFor({ charset: label = 'utf-8', lineEnd = '\n' }: CodecOptions = {}): Codec {
  const charset = charsetNamed(label);
  if (charset === undefined) throw new RangeError(`There is no character set named "${label}".`);
  const codec = codecs.get(charset + lineEnd) ?? createCodec(charset, lineEnd);
  codecs.set(charset + lineEnd, codec);
  return codec;
}

/** The browsers' own name for a character set. Like them, it reads ISO-8859-1 as windows-1252, and a page's UTF-16 as UTF-8. */
export function charsetNamed(label: string): string | undefined {
  try {
    const { encoding } = new TextDecoder(label);
    return encoding.startsWith('utf-') ? 'utf-8' : encoding;
  } catch {
    return undefined;
  }
}

/** The line end with which a file's text reads best. Nothing, if it has only one line. */
export function lineEndOf(bytes: string): LineEnd | undefined {
  const all = bytes.split('\n').length - 1;
  const bare = all - (bytes.split('\r\n').length - 1);
  if (all === 0) return undefined;
  return bare > all * MOST_STRAY_LINE_ENDS ? '\n' : '\r\n';
}

/** Text that every codec sends as these bytes. */
export function asRawBytes(bytes: string): string {
  return bytes.replace(/[\n\x80-\xff]/g, (byte) => String.fromCharCode(RAW + byte.charCodeAt(0)));
}

/** Text whose line ends are sent as `lineEnd`, whatever those of the page are. */
export function withLineEnds(lineEnd: LineEnd, text: string): string {
  return text.replaceAll('\n', asRawBytes(lineEnd));
}

function createCodec(charset: string, lineEnd: LineEnd): Codec {
  const { decode, encode } = charset === 'utf-8' ? UTF8 : byTable(charset);
  const isCrlf = lineEnd === '\r\n';
  return {
    charset,
    lineEnd,
    decode: (bytes) => decode(isCrlf ? bytes.replace(/\r?\n/g, (end) => (end === '\n' ? RAW_LF : '\n')) : bytes),
    encode: (text) =>
      (isCrlf ? text.replaceAll('\n', '\r\n') : text)
        .split(RAW_BYTES)
        .map((run, index) => (index % 2 === 0 ? encode(run) : run.replace(/[^]/g, byteOfRaw)))
        .join(''),
  };
}

function byteOfRaw(unit: string): string {
  return String.fromCharCode(unit.charCodeAt(0) - RAW);
}

const UTF8: Conversion = {
  decode: (bytes) =>
    bytes.replace(/[\x80-\xff]+/g, (run) => decodeUtf8(run) ?? run.replace(UTF8_SEQUENCE, decodeSequence)),
  encode: fromUnicode,
};

function decodeSequence(sequence: string): string {
  return decodeUtf8(sequence) ?? asRawBytes(sequence);
}

/** For a character set with one or two bytes to a character. Its table is made when text first needs it. */
function byTable(charset: string): Conversion {
  let table: Table | undefined;
  return {
    decode(bytes) {
      if (!/[\x80-\xff]/.test(bytes)) return bytes;
      const { characters, sequence } = (table ??= tableOf(charset));
      return bytes.replace(sequence, (found) => characters.get(found) ?? asRawBytes(found));
    },
    encode: (text) =>
      text.replace(
        /[^\0-\x7f]/gu,
        (character) => (table ??= tableOf(charset)).bytes.get(character) ?? `&#${character.codePointAt(0)};`,
      ),
  };
}

interface Table {
  readonly characters: ReadonlyMap<string, string>;
  readonly bytes: ReadonlyMap<string, string>;
  /** Finds the bytes of each character that is not ASCII. */
  readonly sequence: RegExp;
}

/** JavaScript can only decode these character sets, so the way back is found by decoding everything. */
function tableOf(charset: string): Table {
  const decoder = new TextDecoder(charset);
  const bytes = new Map<string, string>();
  const learn = (...codes: number[]): boolean => {
    // Unless it streams, Node 20 reads windows-1252 as Latin-1.
    const text = decoder.decode(Uint8Array.from(codes), { stream: true }) + decoder.decode();
    const isCharacter = /^[^\0-\x7f\ufffd]$/u.test(text);
    // Of two ways to write a character, the later stays raw, so that both come back.
    if (isCharacter && !bytes.has(text)) bytes.set(text, String.fromCharCode(...codes));
    return isCharacter;
  };
  let leads = '';
  for (let lead = 0x80; lead <= 0xff; lead++) {
    if (learn(lead)) continue;
    const { size } = bytes;
    for (let trail = FIRST_TRAIL; trail <= LAST_TRAIL; trail++) learn(lead, trail);
    if (bytes.size > size) leads += String.fromCharCode(lead);
  }
  return {
    characters: new Map(Array.from(bytes, ([character, sequence]) => [sequence, character])),
    bytes,
    sequence: new RegExp(`[${leads}][\\x40-\\xfe]|[\\x80-\\xff]`, 'g'),
  };
}
