const CLASSES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    alnum: 'a-zA-Z0-9',
    alpha: 'a-zA-Z',
    blank: ' \\t',
    cntrl: '\\x01-\\x1f\\x7f',
    digit: '0-9',
    graph: '!-~',
    lower: 'a-z',
    print: ' -~',
    punct: '!-/:-@\\x5b-`{-~',
    space: ' \\t\\n\\r\\f\\v',
    upper: 'A-Z',
    xdigit: '0-9a-fA-F',
  }),
);
const TOKEN = /\[\[:[<>]:\]\]|\\[^]|\[(\^?)(\]?(?:\[:\w+:\]|[^\]]){0,1000})\]|[a-z]/gi;
const MEMBER = /\\x..|\\[^]|([a-z])-([a-z])|[^]-[^]|([a-z])/gi;

/** A MySQL pattern for SQLite's `regexp`, which knows no classes and always minds case. */
export function forSqlite(pattern: string, mindsCase = false): string {
  const otherCase = (letter: string): string => (mindsCase ? letter : String.fromCharCode(letter.charCodeAt(0) ^ 0x20));
  return pattern.replace(TOKEN, (token, negation: string | undefined, members: string | undefined) => {
    if (/^\[\[:[<>]/.test(token)) return '\\b';
    if (members === undefined) return token.length === 1 ? `[${token}${otherCase(token)}]` : token;
    const set = members
      .replace(/^\]/, '\\]')
      .replace(/\[:(\w+):\]/g, (all, name: string) => CLASSES.get(name) ?? all)
      .replace(MEMBER, (member, from?: string, to?: string, letter?: string) => {
        const isRange = from !== undefined && to !== undefined && from < 'a' === to < 'a';
        return isRange || letter ? member + member.replace(/[a-z]/gi, otherCase) : member;
      })
      .replace(/(?<!\\)-$|^-/g, '\\x2d');
    return `[${negation}${set}]`;
  });
}
