import type { Source } from '../../ir/source.js';
import type { Language } from '../../runtime/core/files.js';

/** A comment that the template's output does not show. Its text is bytes. */
export interface Comment {
  readonly offset: number;
  readonly text: string;
  /** Whether it follows code on its line, and so is about that. */
  readonly isTrailing: boolean;
}

/** Each also matches strings, in which nothing is a comment. A comment's text is the group that took part. */
const PATTERNS: Readonly<Record<Language, RegExp>> = {
  ssi: /<!--#\s*(?:comment|rem)\b([^]*?)(?:-->|$)/gi,
  bee: /"[^]*?(?:(?<!\\)(?:\\\\)*"|$)|'[^]*?(?:(?<!\\)(?:\\\\)*'|$)|(?<![^\s;{}()])(?:\/\/([^\r\n]*)|\/\*([^]*?)(?:\*\/|$))/g,
  fcbasic: /"[^"\r\n]*"?|(?:'|(?<![\w.])rem\b)([^\r\n]*)/gi,
};
const BEE_SECTION = /(<script\s+language\s*=\s*["']?bee\b[^<>]*>)([^]*?)(?:<\/script|$)/gi;

/** The parsers drop comments, so a migration looks for them itself. */
export function commentsOf({ path, text }: Source, language: Language): Comment[] {
  const sections = language === 'bee' ? [...text.matchAll(BEE_SECTION)] : [];
  const isAllCode = language !== 'bee' || (sections.length === 0 && /\.bs$/i.test(path));
  const regions = isAllCode
    ? [{ start: 0, code: text }]
    : sections.map(({ index, 1: opening = '', 2: code = '' }) => ({ start: index + opening.length, code }));
  return regions.flatMap(({ start, code }) =>
    [...code.matchAll(PATTERNS[language])].flatMap(({ index, 1: line, 2: block }) => {
      const content = line ?? block;
      const isTrailing = language !== 'ssi' && /[^ \t\r\n][ \t]*$/.test(code.slice(Math.max(0, index - 200), index));
      return content === undefined ? [] : [{ offset: start + index, text: content, isTrailing }];
    }),
  );
}
