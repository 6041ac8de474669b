import { pairBraces } from '../../runtime/bee/braces.js';
import { commandKey } from '../../runtime/bee/names.js';
import type { Broken, Command, Markup, Naked, Part, Statement } from './ast.js';
import { parse } from './grammar.generated.js';
import { mayBeReference } from './skeleton.js';

const OPENING = /<\/?bee|<script\b|\$\{/gi;
const BYTE_ORDER_MARK = /^\xef\xbb\xbf/;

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

/** A library whose first visible character is not `<` is script with no section round it. */
export function parseFile(path: string, text: string): readonly Statement[] {
  if (!/\.bs$/i.test(path) || /^(\xef\xbb\xbf)?[ \t\r\n]*</.test(text)) return nestTags(scan(text), text);
  const { peg$result: body, peg$currPos: end } = parse(text, {
    startRule: 'Script',
    peg$currPos: BYTE_ORDER_MARK.test(text) ? 3 : 0,
    peg$library: true,
  });
  return end < text.length
    ? [...body, broken({ start: end, end: text.length }, 'this "</script>" closes no section')]
    : body;
}

/** The first or last part of a `for`, with the place of the attribute that holds it. Nothing, if it is blank. */
export function parseClause(text: string, offset: number): Statement | undefined {
  try {
    // The padding keeps the offsets of the nodes near where they are in the file.
    const { peg$result, peg$currPos } = parse(text.padStart(offset + text.length), {
      startRule: 'Clause',
      peg$currPos: offset,
      peg$library: true,
    });
    if (peg$currPos === offset + text.length) return peg$result ?? undefined;
  } catch (error) {
    if (error instanceof RangeError) throw error;
  }
  return broken({ start: offset, end: offset }, 'this part of the "for" is not one simple statement');
}

/** The grammar sees only the markup: a search for its opening is much faster than a rule for the text between. */
function scan(text: string): (Markup | Naked)[] {
  const items: (Markup | Naked)[] = [];
  const partners = text.includes('${') ? pairBraces(text) : undefined;
  let done = 0;
  for (const { 0: opening, index: start } of text.matchAll(OPENING)) {
    if (start < done) continue;
    const item =
      opening === '${'
        ? nakedAt(text, start, partners?.get(start + 1))
        : parse(text, { startRule: 'Markup', peg$currPos: start, peg$library: true }).peg$result;
    if (!item || item.kind === 'Text') continue;
    if (start > done) items.push({ kind: 'Text', start: done, end: start });
    items.push(item);
    done = item.end;
  }
  return done < text.length ? [...items, { kind: 'Text', start: done, end: text.length }] : items;
}

function nakedAt(text: string, start: number, close: number | undefined): Naked | undefined {
  const inner = text.slice(start + 2, close ?? 0);
  return close !== undefined && mayBeReference(inner) ? { kind: 'Naked', inner, start, end: close + 1 } : undefined;
}

function nestTags(items: readonly (Markup | Naked)[], text: string): Statement[] {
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
      open.push([{ head: item, body: [] }]);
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
