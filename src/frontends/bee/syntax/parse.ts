import { pairBraces } from '../../../runtime/bee/macros/braces.js';
import { commandKey } from '../../../runtime/bee/values/names.js';
import type { Limits } from '../../../runtime/core/limits.js';
import type { Broken, Command, Markup, Naked, Part, Statement } from './ast.js';
import { Gauge, withinStack } from './gauge.js';
import { parse } from './grammar.generated.js';
import { mayBeReference } from './skeleton.js';

const OPENING = /<\/?bee|<script\b|\$\{/gi;
const BYTE_ORDER_MARK = '\xef\xbb\xbf';
const FINAL_CTRL_Z = /\x1a[\r\n]*$/;

const CONDITIONALS = ['if', 'access', 'show', 'hide'];
const OPENERS = [...CONDITIONALS, 'switch', 'while', 'foreach', 'for', 'function'];
/** The tags that start a further part of a block, and the blocks that they belong to. */
const DIVIDERS: ReadonlyMap<string, readonly string[]> = new Map([
  ['elseif', CONDITIONALS],
  ['else', CONDITIONALS],
  ['case', ['switch']],
  ['default', ['switch']],
]);

type OpenBlock = [first: OpenPart, ...others: OpenPart[]];

interface OpenPart extends Part {
  readonly body: Statement[];
}

/** Throws a `Refusal` for a file that is past a limit. */
export function parseFile(path: string, text: string, limits: Limits): readonly Statement[] {
  const gauge = new Gauge(limits);
  return withinStack(
    () => parseGauged(path, text, gauge),
    () => gauge.offset,
  );
}

/** The first or last part of a `for`, with the place of the attribute that holds it. Nothing, if it is blank. */
export function parseClause(text: string, offset: number): Statement | undefined {
  try {
    const { peg$result, peg$currPos } = parse(text, { startRule: 'Clause', ...from(0, { shift: offset }) });
    if (peg$currPos === text.length) return peg$result ?? undefined;
  } catch {
    // Only thousands of braces that are never closed can make it throw.
  }
  return broken({ start: offset, end: offset }, 'this part of the "for" is not one simple statement');
}

/** A library whose first visible character is not `<` is script with no section round it. */
function parseGauged(path: string, text: string, gauge: Gauge): readonly Statement[] {
  if (!/\.bs$/i.test(path)) return nestTags(scan(text, 0, gauge), text, gauge);
  // A library is never sent, so what an editor has put round it is no part of a page.
  const start = text.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK.length : 0;
  const code = text.replace(FINAL_CTRL_Z, '');
  if (/^[ \t\r\n]*</.test(code.slice(start))) return nestTags(scan(code, start, gauge), code, gauge);
  const { peg$result: body, peg$currPos: end } = parse(code, { startRule: 'Script', ...from(start, { gauge }) });
  return end < code.length
    ? [...body, broken({ start: end, end: code.length }, 'this "</script>" closes no section')]
    : body;
}

function from(start: number, options: { gauge: Gauge; unclosedQuotes?: object } | { shift: number }) {
  return { ...options, peg$currPos: start, peg$library: true } as const;
}

/** The grammar sees only the markup: a search for its opening is much faster than a rule for the text between. */
function scan(text: string, first: number, gauge: Gauge): (Markup | Naked)[] {
  const items: (Markup | Naked)[] = [];
  const partners = text.includes('${') ? pairBraces(text) : undefined;
  const shared = { gauge, unclosedQuotes: {} };
  let done = first;
  for (const { 0: opening, index: start } of text.matchAll(OPENING)) {
    if (start < done) continue;
    const isNaked = opening === '${';
    const item = isNaked
      ? nakedAt(text, start, partners?.[start + 1] ?? 0, gauge)
      : parse(text, { startRule: 'Markup', ...from(start, shared) }).peg$result;
    if (!item || item.kind === 'Text') continue;
    // A closing tag is no statement, but a file cannot have millions of those either.
    if (item.kind === 'Closer') gauge.countValue('', start);
    else gauge.countStatement(start);
    if (start > done) items.push({ kind: 'Text', start: done, end: start });
    items.push(item);
    done = item.end;
  }
  return done < text.length ? [...items, { kind: 'Text', start: done, end: text.length }] : items;
}

function nakedAt(text: string, start: number, close: number, gauge: Gauge): Naked | undefined {
  const inner = text.slice(start + 2, close);
  if (close === 0 || !mayBeReference(inner)) return undefined;
  gauge.countValue(text.slice(start + 1, close + 1), start);
  return { kind: 'Naked', inner, start, end: close + 1 };
}

function nestTags(items: readonly (Markup | Naked)[], text: string, gauge: Gauge): Statement[] {
  const top: Statement[] = [];
  const open: OpenBlock[] = [];
  const add = (statement: Statement): void => void (open.at(-1)?.at(-1)?.body ?? top).push(statement);
  const closeInnermost = (isClosed: boolean): void => {
    const block = open.pop();
    if (block) add(blockOf(block, text));
    if (block && !isClosed) add(broken(block[0].head, `this block has no "</bee${block[0].head.name}>"`));
  };

  for (const written of items) {
    const item = written.kind === 'Command' ? withName(written) : written;
    if (item.kind === 'Closer') {
      const depth = open.findLastIndex(([{ head }]) => head.name === item.name);
      if (depth < 0) add(broken(item, `this closes no open "${item.name}" block`));
      while (depth >= 0 && open.length > depth) closeInnermost(open.length === depth + 1);
    } else if (item.kind !== 'Command' || item.object !== null) {
      add(item);
    } else if (OPENERS.includes(item.name)) {
      gauge.checkDepth(open.push([{ head: item, body: [] }]), 'blocks', item.start);
    } else if (DIVIDERS.has(item.name)) {
      const block = open.at(-1);
      const belongs =
        block && DIVIDERS.get(item.name)?.includes(block[0].head.name) && block.at(-1)?.head.name !== 'else';
      if (belongs) block.push({ head: item, body: [] });
      else add(broken(item, `this "${item.name}" is not directly inside a block that can have it`));
    } else {
      add(item);
    }
  }
  while (open.length > 0) closeInnermost(false);
  return top;
}

/** A tag with no name takes that of its attribute `tag`, or else is `var`. A name that is computed stays blank. */
function withName(command: Command): Command | Broken {
  if (command.name !== '') return command;
  const tag = command.attributes.findLast(({ name }) => name === 'tag');
  if (!tag) return { ...command, name: 'var' };
  const [, object = null, name] = /^(?:(.+)%)?([A-Za-z_]\w*)$/s.exec(tag.value) ?? [];
  if (name === undefined) return tag.value.includes('{') ? command : broken(tag, 'this is not the name of a command');
  return {
    ...command,
    name: commandKey(name),
    object,
    attributes: command.attributes.filter((each) => each.name !== 'tag'),
  };
}

function blockOf([first, ...others]: OpenBlock, text: string): Statement {
  if (CONDITIONALS.includes(first.head.name)) return { kind: 'If', parts: [first, ...others] };
  if (first.head.name !== 'switch') return { kind: 'Body', ...first };
  const isBlank = first.body.every(
    (each) => each.kind === 'Text' && /^[ \t\r\n]*$/.test(text.slice(each.start, each.end)),
  );
  const faults = isBlank ? [] : [broken(first.head, 'a switch must start with a case')];
  return { kind: 'Sequence', isBlock: true, body: [...faults, { kind: 'Switch', head: first.head, parts: others }] };
}

function broken({ start, end }: { start: number; end: number }, reason: string): Broken {
  return { kind: 'Broken', reason, at: start, start, end };
}
