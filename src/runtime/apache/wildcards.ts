import { lowerAscii } from '../bytes.js';

const TOKEN = /\*|\?|\[[!^]?(?:\\[^]|[^\\])(?:\\[^]|[^\\\]])*\]|\\[^]|[^]/g;
const MEMBER = /\\?([^])(?:-\\?([^]))?/g;

/**
 * `-strmatch`.
 * @builtin pure
 */
export function strmatch(text: string, pattern: string): boolean {
  const tokens = pattern.match(TOKEN) ?? [];
  let [position, token] = [0, 0];
  // Going back to the last star alone is enough, and keeps a pattern with many stars fast.
  let star: { token: number; position: number } | undefined;
  while (position < text.length) {
    const current = tokens[token];
    if (current === '*') star = { token: ++token, position };
    else if (current !== undefined && accepts(current, text.charAt(position)))
      [position, token] = [position + 1, token + 1];
    else if (star) [position, token] = [++star.position, star.token];
    else return false;
  }
  return tokens.slice(token).every((rest) => rest === '*');
}

/**
 * `-strcmatch`, which ignores case.
 * @builtin pure
 */
export function strcmatch(text: string, pattern: string): boolean {
  return strmatch(lowerAscii(text), lowerAscii(pattern));
}

/**
 * `-fnmatch`, whose wildcards stop at a slash.
 * @builtin pure
 */
export function fnmatch(text: string, pattern: string): boolean {
  const [names, patterns] = [text.split('/'), pattern.split(/\\?\//)];
  return names.length === patterns.length && names.every((name, index) => strmatch(name, patterns[index] ?? ''));
}

function accepts(token: string, byte: string): boolean {
  if (token === '?') return true;
  if (token.length < 3) return token.at(-1) === byte;
  const isNegated = token.length > 3 && /^\[[!^]/.test(token);
  const members = Array.from(token.slice(isNegated ? 2 : 1, -1).matchAll(MEMBER));
  return members.some(([, from = '', to = from]) => byte >= from && byte <= to) !== isNegated;
}
