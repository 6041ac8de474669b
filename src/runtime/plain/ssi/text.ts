import { type CodecOptions, asRawBytes, codecFor, withLineEnds } from '../../../text/codec.js';
import { escapeLdap, matchComputed, unescapePath } from '../../apache/conditions.js';
import { md5, sha1 } from '../../apache/digests.js';
import { matchWildcards } from '../../apache/wildcards.js';
import type { Pattern } from '../../regex/match.js';
import * as encodings from '../../ssi/encodings.js';
import { boundedPcre } from '../../ssi/patterns.js';
import type { Page } from '../page/page.js';
import { decoded, onBytes } from './bridge.js';

/** The whole match and then each group, or nothing if there was no match. */
export type Match = readonly (string | undefined)[] | null | undefined;

const ENCODERS = {
  base64: encodings.toBase64,
  url: encodings.escapeUrl,
  urlencoded: encodings.escapeForm,
  ldap: escapeLdap,
  md5,
  sha1,
};
const DECODERS = {
  base64: encodings.fromBase64,
  entity: encodings.unescapeHtml,
  path: unescapePath,
  url: encodings.unescapeUrl,
  urlencoded: encodings.unescapeForm,
};

/**
 * Encodes the text's bytes in the page's character set: `url` for a path, and `urlencoded` for a field of a query.
 * @builtin pure
 */
export function encode(
  page: Page,
  text: string,
  encoding: 'base64' | 'ldap' | 'md5' | 'sha1' | 'url' | 'urlencoded',
): string {
  return onBytes(page, ENCODERS[encoding], text);
}

/**
 * The reverse of `encode`. `entity` replaces HTML's entities, and `path` is `url` that leaves `%2F` as it is.
 * @builtin pure
 */
export function decode(
  page: Page,
  text: string,
  encoding: 'base64' | 'entity' | 'path' | 'url' | 'urlencoded',
): string {
  return onBytes(page, DECODERS[encoding], text);
}

/**
 * Matches a pattern against the text's bytes, as the old server did. To it, `.` is one byte and not one character. A
 * string is read as one of Apache's patterns, and matches nothing if it is not valid, which is logged.
 * @builtin acts
 */
export function match(page: Page, text: string, pattern: Pattern | string): Match {
  const { context, codec } = page;
  const groups =
    typeof pattern === 'string'
      ? matchComputed(context, codec.encode(text), codec.encode(pattern), context.place)
      : pattern.exec(codec.encode(text));
  return groups?.map((group) => decoded(page, group));
}

/**
 * A pattern in the old server's syntax (PCRE), for `match`. Unlike a `RegExp`, it cannot hang on a visitor's text.
 * @builtin pure
 */
export function pcre(page: Page, source: string, flags: string = ''): Pattern {
  return boundedPcre(page.context, page.codec.encode(source), flags, page.context.place);
}

/**
 * Whether the text fits a pattern with `*`, `?` and `[a-z]`. `strcmatch` ignores case, and to `fnmatch` no wildcard fits a slash.
 * @builtin pure
 */
export function fits(
  page: Page,
  text: string,
  operator: 'fnmatch' | 'strcmatch' | 'strmatch',
  pattern: string,
): boolean {
  const { context, codec } = page;
  return matchWildcards(context, codec.encode(text), operator, codec.encode(pattern), context.place);
}

/**
 * -1, 0 or 1, by the order of the texts' bytes in the page's character set.
 * @builtin pure
 */
export function compareText(page: Page, left: string, right: string): number {
  const [first, second] = [page.codec.encode(left), page.codec.encode(right)];
  return first < second ? -1 : Number(first > second);
}

/**
 * A tag for the text of a fragment that was saved with other line ends, or in another character set, than a page that
 * includes it. It keeps whichever of the two it is given. Without the tag, the text is sent as the page's is.
 * @builtin pure
 */
export function savedAs({ charset, lineEnd }: CodecOptions): (texts: readonly string[], ...values: string[]) => string {
  const own = codecFor({ charset });
  const pin = (text: string): string => {
    const encoded = charset ? text.replace(/[^\0-\x7f]+/g, (run) => asRawBytes(own.encode(run))) : text;
    return lineEnd ? withLineEnds(lineEnd, encoded) : encoded;
  };
  return (texts, ...values) => String.raw({ raw: texts.map(pin) }, ...values);
}
