import type { Block, Expr } from '../../../ir/nodes.js';
import { bee } from '../../bee.generated.js';
import type { Command } from '../syntax/ast.js';
import { COMMANDS } from './commands.js';
import type { Context } from './context.js';

/** The built-in commands that need no block, and nothing that the page would have to load or wait for. */
const CANDIDATES = ['var', 'display', 'clear', 'link', 'global', 'parent', 'group', 'return', 'exit'];
const MISFITS = ['bee-syntax', 'bee-unknown-attribute', 'bee-bad-name'];

/** Runs the built-in that `tag` names, of those that the attributes fit, and otherwise what `lowerCall` makes of it. */
export function lowerComputedTag(
  command: Command,
  tag: Expr,
  lowerCall: (tag: Expr) => Block,
  context: Context,
): Block {
  const at = context.at(command);
  const name = context.local('tag');
  const attributes = command.attributes.filter((each) => each.name !== 'tag');
  const branches = CANDIDATES.flatMap((candidate) => {
    const known = context.findings.length;
    const body = COMMANDS.get(candidate)?.({ ...command, name: candidate, attributes }, context) ?? [];
    const takesNone = candidate === 'return' || candidate === 'exit';
    const fits = !context.findings.splice(known).some(({ code }) => MISFITS.includes(code));
    const test = at.binary(at.call(bee.commandKey, at.local(name)), '===', candidate);
    return fits && !(takesNone && attributes.length > 0) ? [{ test, body }] : [];
  });
  const otherwise = lowerCall(at.local(name));
  return [
    at.store(name, tag),
    ...(branches.length > 0 ? [{ kind: 'If', branches, otherwise, span: at.span } as const] : otherwise),
  ];
}
