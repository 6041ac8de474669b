import type * as ast from './ast.js';
import { type ByteSet, bothCases, byteSource, escapeClass, invert, posixClass, range, union } from './byte-set.js';
import { PatternError } from './pattern-error.js';
import { parse } from './pcre.generated.js';
import { type Assertion, type Choice, type Look, type Node, type Tree, sizeOf, writtenCopies } from './tree.js';

/** PCRE's own bound on a count, and about its bound on a compiled pattern. */
const MAX_SIZE = 65_535;

/** `flags` are PCRE's option letters, and `D` for a `$` that matches only at the very end. Throws a `PatternError`. */
export function readPattern(pattern: string, flags: string): Tree {
  if (pattern.length > MAX_SIZE) throw new PatternError('it is too large');
  const body = parsePattern(pattern);
  const items = itemsOf(body.flat());
  const groups = items.filter((item): item is ast.Group => item.kind === 'Group' && item.number !== undefined);
  const names = new Map(groups.flatMap(({ name, number = 0 }) => (name ? [[name, number] as const] : [])));
  const sharesNames = flags.includes('J') || items.some((item) => item.kind === 'Options' && item.on.includes('J'));
  if (!sharesNames && names.size < groups.filter(({ name }) => name).length)
    throw new PatternError('two groups have the same name');

  // The flag is exact only if no byte outside ASCII is named, and reads better than a class for each letter.
  const leading = body[0]?.[0];
  const startsCaseless = flags.includes('i') || (leading?.kind === 'Options' && leading.on.includes('i'));
  const dropsCaseless = items.some((item) =>
    (item.kind === 'Group' ? item.options : item.kind === 'Options' ? item : undefined)?.off.includes('i'),
  );
  const usesCaseFlag = startsCaseless && !dropsCaseless && !/[\x80-\xff]|\\([xo]|[23]\d\d)/.test(pattern);

  const root = simplest(new Reader(groups, names, usesCaseFlag).alternatives(body, flags));
  // Like PCRE, the matcher copies a group for each count, and counts a single byte as it goes.
  if (sizeOf(root, (repeat) => (repeat.body.kind === 'Bytes' ? 1 : writtenCopies(repeat))) > MAX_SIZE)
    throw new PatternError('it is too large');
  return { root, groupCount: groups.length, names, usesCaseFlag };
}

function parsePattern(pattern: string): ast.Alternatives {
  try {
    return parse(pattern, { startRule: 'Pattern' });
  } catch (error) {
    const { expected, found, message } = error as { expected?: unknown; found?: string | null; message: string };
    throw new PatternError(
      expected ? (found ? `"${found}" cannot stand where it does` : 'it ends too early') : message,
    );
  }
}

function itemsOf(items: readonly ast.Item[], found: ast.Item[] = []): ast.Item[] {
  for (const item of items) {
    found.push(item);
    if (item.kind === 'Repeat') itemsOf([item.item], found);
    if (item.kind === 'Group') itemsOf(item.body.flat(), found);
  }
  return found;
}

class Reader {
  readonly #groups: readonly ast.Group[];
  readonly #names: ReadonlyMap<string, number>;
  readonly #usesCaseFlag: boolean;
  readonly #widths = new Map<ast.Group, number>();

  constructor(groups: readonly ast.Group[], names: ReadonlyMap<string, number>, usesCaseFlag: boolean) {
    this.#groups = groups;
    this.#names = names;
    this.#usesCaseFlag = usesCaseFlag;
  }

