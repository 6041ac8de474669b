// nginx keeps a `#block` by its name for the whole request. Nearly all are a text for a `stub` further down the same file.
import { Builder, literalText } from '../../../ir/builder.js';
import type { Include, Module, Stmt } from '../../../ir/nodes.js';
import type { Program } from '../../../ir/program.js';
import { findAll, proceduresOf, replaceStatements } from '../../../ir/walk.js';
import { nginx } from '../../nginx.generated.js';
import { isCallOf } from './callees.js';

/** Gives each `stub` the text of its block as a second argument, if the file's blocks are all of that kind. */
export function withBlocksAsText(module: Module, program: Program): Module {
  const texts = module.procedures.length > 0 && ownTextsOf(module);
  if (!texts) return module;
  const agrees = (other: Module): boolean => {
    const theirs = ownTextsOf(other);
    return theirs !== undefined && [...theirs].every(([name, text]) => (texts.get(name) ?? text) === text);
  };
  if (![...program.closureOf(program.includersOf(module))].every(agrees)) return module;
  const body = replaceStatements(module.main.body, (node) => {
    if (node.kind !== 'Include' || !isStub(node)) return definitionIn(node) && [];
    return [{ ...node, args: [...node.args, new Builder(node.span).literal(texts.get(nameOf(node)))] }];
  });
  return { ...module, main: { ...module.main, body }, procedures: [] };
}

export function isStub({ rule }: Include): boolean {
  return rule.lookUp === nginx.includeOrStub;
}

/** By their names. Nothing, if a block has a directive or a condition round it, or a stub needs that of another file. */
function ownTextsOf(module: Module): Map<string, string> | undefined {
  const texts = new Map<string, string>();
  let count = 0;
  for (const node of module.main.body) {
    const [name, procedure] = definitionIn(node) ?? [];
    const body = proceduresOf(module).find((each) => each.name === procedure)?.body ?? [];
    const parts = body.map((each) =>
      each.kind === 'Write' ? literalText(each.value) : each.kind === 'Declare' ? '' : undefined,
    );
    if (
      parts.includes(undefined) ||
      findAll([node], 'Include').some((each) => isStub(each) && !texts.has(nameOf(each)))
    )
      return undefined;
    if (name === undefined) continue;
    count++;
    if (!texts.has(name)) texts.set(name, parts.join(''));
  }
  return count === module.procedures.length ? texts : undefined;
}

function definitionIn(node: Stmt): [name: string, procedure: string] | undefined {
  const [name, body] = node.kind === 'Do' && isCallOf(node.value, nginx.defineBlock) ? node.value.args : [];
  return name && body?.kind === 'Reference' ? [literalText(name) ?? '', body.name] : undefined;
}

function nameOf({ args: [name] }: Include): string {
  return (name && literalText(name)) ?? '';
}
