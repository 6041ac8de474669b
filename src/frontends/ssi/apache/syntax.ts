export type Syntax = 'modern' | 'legacy';

const MODERN =
  /%\{|[=!]~|\b(v|env|reqenv|req|http|tolower|toupper)\(|(^|[\s(!])-([znTRUF]|eq|ne|[lg][te]|in|\w+match)\s|^[\s!(]*(true|false)\b/;
const LEGACY = /\$[A-Za-z_{]|=\s*\//;

/** Which of Apache's two syntaxes an expression is written in, if it shows. */
export function syntaxOf(expression: string): Syntax | undefined {
  // What stands in a legacy pattern says nothing, though it may look like 2.4.
  if (MODERN.test(expression.replace(/=\s*\/[^]*?(?<!\\)(?:\\\\)*\//g, '= //'))) return 'modern';
  return LEGACY.test(expression) ? 'legacy' : undefined;
}
