import { type SqlEngine, scanSql } from '../../ports/index.js';

/** Cuts at the commas that are outside brackets and quotes. */
export function splitList(text: string, engine: SqlEngine): string[] {
  return splitOutside(text, engine, /,/y);
}

/** `separator` is sticky. */
export function splitOutside(text: string, engine: SqlEngine, separator: RegExp): string[] {
  const code = scanSql(text, engine)
    .map((piece) => (piece.kind === 'code' ? piece.text : '_'.repeat(piece.text.length)))
    .join('');
  const parts: string[] = [];
  let [depth, start] = [0, 0];
  for (let index = 0; index < code.length; index++) {
    depth += Number(code[index] === '(') - Number(code[index] === ')');
    separator.lastIndex = index;
    if (depth !== 0 || !separator.test(code)) continue;
    parts.push(text.slice(start, index));
    start = separator.lastIndex;
    index = start - 1;
  }
  return [...parts, text.slice(start)];
}
