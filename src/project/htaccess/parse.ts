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
  for (const written of source.replace(/\r\n?/g, '\n').split(/(?<!\\)\n/)) {
    const number = next;
    next += written.split('\n').length;
    const text = written.replaceAll('\\\n', '').replace(/^[ \t\f\v]+|(?<![ \t\f\v])[ \t\f\v]+$/g, '');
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

/** All that follows the first words of a line, as an expression takes it: without the quotes around it, if there are any. */
export function restOf({ name, args, text }: Line, skipped = 0): string {
  if (args.length === skipped + 1) return args[skipped] ?? '';
  const rest = text.replace(new RegExp(`^(\\S+\\s+){${skipped + 1}}`), '');
  return name.startsWith('<') ? rest.replace(/>$/, '') : rest;
}

function wordsOf(text: string): string[] {
  return Array.from(
    text.matchAll(WORD),
    ([, double, single, bare = '']) => double?.replaceAll('\\"', '"') ?? single?.replaceAll("\\'", "'") ?? bare,
  );
}

/** Every module counts as loaded, and the server as Apache 2.4. */
function withoutModuleTests(lines: readonly Line[]): Line[] {
  return lines.flatMap((line) => {
    const children = withoutModuleTests(line.children);
    const holds =
      line.name === '<ifmodule'
        ? !line.args[0]?.startsWith('!')
        : line.name === '<ifversion'
          ? fitsVersion(line)
          : undefined;
    return holds === undefined ? [{ ...line, children }] : holds ? children : [];
  });
}

/** Nothing for a test by a pattern. */
function fitsVersion({ args }: Line): boolean | undefined {
  const [, not, operator = '=', major, minor = '0'] =
    /^(!?)(==?|[<>]=?)?(\d+)(?:\.(\d+))?(?:\.\d+)?$/.exec(args.join('')) ?? [];
  if (major === undefined) return undefined;
  // A recent 2.4 is later than any version that a rule names as its own.
  const isLater = Number(major) < 2 || (Number(major) === 2 && Number(minor) <= 4);
  return (operator.startsWith('>') ? isLater : operator.startsWith('<') && !isLater) !== (not === '!');
}
