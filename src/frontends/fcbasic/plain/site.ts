// The plain passes see all the BASIC of a site at once, with each shared module in it once.
import { Builder } from '../../../ir/builder.js';
import type { Block, Declare, Expr, Node, Procedure, TypeDeclaration } from '../../../ir/nodes.js';
import type { Source, Span } from '../../../ir/source.js';
import { eachNode, replaceExpressions } from '../../../ir/walk.js';

/** Each name at the level of a module is qualified: the path of its file stands ahead of it. */
export interface Site {
  readonly procedures: readonly Procedure[];
  readonly constants: readonly Declare[];
  readonly types: readonly TypeDeclaration[];
}

/** A file that gets a module. */
export interface File {
  readonly source: Source;
  /** The procedure that a request or a command runs, if it is a program. */
  readonly start?: string;
  /** If it is a form program: the procedures that describe its forms, and those that make its variables. */
  readonly application?: Readonly<Record<'forms' | 'variables', readonly string[]>>;
}

/** The procedure that makes the module-level variables of one file. */
export const VARIABLES = '$variables';
/** The local through which a procedure reaches its run. */
export const APP = '$app';
export const ENTRY = 'ssic/basic';

/** In characters: enough for a line and the one above it. */
const MAX_LINES = 300;

export const qualified = (path: string, name: string): string => `${path}\0${name}`;

export const isQualified = (name: string): boolean => name.includes('\0');

export const pathOf = (name: string): string => name.slice(0, name.indexOf('\0'));

export const unqualified = (name: string): string => name.slice(name.indexOf('\0') + 1);

/** A copy of a site with each block replaced. The constants are one block, which has no procedure. */
export function mapCode(site: Site, map: (body: Block, procedure?: Procedure) => Block): Site {
  return {
    ...site,
    constants: map(site.constants) as readonly Declare[],
    procedures: site.procedures.map((each) => ({ ...each, body: map(each.body, each) })),
  };
}

/** The same for each expression, the inner ones first. */
export function mapExpressions(site: Site, map: (node: Expr, at: Builder, procedure?: Procedure) => Expr): Site {
  return mapCode(site, (body, procedure) =>
    replaceExpressions(body, (node) => map(node, new Builder(node.span), procedure)),
  );
}

/** The names of the procedures that have such a node, or can lead to one that has. */
export function reaching({ procedures }: Site, test: (node: Node, procedure: Procedure) => boolean): Set<string> {
  const [found, callers] = [new Set<string>(), new Map<string, string[]>()];
  for (const procedure of procedures)
    eachNode(procedure.body, (node) => {
      if (test(node, procedure)) found.add(procedure.name);
      if (node.kind === 'Invoke' && !callers.get(node.name)?.push(procedure.name))
        callers.set(node.name, [procedure.name]);
    });
  // A set's iterator also visits what is added on the way.
  for (const name of found) for (const caller of callers.get(name) ?? []) found.add(caller);
  return found;
}

export function numberIn(node: Expr | undefined): number | undefined {
  return node?.kind === 'Literal' && typeof node.value === 'number' ? node.value : undefined;
}

/** Whether the line of a declaration ends in a comment, or has one above it. */
export function isCommented({ source: { text }, start }: Span): boolean {
  const [before, after] = [text.slice(Math.max(0, start - MAX_LINES), start), text.slice(start, start + MAX_LINES)];
  return /^[^'"\r\n]*'/.test(after) || /\n[ \t]*(?:'|rem\b)[^\n]*\n[ \t]*\w+ +$/i.test(before);
}
