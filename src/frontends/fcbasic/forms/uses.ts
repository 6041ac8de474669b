// A form was drawn in a designer, so no declaration tells of it. These find the signs of one in the code.
import { type Name, type Procedure, type Reference, type Statement, eachTagged } from '../syntax/ast.js';
import type { Unit } from '../syntax/nesting.js';

/** A use of a name that its own procedure does not declare. */
export interface Use {
  readonly reference: Reference;
  readonly isStatement: boolean;
}

export function isFormStatement({ parts: [{ name }, member] }: Reference): boolean {
  return !member && (name.key === 'load' || name.key === 'unload');
}

/** The name after `Load` or `Unload`. */
export function formNameIn({ parts: [{ args = [] }] }: Reference): Name | undefined {
  const [arg] = args;
  return arg?.kind === 'Reference' && arg.parts.length === 1 && !arg.parts[0].args ? arg.parts[0].name : undefined;
}

/** The same, if it is given as a text. */
export function quotedFormIn({ parts: [{ args = [] }] }: Reference): Name | undefined {
  const [arg] = args;
  const isName = arg?.kind === 'String' && /^[a-z]\w*$/i.test(arg.text);
  return isName ? { text: arg.text, key: arg.text.toLowerCase(), span: arg.span } : undefined;
}

export function usesIn({ statements, procedures }: Unit): Use[] {
  return [statements, ...procedures].flatMap((tree) => {
    const [references, called, own] = [[] as Reference[], new Set<Reference>(), new Set<string>()];
    eachTagged(tree, (node) => {
      if (node.kind === 'Reference') references.push(node);
      if (node.kind === 'Call') called.add(node.target);
      for (const { name } of variablesOf(node)) own.add(name.key);
    });
    return references
      .filter(({ parts: [{ name }] }) => !own.has(name.key))
      .map((reference) => ({ reference, isStatement: called.has(reference) }));
  });
}

/** The names that stand before `.Show`. */
export function shownIn(uses: readonly Use[]): Name[] {
  return uses.flatMap(({ reference: { parts }, isStatement }) =>
    isStatement && parts.length === 2 && parts[1]?.name.key === 'show' && !parts[0].args ? parts[0].name : [],
  );
}

/** The names that `Load` and `Unload` are given, other than those of locals. */
export function loadedIn(uses: readonly Use[]): Name[] {
  const free = new Set(uses.map(({ reference }) => reference.parts[0].name));
  return uses.flatMap(({ reference, isStatement }) => {
    if (!isStatement || !isFormStatement(reference)) return [];
    const name = formNameIn(reference);
    return name && free.has(name) ? name : (quotedFormIn(reference) ?? []);
  });
}

/** The names that a file declares outside its procedures, and those of its procedures. */
export function globalsOf({ statements, procedures }: Unit): string[] {
  return [...statements.flatMap(variablesOf), ...procedures].map(({ name }) => name.key);
}

function variablesOf(node: Statement | Procedure | { readonly kind: string }): readonly { readonly name: Name }[] {
  if ('variables' in node) return node.kind === 'ReDim' ? node.variables.filter(({ type }) => type) : node.variables;
  return 'constants' in node ? node.constants : 'parameters' in node ? node.parameters : [];
}
