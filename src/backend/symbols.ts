import { stemOf } from '../ir/builder.js';
import { PAGE, codeOf, declaredBy, localsOfParameter, mentionedBy } from '../ir/locals.js';
import type { Node, Procedure } from '../ir/nodes.js';
import type { Origin } from '../ir/types.js';
import { eachNode } from '../ir/walk.js';
import type { Wishes } from './names.js';

/** Something at the level of a module: one of its own procedures and classes, or an import. */
export interface Outer {
  readonly name: string;
  readonly from: Origin;
}

/** The names in one procedure. */
export interface Symbols {
  readonly declared: ReadonlySet<string>;
  /** The locals and constants that it reads or assigns to. */
  readonly mentioned: ReadonlySet<string>;
  /** By `keyOf`. */
  readonly outers: ReadonlyMap<string, Outer>;
  readonly routines: readonly string[];
}

/** The name of a file's main procedure. */
export const DEFAULT = 'default';

export const keyOf = ({ name, from }: Outer): string => `${from} ${name}`;

export const isSitePath = (from: Origin): boolean => from.startsWith('/');

/** The names that a front end or a pass makes up start with a sign. */
export const isAuthors = (name: string): boolean => /^\w+$/.test(name);

/** `passesPage` says whether a call of a procedure hands on the page without listing it. */
export function symbolsOf(procedure: Procedure, home: string, passesPage: boolean): Symbols {
  const declared = new Set(procedure.parameters.flatMap(localsOfParameter));
  const [mentioned, outers, routines] = [new Set<string>(), new Map<string, Outer>(), [] as string[]];
  eachNode(codeOf(procedure), (node) => {
    for (const name of declaredBy(node)) declared.add(name);
    for (const name of mentionedBy(node)) mentioned.add(name);
    for (const outer of outersOf(node, home)) outers.set(keyOf(outer), outer);
    if (node.kind === 'Routine') routines.push(node.name);
    if (node.kind === 'Invoke' && passesPage) mentioned.add(PAGE);
  });
  return { declared, mentioned, outers, routines };
}

export function wishesForTemplate(path: string): Wishes {
  const [stem, folder = ''] = [stemOf(path), path.split('/').at(-2)];
  return [stem, `${folder} ${stem}`, `${stem} template`];
}

const NONE: readonly Outer[] = [];

function outersOf(node: Node, home: string): readonly Outer[] {
  switch (node.kind) {
    case 'Call':
      return [{ name: node.callee.name, from: node.callee.module }];
    case 'Invoke':
      return [{ name: node.name, from: home }];
    case 'Reference':
      return [{ name: node.name, from: node.from ?? home }];
    case 'Include': {
      const { name, module } = (node.link && node.rule.enter) ?? node.rule.lookUp;
      return [{ name, from: module }, ...(node.link ? [{ name: DEFAULT, from: node.link.target.path }] : [])];
    }
    default:
      return NONE;
  }
}