  /** An option holds to the end of its group, through later alternatives too. */
  alternatives(body: ast.Alternatives, outerFlags: string): Choice {
    let flags = outerFlags;
    const read = (item: ast.Item): Node[] => {
      if (item.kind !== 'Options') return [this.#item(item, flags)];
      flags = withOptions(flags, item);
      return [];
    };
    return { kind: 'Choice', parts: body.map((items) => simplest({ kind: 'Sequence', parts: items.flatMap(read) })) };
  }

  #item(item: Exclude<ast.Item, ast.Options>, flags: string): Node {
    const ignoresCase = flags.includes('i');
    switch (item.kind) {
      case 'Byte':
        return bytes(setOf(item, ignoresCase), this.#usesCaseFlag ? byteSource(item.code) : undefined);
      case 'Dot':
        return bytes(escapeClass(flags.includes('s') ? 'C' : 'N'));
      case 'Escape':
        if (item.letter === 'R') return lineBreak();
        return bytes(escapeClass(item.letter), 'dDwW'.includes(item.letter) ? `\\${item.letter}` : undefined);
      case 'Class': {
        const set = union(item.members.map((member) => setOf(member, ignoresCase)));
        return bytes(item.negated ? invert(set) : set);
      }
      case 'Anchor':
        return anchor(item, flags);
      case 'Group':
        return this.#group(item, item.options ? withOptions(flags, item.options) : flags);
      case 'Backreference':
        return { kind: 'Backreference', number: this.#target(item).number ?? 0, ignoresCase };
      case 'Repeat':
        return this.#repeat(item, flags);
      case 'Unsupported':
        throw new PatternError(`it uses ${item.feature}`, true);
    }
  }

  #group({ opener, number, body: alternatives }: ast.Group, flags: string): Node {
    const choice = this.alternatives(alternatives, flags);
    if (/[=!]/.test(opener)) {
      const widths = opener.startsWith('<') ? alternatives.map((items) => this.#width(items)) : undefined;
      if (widths?.some(Number.isNaN)) throw new PatternError('a lookbehind has no fixed length');
      return { kind: 'Look', body: choice, isNegated: opener.endsWith('!'), widths };
    }
    const body = simplest(choice);
    if (opener === '>') return { kind: 'Atomic', body };
    return number === undefined ? body : { kind: 'Capture', number, body };
  }

  #repeat({ item, least, most, mode }: ast.Repeat, flags: string): Node {
    if (least > most || least > MAX_SIZE || (most > MAX_SIZE && most !== Infinity))
      throw new PatternError('a count is not valid');
    const isLazy = mode !== '+' && (mode === '?') !== flags.includes('U');
    const repeat: Node = { kind: 'Repeat', body: this.#item(item, flags), least, most, isLazy };
    return mode === '+' ? { kind: 'Atomic', body: repeat } : repeat;
  }

  #target({ to }: ast.Backreference): ast.Group {
    const group = this.#groups[(typeof to === 'number' ? to : (this.#names.get(to) ?? 0)) - 1];
    if (!group) throw new PatternError(`there is no group ${to}`);
    return group;
  }

  /** How many bytes the items match, or `NaN` if that varies. */
  #width(items: readonly ast.Item[]): number {
    const widthOf = (item: ast.Item): number => {
      if (item.kind === 'Backreference') return this.#groupWidth(this.#target(item));
      if (item.kind === 'Repeat') return item.least === item.most ? item.least * widthOf(item.item) : Number.NaN;
      if (item.kind === 'Escape' && item.letter === 'R') return Number.NaN;
      if (item.kind === 'Group') return /[=!]/.test(item.opener) ? 0 : this.#groupWidth(item);
      return item.kind === 'Anchor' || item.kind === 'Options' ? 0 : 1;
    };
    return items.reduce((sum, item) => sum + widthOf(item), 0);
  }

  /** Remembered, since groups that each refer twice to the one before would double the work each time. */
  #groupWidth(group: ast.Group): number {
    if (!this.#widths.has(group)) {
      // A group that refers to itself finds this.
      this.#widths.set(group, Number.NaN);
      const [first = 0, ...others] = group.body.map((items) => this.#width(items));
      if (others.every((other) => other === first)) this.#widths.set(group, first);
    }
    return this.#widths.get(group) ?? Number.NaN;
  }
}

function simplest(node: Node & { readonly parts: readonly Node[] }): Node {
  return node.parts.length === 1 && node.parts[0] ? node.parts[0] : node;
}

function withOptions(flags: string, { on, off }: ast.Options): string {
  return [...new Set(flags + on)].filter((letter) => !off.includes(letter)).join('');
}

function bytes(set: ByteSet, literal?: string): Node {
  return { kind: 'Bytes', set, literal };
}

function look(part: Node, isNegated: boolean, widths?: readonly number[]): Look {
  return { kind: 'Look', body: { kind: 'Choice', parts: [part] }, isNegated, widths };
}

/** `\R` never gives back the line feed of a pair. */
function lineBreak(): Node {
  const pair: Node = { kind: 'Sequence', parts: [bytes(range(13, 13)), bytes(range(10, 10))] };
  return { kind: 'Choice', parts: [pair, { kind: 'Sequence', parts: [look(pair, true), bytes(escapeClass('v'))] }] };
}

function anchor({ mark }: ast.Anchor, flags: string): Node {
  if (mark === '<' || mark === '>') {
    const word = look(bytes(escapeClass('w'), '\\w'), false, mark === '>' ? [1] : undefined);
    return { kind: 'Sequence', parts: [{ kind: 'Assertion', at: 'boundary' }, word] };
  }
  const isMultiline = flags.includes('m');
  const places: Record<typeof mark, Assertion['at']> = {
    '^': isMultiline ? 'lineStart' : 'start',
    $: isMultiline ? 'lineEnd' : flags.includes('D') ? 'end' : 'lastLineEnd',
    A: 'start',
    G: 'start',
    z: 'end',
    Z: 'lastLineEnd',
    b: 'boundary',
    B: 'noBoundary',
  };
  return { kind: 'Assertion', at: places[mark] };
}

function setOf(member: ast.ClassMember, ignoresCase: boolean): ByteSet {
  const fold = (set: ByteSet): ByteSet => (ignoresCase ? bothCases(set) : set);
  switch (member.kind) {
    case 'Byte':
      return fold(range(member.code, member.code));
    case 'Range':
      return fold(range(member.from, member.to));
    case 'Escape':
      return escapeClass(member.letter);
    case 'Posix': {
      const set = posixClass(member.name);
      if (!set) throw new PatternError(`there is no class [:${member.name}:]`);
      return member.negated ? invert(fold(set)) : fold(set);
    }
    case 'Unsupported':
      throw new PatternError(`it uses ${member.feature}`, true);
  }
}
