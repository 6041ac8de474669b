/** Whatever the text holds, it stays a comment, and says nothing to the TypeScript compiler. */
export function emitComment(text: string | undefined, indent: string): string {
  if (text === undefined) return '';
  const lines = text.trim().split(/\r\n|[\r\n\u2028\u2029]/);
  const harmless = (line: string): string =>
    line
      .replace(/(?!\t)[\p{Cc}\p{Cs}]/gu, '\uFFFD')
      .replace(/(?![ \t])\s/g, ' ')
      .replace(/^[\s/*]*(?=@ts-|[#@] ?source)/, '> ');
  return lines.map((line) => `${`${indent}// ${harmless(line)}`.trimEnd()}\n`).join('');
}
