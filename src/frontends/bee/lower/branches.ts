import type { Builder } from '../../../ir/builder.js';
import type { Block, Branch, Expr, Stmt } from '../../../ir/nodes.js';
import { someNode } from '../../../ir/walk.js';
import { isNumeric } from '../../../runtime/bee/values/numbers.js';
import { bee } from '../../bee.generated.js';
import type { Command, If, Statement, Switch } from '../syntax/ast.js';
import { lowerOption } from './attributes.js';
import type { Context } from './context.js';
import { lowerCondition } from './expressions.js';

/** To a parser of JavaScript, each `else if` is one level deeper. */
const MAX_CHAIN = 50;

export type LowerBlock = (statements: readonly Statement[]) => Block;

/** The cases that share one body. `undefined` stands for `default`. */
interface Section {
  readonly tests: (Expr | undefined)[];
  body: Block;
}

export function lowerIf({ parts }: If, lowerBlock: LowerBlock, context: Context): Block {
  const branches: Branch[] = [];
  let otherwise: Block = [];
  for (const { head, body } of parts) {
    if (head.name === 'else') otherwise = lowerBlock(body);
    else branches.push({ test: lowerTest(head, context), body: lowerBlock(body) });
  }
  return parts[0] ? chainOf(context.at(parts[0].head), branches, otherwise) : [];
}

export function lowerSwitch({ head, parts }: Switch, lowerBlock: LowerBlock, context: Context): Block {
  const at = context.at(head);
  const written = context.attributesOf(head)['switch'];
  if (!written) return context.fail(head, '"switch" needs a value');
  if (isPlainChoice(parts)) return lowerPlainSwitch(at, lowerOption(written, context), parts, lowerBlock, context);
  const suffix = context.enclosing.length > 0 ? ` ${context.enclosing.length + 1}` : '';
  const [subject, label] = [context.local(`subject${suffix}`), `cases${suffix}`];
  const store = at.store(subject, lowerOption(written, context));

  const sections: Section[] = [];
  context.enclosing.push({ breakLabel: label });
  for (const part of parts) {
    const value = context.attributesOf(part.head)['case'];
    const test = value && context.at(value).call(bee.equals, at.local(subject), lowerOption(value, context));
    const [last, body] = [sections.at(-1), lowerBlock(part.body)];
    if (last?.body.length === 0) {
      last.tests.push(test);
      last.body = body;
    } else {
      sections.push({ tests: [test], body });
    }
  }
  context.enclosing.pop();

  const body = asChain(at, sections, label) ?? asFallThrough(at, sections, context.local(`first case${suffix}`));
  const isLeft = someNode(body, (node) => node.kind === 'Jump' && node.label === label);
  return [store, ...(isLeft ? [{ kind: 'Labelled', label, body, span: at.span } as const] : body)];
}

/** Whether the cases are distinct words, which only the same bytes equal, and any `default` is last. */
function isPlainChoice(parts: Switch['parts']): boolean {
  const cases = parts.at(-1)?.head.name === 'default' ? parts.slice(0, -1) : parts;
  const words = cases.flatMap(({ head: { name, attributes } }) => {
    const word = name === 'case' && attributes.length === 1 && !attributes[0]?.name ? attributes[0]?.value : undefined;
    return word === undefined || isNumeric(word) || /[{\u0100-\uffff]/.test(word) ? [] : word;
  });
  return cases.length > 0 && new Set(words).size === cases.length;
}

function lowerPlainSwitch(
  at: Builder,
  subject: Expr,
  parts: Switch['parts'],
  lowerBlock: LowerBlock,
  context: Context,
): Block {
  context.enclosing.push({ breakLabel: '' });
  const sections = parts.map(({ head, body }) => ({
    value: context.attributesOf(head)['case']?.value,
    body: lowerBlock(body),
  }));
  context.enclosing.pop();
  const cases = sections.filter(({ value }) => value !== undefined);
  const otherwise = sections.find(({ value }) => value === undefined)?.body;
  return [{ kind: 'Switch', subject: at.call(bee.bytesOf, subject), cases, otherwise, span: at.span }];
}

function lowerTest(head: Command, context: Context): Expr {
  const at = context.at(head);
  const attribute = context.attributesOf(head)[head.name];
  if (head.name === 'access') return at.call(bee.hasAccess, at.place(), attribute && lowerOption(attribute, context));
  if (!attribute && head.name !== 'show' && head.name !== 'hide')
    context.fail(head, `"${head.name}" needs a condition`);
  const test = attribute ? lowerCondition(context.at(attribute), attribute.value, context) : at.literal(true);
  return head.name === 'hide' ? at.not(test) : test;
}

/** A switch is a chain of `if`s when no case falls into the next, and any `default` is last. */
function asChain(at: Builder, sections: readonly Section[], label: string): Block | undefined {
  const branches: Branch[] = [];
  for (const [index, { tests, body }] of sections.entries()) {
    const end = body.findIndex(({ kind }) => kind === 'Jump' || kind === 'Return');
    const jump = body[end];
    if (index < sections.length - 1 && (end < 0 || tests.includes(undefined))) return undefined;
    const kept = jump ? body.slice(0, jump.kind === 'Jump' && jump.label === label ? end : end + 1) : body;
    branches.push({
      test: anyOf(
        at,
        tests.map((test) => test ?? at.literal(true)),
      ),
      body: kept,
    });
  }
  const otherwise = (sections.at(-1)?.tests.every((test) => !test) && branches.pop()?.body) || [];
  return branches.length > 0 ? chainOf(at, branches, otherwise) : otherwise;
}

/** Finds the first section that matches, and runs that and all after it. */
function asFallThrough(at: Builder, sections: readonly Section[], first: string): Block {
  const fallback = sections.findIndex(({ tests }) => tests.includes(undefined));
  const branches = sections.map(({ tests }, index) => ({
    test: anyOf(
      at,
      tests.filter((test) => test !== undefined),
    ),
    body: [at.store(first, index)],
  }));
  return [
    ...chainOf(at, branches, [at.store(first, fallback < 0 ? sections.length : fallback)]),
    ...sections.map(({ body }, index) => at.if(at.binary(at.local(first), '<=', index), body)),
  ];
}

/** A long chain becomes several in one block, which the branch that is taken leaves. */
function chainOf(at: Builder, branches: readonly Branch[], otherwise: Block): Block {
  if (branches.length <= MAX_CHAIN) return [{ kind: 'If', branches, otherwise, span: at.span }];
  const { line, column } = at.span.source.position(at.span.start);
  const label = `choice at ${line} ${column}`;
  const leaving = branches.map(({ test, body }) => ({ test, body: [...body, at.jump('break', label)] }));
  const chains = inGroups(leaving).map((group): Stmt => ({
    kind: 'If',
    branches: group,
    otherwise: [],
    span: at.span,
  }));
  return [at.labelled(label, [...chains, ...otherwise])];
}

function anyOf(at: Builder, tests: readonly Expr[]): Expr {
  if (tests.length > MAX_CHAIN)
    return anyOf(
      at,
      inGroups(tests).map((group) => anyOf(at, group)),
    );
  return tests.length === 0 ? at.literal(false) : tests.reduce((left, right) => at.binary(left, '||', right));
}

function inGroups<Item>(items: readonly Item[]): Item[][] {
  return Array.from({ length: Math.ceil(items.length / MAX_CHAIN) }, (_, index) =>
    items.slice(index * MAX_CHAIN, (index + 1) * MAX_CHAIN),
  );
}
