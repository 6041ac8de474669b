import { literalText } from '../../../ir/builder.js';
import type { Builtin } from '../../../ir/builtin.js';
import type { Expr, Node } from '../../../ir/nodes.js';
import { eachNode, someNode } from '../../../ir/walk.js';
import { fcbasic as f } from '../../fcbasic.generated.js';
import { type Site, isQualified, reaching } from './site.js';

const RESHAPERS = new Set<Builtin>([f.reDim, f.reDimPreserve, f.assign]);

/** Tells what a piece of code may change, also through the procedures that it calls. */
export class Disturbance {
  readonly #site: Site;
  readonly #writers = new Map<string, ReadonlySet<string>>();
  /** The fields that are ever passed `ByRef`, and so can change under another name. */
  readonly #referenced = new Set<string | undefined>(['value']);

  constructor(site: Site) {
    this.#site = site;
    for (const { body } of site.procedures)
      eachNode(body, (node) => {
        if (node.kind === 'Call' && node.callee === f.memberReference)
          this.#referenced.add(literalText(node.args[1] as Expr));
      });
  }

  /** Whether the procedures that some code calls may change a field, or a module's variable. */
  callsChange(code: readonly Node[], field: string): boolean {
    return this.#referenced.has(field) || this.#calls(code, `.${field}`, (node) => changes(node, field));
  }

  changes(code: readonly Node[], field: string): boolean {
    return someNode(code, (node) => changes(node, field)) || this.callsChange(code, field);
  }

  /** Whether any array may get other bounds. */
  reshapes(code: readonly Node[]): boolean {
    return someNode(code, reshapes) || this.#calls(code, '[]', reshapes);
  }

  #calls(code: readonly Node[], key: string, test: (node: Node) => boolean): boolean {
    return someNode(code, (node) => {
      if (node.kind !== 'Invoke') return node.kind === 'Call' && isOpaque(node);
      const writers = this.#writers.get(key) ?? reaching(this.#site, (each) => test(each) || isOpaque(each));
      this.#writers.set(key, writers);
      return writers.has(node.name);
    });
  }
}

/** Whether a call may run the program's own procedures, as a form does with those for its events. */
export function isOpaque(node: Node): boolean {
  return node.kind === 'Call' && node.callee.effects.includes('sets');
}

function changes(node: Node, field: string): boolean {
  if (node.kind === 'Store') return node.target.kind === 'Member' && node.target.name === field;
  return node.kind === 'Call' && node.callee === f.assign && !isQualified(field);
}

function reshapes(node: Node): boolean {
  return node.kind === 'Call' && RESHAPERS.has(node.callee);
}
