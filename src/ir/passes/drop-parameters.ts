import { isRemovable } from '../effects.js';
import { codeOf, localsOfParameter, mentionedIn } from '../locals.js';
import type { Block, Expr, Module, Node, Parameter, Procedure } from '../nodes.js';
import { eachNode, mapBodies, mapOperands, mapParts, proceduresOf } from '../walk.js';

type Modules = ReadonlyMap<string, Module>;

/** By the key of each procedure, the positions of its parameters that can go. */
type Unused = Map<string, Set<number>>;

/**
 * Removes the parameters that a procedure of plain modules does not use, with their arguments, until none is left. It
 * leaves methods alone, and procedures that are used as values. `keeps` names those that code elsewhere relies on.
 */
export function dropUnusedParameters(
  modules: Modules,
  keeps: (parameter: Parameter, procedure: Procedure, module: Module) => boolean = () => false,
): Modules {
  const unused: Unused = new Map();
  for (const module of modules.values()) {
    for (const procedure of proceduresOf(module).filter(({ owner }) => owner === undefined)) {
      const used = mentionedIn(codeOf(procedure));
      const isUnused = (each: Parameter): boolean =>
        !each.isRest && !localsOfParameter(each).some((name) => used.has(name)) && !keeps(each, procedure, module);
      const positions = procedure.parameters.flatMap((each, index) => (isUnused(each) ? index : []));
      unused.set(keyOf(procedure, module), new Set(positions));
    }
  }
  for (const module of modules.values()) keepNeeded(module, unused);
  if ([...unused.values()].every(({ size }) => size === 0)) return modules;
  return dropUnusedParameters(new Map(Array.from(modules, ([path, each]) => [path, without(each, unused)])), keeps);
}

function keepNeeded(module: Module, unused: Unused): void {
  const callees = new Set<Node>();
  eachNode([...(module.constants ?? []), ...proceduresOf(module).flatMap(codeOf)], (node) => {
    if (node.kind === 'Reference' && !callees.has(node)) unused.delete(targetOf(node, module));
    if (node.kind !== 'Apply' && node.kind !== 'Invoke') return;
    if (node.kind === 'Apply') callees.add(node.callee);
    const positions = unused.get(targetOf(node, module));
    for (const [index, arg] of node.args.entries()) {
      if (arg.kind === 'Spread') positions?.clear();
      if (positions?.has(index) && !isRemovable(arg)) positions.delete(index);
    }
  });
}

function without(module: Module, unused: Unused): Module {
  const kept = <Item>(items: readonly Item[], key: string): Item[] =>
    items.filter((_, index) => !unused.get(key)?.has(index));
  const inExpr = (node: Expr): Expr =>
    mapOperands(
      'args' in node && node.kind !== 'Dispatch' ? { ...node, args: kept(node.args, targetOf(node, module)) } : node,
      inExpr,
    );
  const inBlock = (block: Block): Block => block.map((node) => mapParts(node, inBlock, inExpr));
  const trim = (procedure: Procedure): Procedure =>
    procedure.owner === undefined
      ? { ...procedure, parameters: kept(procedure.parameters, keyOf(procedure, module)) }
      : procedure;
  const constants = module.constants?.map((each) => ({ ...each, value: inExpr(each.value) }));
  return mapBodies({ ...module, constants, main: trim(module.main), procedures: module.procedures.map(trim) }, inBlock);
}

function keyOf(procedure: Procedure, { source, main }: Module): string {
  return `${source.path} ${procedure === main ? 'default' : procedure.name}`;
}

function targetOf(node: Expr, module: Module): string {
  if (node.kind === 'Apply') return node.callee.kind === 'Reference' ? targetOf(node.callee, module) : '';
  if (node.kind === 'Reference') return `${node.from ?? module.source.path} ${node.name}`;
  return node.kind === 'Invoke' ? `${module.source.path} ${node.name}` : '';
}
