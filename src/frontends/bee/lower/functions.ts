import type { Block, Dispatch, Expr } from '../../../ir/nodes.js';
import { commandKey, foldName } from '../../../runtime/bee/values/names.js';
import { bee } from '../../bee.generated.js';
import { builtInRedefined } from '../diagnostics.js';
import type { Attribute, Body, Command } from '../syntax/ast.js';
import { lowerOption, lowerValue } from './attributes.js';
import { COMMANDS } from './commands.js';
import { lowerComputedTag } from './computed-tag.js';
import type { Context } from './context.js';
import { asValue, isPlace } from './typed.js';
import { lowerText } from './values.js';

const BLOCK_COMMANDS = 'access case default else elseif for foreach function hide if show switch while'.split(' ');

export const COMMAND_NAMES: readonly string[] = [...COMMANDS.keys(), ...BLOCK_COMMANDS];

/** Adds a function's procedure to the module, and gives the code that defines it. */
export function lowerFunction({ head }: Body, lowerBody: () => Block, context: Context): Block {
  const at = context.at(head);
  const name = functionNameOf(head);
  const body = context.body(at, lowerBody);
  if (!name) return context.fail(head, 'a function needs a name of letters, digits and "_"');
  if (COMMAND_NAMES.includes(name)) context.note(at, builtInRedefined(name));

  const defaults = head.attributes.filter((attribute) => attribute.name !== '' && attribute.name !== 'function');
  const procedure = context.procedures.has(name) ? `${name} ${context.procedures.size + 1}` : name;
  context.procedures.set(procedure, at.procedure(procedure, body));
  const lastOfEach = new Map(defaults.map((each) => [each.name, each]));
  return [
    {
      kind: 'Define',
      name,
      procedure,
      defaults: Array.from(lastOfEach, ([key, each]) => [key, asValue(at, lowerValue(each, context))]),
      verbatim: defaults.filter(({ isAbsolute }) => isAbsolute).map((each) => each.name),
      span: at.span,
    },
  ];
}

/** A command that is not built in. Which function it runs is known only then, as the latest definition wins. */
export function lowerCall(command: Command, context: Context): Block {
  const at = context.at(command);
  const { name, attributes } = command;
  const special = (wanted: string): Expr | undefined => {
    const attribute = attributes.findLast((each) => each.name === wanted);
    return attribute && lowerOption(attribute, context);
  };
  const object = command.object === null ? special('this') : lowerText(at, command.object, context);
  const tag = name === '' ? at.concat([...(object ? [object, '%'] : []), special('tag')]) : undefined;
  const lowerWith = (named: Expr | undefined): Block => callOf(command, object, named, context);
  return tag && !object ? lowerComputedTag(command, tag, lowerWith, context) : lowerWith(tag);
}

function callOf(command: Command, object: Expr | undefined, tag: Expr | undefined, context: Context): Block {
  const at = context.at(command);
  const { name, attributes } = command;
  const callee = tag ? at.call(bee.calleeOf, tag) : object ? at.call(bee.methodOf, object, name) : name;
  const valueOf = (attribute: Attribute, key: string): Expr => {
    const input = lowerValue(attribute, context);
    const mayChange =
      isPlace(input) && attributes.slice(attributes.indexOf(attribute) + 1).some((later) => later.value.includes('{'));
    const value = mayChange ? at.call(bee.copyOf, asValue(at, input)) : asValue(context.at(attribute), input);
    if (value.kind === 'Literal' || !context.overrides.verbatim.has(key)) return value;
    return at.choice(at.call(bee.takesAbsolute, callee, key), attribute.value, value);
  };
  const args = attributes
    .filter((each) => each.name !== 'this' && each.name !== 'tag')
    .map((each) => [each.name || foldName(name), valueOf(each, each.name || foldName(name))] as const);
  const how = tag ? { name: tag, form: 'tag' } : { name: at.literal(name), object, form: 'command' };
  return [at.do({ kind: 'Dispatch', ...how, args, span: at.span } satisfies Dispatch)];
}

function functionNameOf({ attributes }: Command): string | undefined {
  const written = attributes.findLast(({ name }) => name === '' || name === 'function')?.value;
  return written !== undefined && /^[A-Za-z_]\w*$/.test(written) ? commandKey(written) : undefined;
}
