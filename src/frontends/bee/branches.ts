import type { Builder } from '../../ir/builder.js';
import type { Block, Branch, Expr } from '../../ir/nodes.js';
import { someNode } from '../../ir/walk.js';
import { bee } from '../bee.generated.js';
import type { Command, If, Statement, Switch } from './ast.js';
import { lowerOption } from './attributes.js';
import type { Context } from './context.js';
import { lowerCondition } from './expressions.js';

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
  return parts[0] ? [{ kind: 'If', branches, otherwise, span: context.at(parts[0].head).span }] : [];
}

export function lowerSwitch({ head, parts }: Switch, lowerBlock: LowerBlock, context: Context): Block {
  const at = context.at(head);
  const written = context.attributesOf(head)['switch'];
  if (!written) return context.fail(head, '"switch" needs a value');
  const suffix = context.enclosing.length > 0 ? ` ${context.enclosing.length + 1}` : '';
  const [subject, label] = [context.local(`subject${suffix}`), `cases${suffix}`];
  const store = at.store(subject, lowerOption(written, context));

  const sections: Section[] = [];
  context.enclosing.push({ breakLabel: label });
  for (const part of parts) {
    const value = context.attributesOf(part.head)['case'];
    const test = value && context.at(value).call(bee.equals, at.local(subject), lowerOption(value, context));
    const [last, body] = [sections.at(-1), lowerBlock(part.body)];
    if (last?.body.length === 0) Object.assign(last, { tests: [...last.tests, test], body });
    else sections.push({ tests: [test], body });
  }
  context.enclosing.pop();

  const body = asChain(at, sections, label) ?? asFallThrough(at, sections, context.local(`first case${suffix}`));
  const isLeft = someNode(body, (node) => node.kind === 'Jump' && node.label === label);
  return [store, ...(isLeft ? [{ kind: 'Labelled', label, body, span: at.span } as const] : body)];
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
  return branches.length > 0 ? [{ kind: 'If', branches, otherwise: [], span: at.span }] : [];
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
    { kind: 'If', branches, otherwise: [at.store(first, fallback < 0 ? sections.length : fallback)], span: at.span },
    ...sections.map(({ body }, index) => at.if(at.binary(at.local(first), '<=', index), body)),
  ];
}

function anyOf(at: Builder, [first = at.literal(false), ...others]: readonly Expr[]): Expr {
  return others.reduce((left, right) => at.binary(left, '||', right), first);
}
