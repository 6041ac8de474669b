/** A directive, or a section with the lines inside it. */
export interface Line {
  /** In lower case. A section's starts with `<`. */
  readonly name: string;
  readonly args: readonly string[];
  readonly text: string;
  readonly number: number;
  readonly children: Line[];
}

const WORD =
  /"([^]*?(?<!\\)(?:\\\\)*(?=")|[^]*)"?|'([^]*?(?<!\\)(?:\\\\)*(?=')|[^]*)'?|([^ \t][^]*?)(?=\t|(?<!\\) |$)/g;

/** `unbalanced` is the first section that is not closed, or is closed and was never opened. */
export function parseHtaccess(source: string): { lines: Line[]; unbalanced?: Line } {
  const lines: Line[] = [];
  const open: Line[] = [];
  let unbalanced: Line | undefined;
  let next = 1;
  for (const written of source.split(/(?<!\\\r?)(?:\r\n?|\n)/)) {
    const number = next;
    next += written.split('\n').length;
    const text = written.replace(/\\\r?\n/g, '').replace(/^[ \t]+|(?<![ \t\r])[ \t\r]+$/g, '');
    if (text === '' || text.startsWith('#')) continue;
    const [first = '', ...args] = wordsOf(text.startsWith('<') ? text.replace(/>$/, '') : text);
    const line: Line = { name: first.toLowerCase(), args, text, number, children: [] };
    if (line.name.startsWith('</')) {
      if (open.pop()?.name !== line.name.replace('/', '')) unbalanced ??= line;
      continue;
    }
    (open.at(-1)?.children ?? lines).push(line);
    if (line.name.startsWith('<')) open.push(line);
  }
  return { lines: withoutModuleTests(lines), unbalanced: unbalanced ?? open[0] };
}

export function descendants(lines: readonly Line[]): Line[] {
  return lines.flatMap((line) => [line, ...descendants(line.children)]);
}

function wordsOf(text: string): string[] {
  return Array.from(
    text.matchAll(WORD),
    ([, double, single, bare = '']) => double?.replaceAll('\\"', '"') ?? single?.replaceAll("\\'", "'") ?? bare,
  );
}

/** Every module counts as loaded. */
function withoutModuleTests(lines: readonly Line[]): Line[] {
  return lines.flatMap((line) => {
    const children = withoutModuleTests(line.children);
    if (line.name !== '<ifmodule') return [{ ...line, children }];
    return line.args[0]?.startsWith('!') ? [] : children;
  });
}
