import { readable, spellingOf } from '../../../backend/literals.js';
import { type Encoding, upperHalfOf } from '../../../text/encoded.js';

const DECLARED = /<meta\b[^<>]*?charset\s*=\s*["']?([\w-]+)/i;
const SINGLE_BYTE = /^(windows-(125\d|874)|iso-8859-\d+|koi8-[ru]|ibm866|macintosh|x-mac-cyrillic)$/;

/** How a template's bytes read. */
export class Spelling {
  readonly encoding: Required<Encoding>;
  readonly #upper: string | undefined;

  /** `usual` is the character set of the site's files that are not UTF-8 and do not name theirs. */
  constructor(text: string, usual: string) {
    const wanted = spellingOf([text]) === 'escaped' ? (declaredCharset(text) ?? usual) : 'utf-8';
    const charset = SINGLE_BYTE.test(wanted) ? wanted : 'utf-8';
    const isCrlf = text.split('\r\n').length * 2 > text.split('\n').length + 1;
    this.encoding = { charset, lineEnd: isCrlf ? '\r\n' : '\n' };
    this.#upper = charset === 'utf-8' ? undefined : upperHalfOf(charset);
  }

  /** For a comment, which need not give the bytes back. */
  read(bytes: string): string {
    const upper = this.#upper;
    return upper ? bytes.replace(/[\x80-\xff]/g, (byte) => upper.charAt(byte.charCodeAt(0) - 0x80)) : readable(bytes);
  }
}

/** The character set that most of these pages name. */
export function usualCharset(texts: Iterable<string>): string {
  const counts = new Map<string, number>();
  for (const text of texts) {
    const charset = declaredCharset(text);
    if (charset) counts.set(charset, (counts.get(charset) ?? 0) + 1);
  }
  return [...counts].sort(([, a], [, b]) => b - a)[0]?.[0] ?? 'windows-1252';
}

/** Other than UTF-8, which the bytes show by themselves. */
function declaredCharset(text: string): string | undefined {
  try {
    const { encoding } = new TextDecoder(DECLARED.exec(text)?.[1]);
    return encoding.startsWith('utf-') ? undefined : encoding;
  } catch {
    return undefined;
  }
}
