// Module-level variables belong to one run. A procedure takes them from `app.state`.
import { Builder, literalText, stemOf } from '../../../ir/builder.js';
import type { Block, Expr, Procedure, Stmt } from '../../../ir/nodes.js';
import { typeOf } from '../../../ir/verify.js';
import { eachNode, mapOperands, mapParts } from '../../../ir/walk.js';
import { Disturbance } from './disturbance.js';
import { APP, type Site, VARIABLES, pathOf, unqualified } from './site.js';

export function reachVariables(site: Site): Site {
  const disturbance = new Disturbance(site);
  return { ...site, procedures: site.procedures.map((each) => ({ ...each, body: withVariables(each, disturbance) })) };
}

function withVariables({ name, body, span }: Procedure, disturbance: Disturbance): Block {
  const uses = new Map<string, number>();
  eachNode(body, (node) => {
    const variable = node.kind === 'Member' || node.kind === 'Call' ? variableIn(node) : undefined;
    if (variable !== undefined) uses.set(variable, (uses.get(variable) ?? 0) + 1);
  });
  if (uses.size === 0) return body;

  // With a place of their own, these would draw the comment above the first statement.
  const at = new Builder(span.source.span(0, 0));
  const [opening, objects, locals] = [[] as Stmt[], new Map<string, Expr>(), new Map<string, string>()];
  for (const path of new Set(Array.from(uses.keys(), pathOf))) {
    const own = [...uses].filter(([variable]) => pathOf(variable) === path);
    const state = at.method(at.local(APP), 'state', [at.reference(VARIABLES, path)], []);
    const steady = own.filter(([variable]) => !disturbance.changes(body, variable));
    const taken = steady.filter(([, count]) => count > 1 || steady.length === own.length).map(([variable]) => variable);
    const others = own.reduce((sum, [variable, count]) => sum + (taken.includes(variable) ? 0 : count), 0);
    const holder = path === pathOf(name) ? '$globals' : `${'$'.repeat(opening.length + 1)}${stemOf(path)} globals`;
    const isHeld = others + Math.min(taken.length, 1) > 1;
    if (isHeld) opening.push({ ...at.declare(holder, state), isConstant: true });
    objects.set(path, isHeld ? at.local(holder) : state);
    for (const variable of taken) locals.set(variable, `%${unqualified(variable)}`);
    const fields = taken.map((variable) => ({ name: `%${unqualified(variable)}`, key: unqualified(variable) }));
    if (fields.length > 0)
      opening.push({ kind: 'Destructure', how: 'const', fields, value: objects.get(path) as Expr, span: at.span });
  }

  function inExpr(node: Expr): Expr {
    const variable = variableIn(node);
    if (node.kind === 'Store')
      return { ...node, target: inExpr(node.target) as typeof node.target, value: inExpr(node.value) };
    if (variable === undefined) return mapOperands(node, inExpr);
    const [object, local] = [objects.get(pathOf(variable)) as Expr, locals.get(variable)];
    if (node.kind === 'Call') return { ...node, args: [object, at.literal(unqualified(variable))] };
    return local === undefined ? at.member(object, unqualified(variable)) : at.local(local);
  }
  const inBlock = (block: Block): Block => block.map((node) => mapParts(node, inBlock, inExpr));
  return [...opening, ...inBlock(body)];
}

/** The variable that a node reads, or makes a reference to. */
function variableIn(node: Expr): string | undefined {
  if (node.kind === 'Member') return node.object.kind === 'Globals' ? node.name : undefined;
  const [object, name] = node.kind === 'Call' ? node.args : [];
  return object?.kind === 'Globals' && name ? literalText(name) : undefined;
}

/** TypeScript refuses to compare two constants that differ, as in `If MODE = 2`, unless one has a wider type. */
export function widenConstants(site: Site): Site {
  const constants = new Set(site.constants.map(({ name }) => name));
  const isFixed = (node: Expr): boolean =>
    node.kind === 'Literal' || (node.kind === 'Local' && constants.has(node.name));
  const compared = new Set<string>();
  for (const { body } of site.procedures)
    eachNode(body, (node) => {
      const isEquality = node.kind === 'Binary' && (node.operator === '===' || node.operator === '!==');
      const sides = isEquality ? [node.left, node.right] : node.kind === 'Switch' ? [node.subject] : [];
      if (sides.every(isFixed)) for (const side of sides) if (side.kind === 'Local') compared.add(side.name);
    });
  const widened = site.constants.map((each) =>
    compared.has(each.name) && each.value.kind === 'Literal' ? { ...each, type: typeOf(each.value) } : each,
  );
  return { ...site, constants: widened };
}
