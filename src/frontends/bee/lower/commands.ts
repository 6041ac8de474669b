import type { IncludeRule } from '../../../ir/includes.js';
import type { Block, Place } from '../../../ir/nodes.js';
import { resolveInclude } from '../../../runtime/bee/flow/includes.js';
import { DEFAULT_INCLUDE_DEPTH } from '../../../runtime/bee/limits.js';
import { folderOf } from '../../../text/urls.js';
import { bee } from '../../bee.generated.js';
import type { Attribute, Command } from '../syntax/ast.js';
import { lowerName, lowerOption, lowerSource, lowerValue } from './attributes.js';
import type { Context } from './context.js';
import { lowerConversion, lowerInPlace } from './conversions.js';
import { inWrittenOrder } from './order.js';
import { PLATFORM, lowerPlatformCommand } from './platform.js';
import { groupNamedBy, reaching } from './reach.js';
import { type Input, isAllText, asText, asValue, mayBeArray } from './typed.js';
import { appliedOf } from './values.js';

type Lower = (command: Command, context: Context) => Block;

/** The built-in commands that have no block. */
export const COMMANDS: ReadonlyMap<string, Lower> = new Map<string, Lower>([
  ['break', lowerJump],
  [
    'clear',
    withSubject('the name of a variable', (command, name, context) => [
      { kind: 'ClearVariable', variable: lowerName(name, context), span: context.at(command).span },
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
  ['return', (command, context) => [context.at(command).return()]],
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
  const variable = name && (settle(name, lowerName(name, context)) as Place);
  // A local shows no type, so what goes into one is a value of the kind that its user needs.
  const settleValue = (attribute: Attribute): Input => {
    const lowered = lowerValue(attribute, context);
    const settled = settle(attribute, lowered);
    return settled.kind === 'Local' && mayBeArray(lowered) ? at.call(bee.copyOf, settled) : settled;
  };
  let input = value && settleValue(value);
  if (conv?.value) {
    const convAt = context.at(conv);
    let applied = appliedOf(convAt, conv.value, conv.isAbsolute, context);
    if (applied.name.kind === 'Literal' && applied.argument)
      applied = { ...applied, argument: settle(conv, applied.argument) };
    if (!input) return variable ? [...before(), ...lowerInPlace(convAt, variable, applied, context)] : before();
    input = lowerConversion(convAt, input, applied, false, context);
  }
  if (!input) return before();
  return [...before(), variable ? at.set(variable, asValue(at, input)) : at.write(asText(at, input))];
}

function lowerLink(command: Command, context: Context): Block {
  const { link, var: name = link, value } = context.attributesOf(command, 'var', 'value');
  if (!name || !value) return context.fail(command, '"link" needs two names, as in link a = b');
  const [alias, original] = [lowerName(name, context), lowerName(value, context)];
  return [{ kind: 'Alias', scope: 'own', alias, original, span: context.at(command).span }];
}

function lowerContextLink(command: Command, context: Context): Block {
  const name = context.attributesOf(command)[command.name];
  const alias = name && lowerName(name, context);
  return [
    { kind: 'Alias', scope: command.name === 'global' ? 'top' : 'caller', alias, span: context.at(command).span },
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
  const options = [delim, matrix, result, inverse].map((option) =>
    option ? lowerOption(option, context) : at.literal(''),
  );
  const call = at.call(bee.group, asValue(at, lowerSource(source, context)), ...options);
  return [at.do(reaching(at, call, [groupNamedBy(options[1], 'matrix'), groupNamedBy(options[2], 'result')]))];
}

/** It acts when the site is compiled. */
function lowerVirtualPage(command: Command, context: Context): Block {
  const { virtualpage: prefix } = context.attributesOf(command);
  if (prefix && !/^\/[^{]*$/.test(prefix.value))
    return context.fail(prefix, '"virtualpage" takes a path that starts with "/", and has no values in it');
  context.virtualPaths.push(prefix?.value ?? folderOf(context.source.path));
  return [];
}

function lowerInclude(command: Command, path: Attribute, context: Context): Block {
  const { site, limits } = context.options;
  const rule: IncludeRule = {
    lookUp: bee.includePath,
    enter: bee.include,
    canFollow: isAllText,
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
