import { Builder } from '../../builder.js';
import { hasEffect } from '../../effects.js';
import type { Block, Expr, If, Stmt, Write } from '../../nodes.js';
import { blocksOf, findAll, mapParts, someNode } from '../../walk.js';
import { isText, joinParts } from '../fold-expression.js';

export interface MarkupOptions {
  /** Which of the conditions that only write go into the template literal. By default those with a line of text at most. */
  readonly conditions?: 'short' | 'all';
  /** Whether an error that no `try` of this code catches drops the page's output, so that text may wait for what can throw. */
  readonly errorsDropOutput?: boolean;
}

const MAX_SHORT_TEXT = 80;
/** How many conditions may enclose or follow each other in one expression. */
const MAX_CHOICES = { short: 2, all: 8 };

/** Makes one write of each run of markup, with the conditions that only choose a text inside it. */
export function joinMarkup(block: Block, options: MarkupOptions = {}): Block {
  return joinRuns(
    block.map((node) => {
      const inside = node.kind === 'Try' ? { ...options, errorsDropOutput: false } : options;
      const joined = mapParts(node, (inner) => joinMarkup(inner, inside));
      return (joined.kind === 'If' && asChoice(joined, options)) || joined;
    }),
    options,
  );
}

/** Joins the writes that are neighbours in this block itself. */
export function joinRuns(block: Block, options: MarkupOptions): Block {
  const runs: (Stmt | [Write, ...Write[]])[] = [];
  for (const node of block) {
    const last = runs.at(-1);
    const canJoin = node.kind === 'Write' && node.comment === undefined && isSilent(node.value, options);
    if (canJoin && Array.isArray(last)) last.push(node);
    else runs.push(node.kind === 'Write' ? [node] : node);
  }
  return runs.flatMap((run): Stmt | Block => {
    if (!Array.isArray(run)) return run;
    const value = joinParts({ kind: 'Concat', parts: run.map((each) => each.value), span: run[0].span });
    return isText(value) && value.value === '' ? [] : { ...run[0], value };
  });
}

/** The same as a write, if each branch is at most one write. */
export function asChoice(node: If, options: MarkupOptions): Write | undefined {
  const { conditions = 'short' } = options;
  const at = new Builder(node.span);
  const values = blocksOf(node).map(([only, excess]) => {
    if (!only) return at.literal('');
    return only.kind === 'Write' && only.comment === undefined && !excess ? only.value : undefined;
  });
  if (!values.every((each) => each !== undefined) || node.branches.length > MAX_CHOICES[conditions]) return undefined;
  const value = node.branches.reduceRight(
    (otherwise, { test }, index) => at.choice(test, values[index], otherwise),
    values.at(-1) as Expr,
  );
  const text = values.map(textIn).join('');
  const isShort = text.length <= MAX_SHORT_TEXT && !/\S\s*\n\s*\S/.test(text);
  if ((conditions === 'short' && !isShort) || depthOf(value) > MAX_CHOICES[conditions]) return undefined;
  const assigns = someNode([value], ({ kind }) => kind === 'Assign');
  if (assigns || !isSilent(value, options)) return undefined;
  // TypeScript would take two empty texts for a slip, and so would a reader.
  const isIdle = values.every((each) => isText(each) && each.value === '');
  return isIdle ? undefined : { ...at.write(value), comment: node.comment, isApart: node.isApart };
}

/** Whether earlier text can wait until this has been computed. */
function isSilent(value: Expr, { errorsDropOutput }: MarkupOptions): boolean {
  return errorsDropOutput ? !hasEffect([value], 'writes') : !hasEffect([value], 'writes', 'throws');
}

function textIn(value: Expr): string {
  return findAll([value], 'Literal')
    .map((each) => (isText(each) ? each.value : ''))
    .join('');
}

function depthOf(value: Expr): number {
  if (value.kind === 'Choice') return 1 + Math.max(depthOf(value.whenTrue), depthOf(value.whenFalse));
  return value.kind === 'Concat' ? value.parts.reduce((most, part) => Math.max(most, depthOf(part)), 0) : 0;
}
