import type { Node, Parameter, Procedure } from './nodes.js';
import { defaultsOf } from './walk-plain.js';
import { eachNode } from './walk.js';

/** The local through which plain code reaches the page. */
export const PAGE = 'page';

const NONE: readonly string[] = [];

/** The locals that a node itself declares, whether for the rest of its block or for its own parts. */
export function declaredBy(node: Node): readonly string[] {
  switch (node.kind) {
    case 'Declare':
      return [node.name];
    case 'Destructure':
      return node.how === 'assign' ? NONE : node.fields.map(({ name }) => name);
    case 'ForOf':
      return typeof node.item === 'string' ? [node.item] : node.item;
    case 'Loop':
      return node.ownsCounter && node.init?.kind === 'Assign' ? [node.init.name] : NONE;
    case 'Try':
      return [node.error];
    case 'Lambda':
      return node.parameters;
    default:
      return NONE;
  }
}

/** The locals that a node itself reads or assigns to. */
export function mentionedBy(node: Node): readonly string[] {
  switch (node.kind) {
    case 'Local':
    case 'Assign':
      return [node.name];
    case 'Destructure':
      return node.how === 'assign' ? node.fields.map(({ name }) => name) : NONE;
    case 'Call':
      return node.callee.takesPage ? [PAGE] : NONE;
    case 'Write':
    case 'GetVariable':
    case 'SetVariable':
    case 'Include':
    case 'Globals':
      return [PAGE];
    default:
      return NONE;
  }
}

export function mentionedIn(nodes: readonly Node[]): Set<string> {
  const names = new Set<string>();
  eachNode(nodes, (node) => {
    for (const name of mentionedBy(node)) names.add(name);
  });
  return names;
}

export function localsOfParameter({ name, fields }: Parameter): readonly string[] {
  return fields?.map((field) => field.name) ?? [name];
}

/** The defaults of its parameters, and its body. */
export function codeOf({ parameters, body }: Procedure): readonly Node[] {
  const defaults = parameters.flatMap((parameter) => defaultsOf([parameter, ...(parameter.fields ?? [])]));
  return defaults.length > 0 ? [...defaults, ...body] : body;
}
