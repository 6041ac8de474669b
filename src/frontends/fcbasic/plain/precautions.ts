// One procedure at a time, the compiler must fear the worst of a call. With the whole site in view, it need not.
import { literalText } from '../../../ir/builder.js';
import { componentsOf } from '../../../ir/components.js';
import { effectsOf } from '../../../ir/effects.js';
import type { Block, Call, Expr, Node, Procedure } from '../../../ir/nodes.js';
import { findAll, mapBlock, mapParts, someNode } from '../../../ir/walk.js';
import { fcbasic as f } from '../../fcbasic.generated.js';
import { changedRoot } from '../checks/habits.js';
import { is } from '../flow.js';
import { isOpaque } from './disturbance.js';
import { type Site, mapCode, mapExpressions, numberIn, reaching } from './site.js';

/** Drops the guards of what cannot fail, and the copies that nothing could tell from the original, and lets `And` and `Or` stop early. */
export function dropPrecautions(site: Site): Site {
  const recursive = recursiveIn(site);
  const failing = reaching(site, (node, { name }) => recursive.has(name) || failsItself(node));
  const changing = reaching(site, changesOthers);
  const fails = (node: Node): boolean => (node.kind === 'Invoke' ? failing.has(node.name) : failsItself(node));
  const changes = (node: Node): boolean => (node.kind === 'Invoke' ? changing.has(node.name) : changesOthers(node));
  const acting = reaching(
    site,
    (node) => node.kind === 'Loop' || (node.kind === 'Call' && node.callee.effects.includes('acts')),
  );
  const isQuiet = (operand: Expr): boolean =>
    !someNode(
      [operand],
      (node) =>
        node.kind === 'Assign' ||
        fails(node) ||
        changes(node) ||
        (node.kind === 'Invoke' ? acting.has(node.name) : effectsOf(node).includes('acts')),
    );

  const simpler = mapExpressions(site, (node, at) => {
    if (node.kind === 'Invoke' && !someNode([node], changes)) return { ...node, args: node.args.map(uncopied) };
    if (node.kind !== 'Call' || (node.callee !== f.both && node.callee !== f.either)) return node;
    const [left, right] = node.args as readonly [Expr, Expr];
    return isQuiet(right) ? at.binary(left, node.callee === f.both ? '&&' : '||', right) : node;
  });
  const unguarded = (block: Block): Block =>
    mapBlock(block, (node) =>
      is(node, 'Guard') && !someNode(node.body, fails) ? unguarded(node.body) : mapParts(node, unguarded),
    );
  return mapCode(simpler, unguarded);
}

/** `Err.Clear` and the like are of no use in a site that never reads `Err`. */
export function dropUnreadErr(site: Site): Site {
  const readers = [f.errNumber, f.errDescription, f.errSource];
  if (reaching(site, (node) => node.kind === 'Call' && readers.includes(node.callee)).size > 0) return site;
  const inBlock = (block: Block): Block =>
    mapBlock(block, (node) =>
      node.kind === 'Do' && node.value.kind === 'Call' && node.value.callee === f.clearError
        ? []
        : mapParts(node, inBlock),
    );
  return mapCode(site, inBlock);
}

function uncopied(arg: Expr): Expr {
  return (arg.kind === 'Call' && arg.callee === f.copy && arg.args[0]) || arg;
}

function failsItself(node: Node): boolean {
  return (
    node.kind !== 'Invoke' && effectsOf(node).includes('throws') && !(node.kind === 'Call' && hasSafeArguments(node))
  );
}

/** Whether the only arguments that a built-in can refuse are literals that it takes. */
function hasSafeArguments({ callee, args }: Call): boolean {
  const isWithin = (index: number, least: number, most = Infinity): boolean => {
    const value = numberIn(args[index]) ?? NaN;
    return value >= least && value <= most;
  };
  const isLeftOut = (index: number): boolean => args[index]?.kind === 'Literal' && args[index].value === undefined;
  if (callee === f.lBound || callee === f.uBound) return isLeftOut(1);
  if (callee === f.left || callee === f.right) return isWithin(1, 0);
  if (callee === f.mid) return isWithin(1, 1) && (isWithin(2, 0) || isLeftOut(2));
  if (callee === f.chr || callee === f.space) return isWithin(0, 0, 255);
  return (
    (callee === f.formatCurrency || callee === f.formatDate) && (literalText(args[1] as Expr)?.length ?? Infinity) < 255
  );
}

/** Whether a node may change a record, an array or a variable that is not its own procedure's. */
function changesOthers(node: Node, procedure?: Procedure): boolean {
  if (node.kind === 'RunRoutine' || isOpaque(node)) return true;
  const root = changedRoot(node);
  if (!root) return false;
  const name = root.kind === 'Local' ? root.name : undefined;
  return !procedure || name === undefined || procedure.parameters.some((each) => each.name === name);
}

/** They can run out of stack. */
function recursiveIn({ procedures }: Site): Set<string> {
  const callees = new Map(procedures.map(({ name, body }) => [name, findAll(body, 'Invoke').map((call) => call.name)]));
  const components = componentsOf(callees.keys(), (name) => callees.get(name) ?? []);
  return new Set(
    components.filter(([name = '', another]) => another !== undefined || callees.get(name)?.includes(name)).flat(),
  );
}
