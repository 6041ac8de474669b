// How a string is shown. Unicode reads as it is. Byte text does so through a tag, which gives the bytes back.
import type { Expr } from '../ir/nodes.js';
import { isText } from '../ir/passes/fold-expression.js';
import type { Span } from '../ir/source.js';
import { upperHalfOf } from '../text/encoded.js';
import type { Code } from './code.js';
import { type Spelling, quoted, quotedUnicode, readable, spellingOf, templateText, unicodeText } from './literals.js';
import type { Scope, Style } from './scope.js';

export const CORE = 'ssic/runtime';

/** Of one run of text. A mapping takes far more memory than a short line. */
const MAX_MAPPED_LINES = 10_000;
/** Of the text of a condition inside a template literal that is still written on one line. */
const MAX_INTERPOLATED = 120;
const TAG = 'text';

export function emitString(text: string, { module }: Scope): string {
  return module.isPlain ? quotedUnicode(text) : quoted(text);
}

/** A string, or a template literal with the other parts in it. */
export function emitText(parts: readonly Expr[], scope: Scope, emitPart: (part: Expr) => Code): Code {
  const texts = parts.filter(isText).map(({ value }) => value);
  const only = parts.length === 1 ? texts[0] : undefined;
  const template = (tag: string, spell: (text: string, span: Span) => Code): Code => [
    `${tag}\``,
    parts.map((part) => (isText(part) ? spell(part.value, part.span) : interpolated(scope, () => emitPart(part)))),
    '`',
  ];
  if (scope.module.isPlain) {
    // A formatter breaks an interpolation apart if it has a line end in it.
    const isNested = scope.interpolations > 0 && texts.join('').length <= MAX_INTERPOLATED;
    const isOneLine = isNested || (parts.length <= 2 && texts.length === 1 && /^\s{3,}$/.test(texts.join('')));
    const spell = (text: string): string =>
      unicodeText(text).replace(/[\n\t]/g, (blank) => (isOneLine ? quotedUnicode(blank).slice(1, -1) : blank));
    const isQuoted =
      only !== undefined && !/'.*"|".*'/.test(only) && (isOneLine || !/\S/.test(only) || !/\n[^]/.test(only));
    return isQuoted ? quotedUnicode(only) : template('', spell);
  }
  const read = readerOf(texts, scope.style);
  if (read) return template(scope.own(TAG, TAG, 'encoded text'), (text) => unicodeText(read(text)));
  const spelling = spellingOf(texts);
  if (only !== undefined && spelling !== 'utf8' && !/\n[^]|'/.test(only)) return quoted(only);
  return template(spelling === 'utf8' ? scope.value('utf8', CORE) : '', (text, span) =>
    emitLines(text, span, spelling),
  );
}

function interpolated(scope: Scope, emit: () => Code): Code {
  scope.interpolations++;
  const code = emit();
  scope.interpolations--;
  return ['${', code, '}'];
}

/** The module's own tag, if any of its text has used that. */
export function emitTag(scope: Scope): string {
  const { encoding } = scope.style;
  if (!encoding || !scope.hasOwn(TAG)) return '';
  const fields = [
    `charset: '${encoding.charset}'`,
    ...(encoding.lineEnd === '\n' ? [] : [String.raw`lineEnd: '\r\n'`]),
  ];
  return `const ${scope.own(TAG, TAG)} = ${scope.value('encoded', CORE)}({ ${fields.join(', ')} });\n`;
}

/** Nothing, unless the texts would have escapes for letters or line ends, and the tag gives exactly their bytes back. */
function readerOf(texts: readonly string[], { encoding }: Style): ((text: string) => string) | undefined {
  if (!encoding) return undefined;
  const [isCrlf, spelling] = [encoding.lineEnd === '\r\n', spellingOf(texts)];
  const isUtf8 = encoding.charset === 'utf-8';
  const hasLineEnds = isCrlf && texts.some((text) => text.includes('\r\n'));
  if (isUtf8 ? !hasLineEnds || spelling === 'escaped' : !hasLineEnds && spelling === 'ascii') return undefined;
  const upper = isUtf8 ? '' : upperHalfOf(encoding.charset);
  const decode = (text: string): string =>
    isUtf8 ? readable(text) : text.replace(/[\x80-\xff]/g, (byte) => upper.charAt(byte.charCodeAt(0) - 0x80));
  const isLossy = (text: string): boolean =>
    (isCrlf && /(?<!\r)\n/.test(text)) || (!isUtf8 && decode(text).includes('\uFFFD'));
  return texts.some(isLossy) ? undefined : (text) => decode(isCrlf ? text.replaceAll('\r\n', '\n') : text);
}

/** Maps each line of a text to its own line of the template, for as long as the two agree. */
function emitLines(text: string, { source, start }: Span, spelling: Spelling): Code {
  const code: Code[] = [];
  for (let offset = 0; offset < text.length;) {
    const line = text.slice(offset, text.indexOf('\n', offset) + 1 || text.length);
    const piece =
      code.length < 2 * MAX_MAPPED_LINES && source.text.startsWith(line, start + offset) ? line : text.slice(offset);
    code.push(source.span(start + offset, start + offset), templateText(piece, spelling));
    offset += piece.length;
  }
  return code;
}
