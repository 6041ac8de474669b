// Hands `app` to the procedures that need it, and turns qualified names into the names and imports of each module.
import { Builder } from '../../../ir/builder.js';
import { effectsOf } from '../../../ir/effects.js';
import type { Block, Expr, Node, Procedure } from '../../../ir/nodes.js';
import { named } from '../../../ir/types.js';
import { mapOperands, mapParts, someNode } from '../../../ir/walk.js';
import { BYTES } from './library.js';
import { APP, ENTRY, type Site, isQualified, pathOf, reaching, unqualified } from './site.js';

/** The server reads these of a module. */
const TAKEN = new Set(['form', 'charset', 'serve']);

export function nameOf(name: string): string {
  const own = unqualified(name);
  return TAKEN.has(own) ? `${own}_` : own;
}

/** `bytes` is the origin of the functions that count bytes. The names of the site's own items stay qualified. */
export function link(site: Site, bytes: string): Site {
  const needsApp = reaching(site, (node) => node.kind === 'Local' && node.name === APP);
  const waiting = reaching(site, (node) => node.kind === 'Apply' && node.effects.includes('async'));

  function linked(body: Block, home: string): Block {
    function inExpr(original: Expr): Expr {
      const at = new Builder(original.span);
      const node = mapOperands(original, inExpr);
      switch (node.kind) {
        case 'Local':
          if (!isQualified(node.name)) return node;
          return pathOf(node.name) === home
            ? at.local(nameOf(node.name))
            : at.reference(nameOf(node.name), pathOf(node.name));
        case 'Invoke': {
          const args = needsApp.has(node.name) ? [at.local(APP), ...node.args] : node.args;
          return at.apply(
            at.reference(nameOf(node.name), pathOf(node.name)),
            args,
            waiting.has(node.name) ? ['async'] : [],
          );
        }
        case 'Reference':
          if (isQualified(node.name)) return at.reference(nameOf(node.name), pathOf(node.name));
          return node.from === BYTES ? { ...node, from: bytes } : node;
        case 'Fields':
          return { ...node, fields: node.fields.map(([name, value]) => [unqualified(name), value]) };
        case 'Lambda':
          return node.value.kind === 'Apply' &&
            !node.value.constructs &&
            node.value.callee.kind === 'Reference' &&
            node.value.args.length === 0 &&
            !waits(node.value)
            ? node.value.callee
            : node;
        case 'Apply':
          return withAwaitOutside(node);
        default:
          return node;
      }
    }

    const inBlock = (block: Block): Block => block.map((node) => mapParts(node, inBlock, inExpr));
    return inBlock(body);
  }

  const procedures = site.procedures.map((each): Procedure => ({
    ...each,
    parameters: [...(needsApp.has(each.name) ? [{ name: APP, type: named('App', ENTRY) }] : []), ...each.parameters],
    isAsync: waiting.has(each.name),
    body: linked(each.body, pathOf(each.name)),
  }));
  return {
    ...site,
    procedures,
    constants: site.constants.flatMap((each) => linked([each], pathOf(each.name)) as typeof site.constants),
  };
}

function waits(node: Node): boolean {
  return node.kind === 'Apply' && effectsOf(node).includes('async');
}

/** `await app.attempt(() => work())`, for an action that waits. */
function withAwaitOutside(call: Extract<Expr, { kind: 'Apply' }>): Expr {
  const [action] = call.args;
  if (action?.kind !== 'Lambda' || !someNode([action], waits)) return call;
  const value = action.value.kind === 'Apply' ? { ...action.value, effects: [] } : action.value;
  return { ...call, args: [{ ...action, value }], effects: ['async'] };
}
