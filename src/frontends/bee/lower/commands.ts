import { type Builder, literalText } from '../../../ir/builder.js';
import type { IncludeRule } from '../../../ir/includes.js';
import type { Block, Expr, Stmt } from '../../../ir/nodes.js';
import { someNode } from '../../../ir/walk.js';
import { resolveInclude } from '../../../runtime/bee/flow/includes.js';
import { DEFAULT_INCLUDE_DEPTH } from '../../../runtime/bee/limits.js';
import { bee } from '../../bee.generated.js';
import type { Attribute, Command } from '../syntax/ast.js';
import { hasCast, lowerName, lowerOption, lowerSource, lowerValue } from './attributes.js';
import type { Context } from './context.js';
import { lowerConversion, lowerInPlace } from './conversions.js';
import { inWrittenOrder } from './order.js';
import { PLATFORM, lowerPlatformCommand } from './platform.js';
import { type Input, type Variable, asText, asValue, unbounded } from './typed.js';
import { appliedOf } from './values.js';

type Lower = (command: Command, context: Context) => Block;

/** The built-in commands that have no block. */
export const COMMANDS: ReadonlyMap<string, Lower> = new Map<string, Lower>([
  ['break', lowerJump],
  [
    'clear',
    withSubject('the name of a variable', (command, name, context) => [
      context.at(command).run(bee.clear, lowerName(name, context).expr),
    ]),
  ],
  ['continue', lowerJump],
  ['display', lowerVar],
  ['exit', (command, context) => [context.at(command).run(bee.exit)]],
  ['global', lowerContextLink],
  ['group', lowerGroup],
  ['include', withSubject('a path', lowerInclude)],
  ['link', lowerLink],
  ['parent', lowerContextLink],
  [
    'return',
    (command, context) => [
      ...context.enclosing.flatMap(({ after = [] }) => after).reverse(),
      { kind: 'Return', span: context.at(command).span },
    ],
  ],
  ['var', lowerVar],
  ['virtualpage', lowerVirtualPage],
  ...Array.from(PLATFORM.keys(), (name): [string, Lower] => [name, lowerPlatformCommand]),
]);

function withSubject(wanted: string, lower: (command: Command, subject: Attribute, context: Context) => Block): Lower {
  return (command, context) => {
    const subject = context.attributesOf(command)[command.name];
    return subject ? lower(command, subject, context) : context.fail(command, `"${command.name}" needs ${wanted}`);
  };
}

function lowerVar(command: Command, context: Context): Block {
  const at = context.at(command);
  const { var: name, display, value = display, conv } = context.attributesOf(command, 'value', 'conv');
  const { before, settle } = inWrittenOrder(command, [name, value, conv], context);
  const variable = name && settle(name, lowerName(name, context));
  if (value && !variable && !conv && !hasCast(value)) {
    const { expr } = settle(value, { expr: lowerOption(value, context) });
    return [...before(), at.write(unbounded(expr))];
  }
  let input: Input | undefined = value && settle(value, lowerValue(value, context));
  if (conv?.value) {
    const convAt = context.at(conv);
    let applied = appliedOf(convAt, conv.value, conv.isAbsolute, context);
    if (applied.name !== undefined && applied.argument) {
      const argument = settle(conv, { expr: applied.argument }).expr;
      const start = `${applied.name}:`;
      applied = { ...applied, argument, whole: () => convAt.concat([start, argument]) };
    }
    if (!input) return variable ? [...before(), ...lowerInPlace(convAt, variable, applied, context)] : before();
    input = lowerConversion(convAt, input, applied, false, context);
  }
  if (!input) return before();
  return [...before(), variable ? lowerStore(at, variable, asValue(at, input)) : at.write(asText(at, input))];
}

/** A text that is made from the variable's own is handed over in parts, so that only the new ones need a search for macros. */
function lowerStore(at: Builder, variable: Variable, value: Expr): Stmt {
  const text = unbounded(value);
  const parts = text.kind === 'Concat' ? text.parts : [];
  const position = parts.findIndex((part) => mayRead(part, variable));
  const own = parts[position];
  if (!own) return at.run(bee.set, variable.expr, text, needsPlace(variable, text) ? at.place() : undefined);
  const sides = [parts.slice(0, position), parts.slice(position + 1)];
  const [before = [], after = []] = sides.map((side) => (side.length > 0 ? [at.concat(side)] : []));
  return at.run(bee.setJoined, variable.expr, ...before, own, ...after);
}

