import type { Block, Expr, Node, Tagged } from './nodes.js';
import type { Dispatch, DynamicExpr, DynamicStmt, Evaluate, GetVariable, Place, SetVariable } from './variables.js';

const DYNAMIC_KINDS: ReadonlySet<string> = new Set<(DynamicStmt | DynamicExpr)['kind']>([
  'ClearVariable',
  'Alias',
  'Define',
  'Each',
  'Variable',
  'ComputedName',
  'Expand',
  'Evaluate',
  'Hole',
  'After',
  'Dispatch',
]);

export function isDynamic(node: Tagged<string>): node is DynamicStmt | DynamicExpr {
  return DYNAMIC_KINDS.has(node.kind);
}

/** The name in a get or a set that the printer can write. */
export function plainNameOf({ variable }: GetVariable | SetVariable): string {
  if (variable.kind !== 'Variable' || variable.group !== '' || variable.key)
    throw new Error('A variable of this form has not been lowered.');
  return variable.name;
}

/** What is evaluated to find a variable. */
export function operandsOfPlace(place: Place): readonly Expr[] {
  if (place.kind === 'Evaluate') return [place];
  const key = place.key ? [place.key] : [];
  return place.kind === 'Variable' ? key : [place.name, ...key];
}

export function mapPlace(place: Place, map: (operand: Expr) => Expr): Place {
  if (place.kind === 'Evaluate') return mapHoles(place, map);
  if (place.kind === 'ComputedName') return { ...place, name: map(place.name), key: place.key && map(place.key) };
  return place.key ? { ...place, key: map(place.key) } : place;
}

/** The nodes directly inside. `expected` is not among them, as it may not be what runs. */
export function childrenOfDynamic(node: DynamicStmt | DynamicExpr): readonly Node[] {
  switch (node.kind) {
    case 'Variable':
    case 'ComputedName':
      return operandsOfPlace(node);
    case 'ClearVariable':
      return operandsOfPlace(node.variable);
    case 'Alias':
      return [node.alias, node.original].flatMap((place) => (place ? operandsOfPlace(place) : []));
    case 'Expand':
      return [node.text];
    case 'Evaluate':
      return node.holes.map(({ value }) => value);
    case 'Hole':
      return [];
    case 'After':
      return [...node.body, node.value];
    case 'Define':
      return node.defaults.map(([, value]) => value);
    case 'Dispatch':
      return [...(node.object ? [node.object] : []), node.name, ...node.args.map(([, value]) => value)];
    case 'Each':
      return [node.source, ...operandsOfPlace(node.variable), ...(node.limit ? [node.limit] : []), ...node.body];
  }
}

/** The statements of an `After` are left as they are. */
export function mapDynamicOperands(node: DynamicExpr, map: (operand: Expr) => Expr): Expr {
  switch (node.kind) {
    case 'Variable':
    case 'ComputedName':
    case 'Evaluate':
      return mapPlace(node, map);
    case 'Expand':
      return { ...node, text: map(node.text) };
    case 'Hole':
      return node;
    case 'After':
      return { ...node, value: map(node.value) };
    case 'Dispatch':
      return { ...node, object: node.object && map(node.object), name: map(node.name), args: mapNamed(node.args, map) };
  }
}

export function mapDynamicParts(
  node: DynamicStmt,
  block: (block: Block) => Block,
  expr: (value: Expr) => Expr,
): DynamicStmt {
  switch (node.kind) {
    case 'ClearVariable':
      return { ...node, variable: mapPlace(node.variable, expr) };
    case 'Alias':
      return {
        ...node,
        alias: node.alias && mapPlace(node.alias, expr),
        original: node.original && mapPlace(node.original, expr),
      };
    case 'Define':
      return { ...node, defaults: mapNamed(node.defaults, expr) };
    case 'Each':
      return {
        ...node,
        source: expr(node.source),
        variable: mapPlace(node.variable, expr),
        limit: node.limit && expr(node.limit),
        body: block(node.body),
      };
  }
}

function mapHoles(node: Evaluate, map: (operand: Expr) => Expr): Evaluate {
  return { ...node, holes: node.holes.map(({ value, role }) => ({ value: map(value), role })) };
}

function mapNamed(items: Dispatch['args'], map: (value: Expr) => Expr): Dispatch['args'] {
  return items.map(([name, value]) => [name, map(value)]);
}
