import { Builder, literalText } from '../../../ir/builder.js';
import type { Builtin } from '../../../ir/builtin.js';
import type { Block, Expr, Module, Node } from '../../../ir/nodes.js';
import { printExpr } from '../../../ir/print.js';
import { mapOperands, mapParts } from '../../../ir/walk.js';
import { fcbasic as f } from '../../fcbasic.generated.js';
import { type Folder, withConstants } from './constants.js';

/** The built-ins that can make a long text, or a copy of one. */
const TEXT_MAKERS = new Set<Builtin>([
  f.space,
  f.repeat,
  f.repeatCode,
  f.replaceWithin,
  f.uCase,
  f.lCase,
  f.strReverse,
  f.readFile,
  f.readLine,
]);
/** What these are given is output, which has a limit of its own. */
const PRINTERS = new Set<Builtin>([f.printAt, f.printLineAt, f.printList, f.log, f.logLine]);

/** Checks the length of each text that an operation makes, unless that is known now. */
export function checkSizes(module: Module, maxLength: number): Module {
  return withConstants(module, (procedure, fold) => ({ ...procedure, body: checked(procedure.body, fold, maxLength) }));
}

export function makesText(node: Node): boolean {
  if (node.kind !== 'Call') return node.kind === 'Concat';
  // Two values can be texts, which `+` joins.
  const [value] = node.callee === f.valueText ? node.args : [];
  return TEXT_MAKERS.has(node.callee) || (value?.kind === 'Call' && value.callee === f.calculate);
}

function checked(body: Block, fold: Folder, maxLength: number): Block {
  function inExpr(node: Expr): Expr {
    const inner = mapOperands(node, node.kind === 'Call' && PRINTERS.has(node.callee) ? inOutput : inExpr);
    if (!makesText(node)) return withAppend(inner);
    const at = new Builder(node.span);
    return (literalText(fold(node))?.length ?? Infinity) <= maxLength ? inner : at.call(f.fit, inner, at.place());
  }
  const inOutput = (node: Expr): Expr =>
    node.kind === 'List'
      ? mapOperands(node, inOutput)
      : node.kind === 'Concat'
        ? mapOperands(node, inExpr)
        : inExpr(node);
  const inBlock = (block: Block): Block => block.map((node) => mapParts(node, inBlock, inExpr));
  return inBlock(body);
}

function withAppend(node: Expr): Expr {
  const at = new Builder(node.span);
  if (node.kind === 'Assign') return { ...node, value: asAppend(node.value, at.local(node.name)) };
  return node.kind === 'Store' ? { ...node, value: asAppend(node.value, node.target) } : node;
}

/** In `s = s & a & b`, the short parts are joined first, so that the long text gets one new link and not one for each. */
function asAppend(stored: Expr, target: Expr): Expr {
  const [joined, place] = stored.kind === 'Call' && stored.callee === f.fit ? stored.args : [];
  const [first, ...rest] = joined?.kind === 'Concat' ? joined.parts : [];
  if (!first || printExpr(first) !== printExpr(target)) return stored;
  const at = new Builder(stored.span);
  return at.call(f.append, first, at.concat(rest), place);
}