/** An array can pass a limit. A value that reads anything has told the page its place already. */
function needsPlace({ expr }: Variable, value: Expr): boolean {
  const isPlain = expr.kind === 'Literal' && value.kind === 'Literal';
  return (
    !isPlain &&
    !someNode([value], (node) => node.kind === 'Call' && node.callee.parameters.some(({ name }) => name === 'place'))
  );
}

/** By the bare name alone, since a wrong guess costs only time. */
function mayRead(part: Expr, { expr }: Variable): boolean {
  const nameIn = (node: Expr | undefined): string | undefined =>
    node && (node.kind === 'Call' && node.callee === bee.ref ? nameIn(node.args[1]) : literalText(node));
  if (part.kind !== 'Call' || ![bee.get, bee.getField, bee.getElement].includes(part.callee)) return false;
  return nameIn(part.args[0]) === nameIn(expr);
}

function lowerLink(command: Command, context: Context): Block {
  const { link, var: alias = link, value: original } = context.attributesOf(command, 'var', 'value');
  if (!alias || !original) return context.fail(command, '"link" needs two names, as in link a = b');
  return [context.at(command).run(bee.link, lowerName(alias, context).expr, lowerName(original, context).expr)];
}

function lowerContextLink(command: Command, context: Context): Block {
  const name = context.attributesOf(command)[command.name];
  return [
    context
      .at(command)
      .run(command.name === 'global' ? bee.linkGlobal : bee.linkParent, name && lowerName(name, context).expr),
  ];
}

function lowerGroup(command: Command, context: Context): Block {
  const at = context.at(command);
  const {
    group: source,
    delim,
    matrix,
    result,
    inverse,
  } = context.attributesOf(command, 'delim', 'matrix', 'result', 'inverse');
  if (!source) return context.fail(command, '"group" needs the name of a variable');
  const options = [delim, matrix, result, inverse].map((option): Expr | string =>
    option ? lowerOption(option, context) : '',
  );
  return [at.run(bee.group, asValue(at, lowerSource(source, context)), ...options)];
}

/** It acts through the inventory, when the site is compiled. */
function lowerVirtualPage(command: Command, context: Context): Block {
  const { virtualpage: prefix } = context.attributesOf(command);
  return !prefix || /^\/[^{]*$/.test(prefix.value)
    ? []
    : context.fail(prefix, '"virtualpage" takes a path that starts with "/", and has no values in it');
}

function lowerInclude(command: Command, path: Attribute, context: Context): Block {
  const { site, limits } = context.options;
  const waits = context.inventory.waits('include');
  const rule: IncludeRule = {
    lookUp: waits ? bee.includePathWaiting : bee.includePath,
    enter: waits ? bee.includeWaiting : bee.include,
    maxDepth: limits.includeDepth ?? DEFAULT_INCLUDE_DEPTH,
    resolve(from, written) {
      const outcome = site && resolveInclude(site.files, from, written);
      return outcome && ('code' in outcome || site.canLink(outcome.path)) ? outcome : undefined;
    },
    review: (outcome) => ('code' in outcome ? outcome : undefined),
  };
  return [context.at(command).include(rule, lowerOption(path, context), [])];
}

function lowerJump(command: Command, context: Context): Block {
  const isBreak = command.name === 'break';
  context.attributesOf(command);
  const target = context.enclosing.findLast(({ continueLabel }) => isBreak || continueLabel !== undefined);
  if (!target)
    return context.fail(command, `this "${command.name}" is not inside a loop${isBreak ? ' or a switch' : ''}`);
  const label = isBreak ? target.breakLabel : target.continueLabel;
  return [
    {
      kind: 'Jump',
      how: isBreak || label ? 'break' : 'continue',
      label: label || undefined,
      span: context.at(command).span,
    },
  ];
}
