import type { Block, Expr, Procedure } from '../../../ir/nodes.js';
import { foldName } from '../../../runtime/bee/values/names.js';
import { unknownCommand } from '../../../runtime/bee/problems.js';
import { named } from '../../../ir/types.js';
import { bee } from '../../bee.generated.js';
import type { Attribute, Body, Command } from '../syntax/ast.js';
import { lowerAbsolute, lowerOption, lowerValue } from './attributes.js';
import { COMMANDS } from './commands.js';
import { lowerComputedTag } from './computed-tag.js';
import type { Context } from './context.js';
import { builtInRedefined } from '../diagnostics.js';
import { functionNameOf } from '../facts.js';
import { LOST_COMMANDS } from './platform.js';
import { asValue } from './typed.js';
import { lowerPassingText } from './values.js';

const BLOCK_COMMANDS = 'access case default else elseif for foreach function hide if show switch while'.split(' ');

/** Adds a function's procedures to the module, and gives the code that defines it. */
export function lowerFunction({ head }: Body, lowerBody: () => Block, context: Context): Block {
  const at = context.at(head);
  const name = functionNameOf(head);
  const body = context.body(at, lowerBody);
  if (!name) return context.fail(head, 'a function needs a name of letters, digits and "_"');
  if (COMMANDS.has(name) || BLOCK_COMMANDS.includes(name)) context.note(at, builtInRedefined(name));

  const defaults = head.attributes.filter((attribute) => attribute.name !== '' && attribute.name !== 'function');
  const supplyDefaults = context.body(at, () =>
    [...new Map(defaults.map((each) => [each.name, each])).values()].map((each) =>
      at.if(at.call(bee.lacks, at.local('args'), each.name), [
        at.run(bee.supply, at.local('args'), each.name, asValue(at, lowerValue(each, context))),
      ]),
    ),
  );
  const add = (wish: string, statements: Block, parameters: Procedure['parameters'] = []): Expr => {
    const unique = context.procedures.has(wish) ? `${wish} ${context.procedures.size + 1}` : wish;
    context.procedures.set(unique, { ...at.procedure(unique, statements), parameters });
    return at.reference(unique);
  };
  const procedures = [
    add(name, body),
    defaults.length > 0
      ? add(`${name} defaults`, supplyDefaults, [{ name: 'args', type: named('Arguments', bee.lacks.module) }])
      : undefined,
  ];
  return [
    at.run(
      bee.define,
      name,
      ...procedures,
      ...defaults.filter(({ isAbsolute }) => isAbsolute).map((each) => each.name),
    ),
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
  const object = command.object === null ? special('this') : lowerPassingText(at, command.object, context);
  const tag = name === '' ? at.concat([...(object ? [object, '%'] : []), special('tag')]) : undefined;
  if (!object && !tag) warnIfUnknown(command, context);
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
      input.type === 'variable' &&
      attributes.slice(attributes.indexOf(attribute) + 1).some((later) => later.value.includes('{'));
    const value = mayChange ? at.call(bee.copyOf, asValue(at, input)) : asValue(context.at(attribute), input);
    if (value.kind === 'Literal' || !context.inventory.absolutes.has(key)) return value;
    return at.choice(at.call(bee.takesAbsolute, callee, key), lowerAbsolute(attribute, context), value);
  };
  const pairs = attributes
    .filter((each) => each.name !== 'this' && each.name !== 'tag')
    .flatMap((each) => [each.name || foldName(name), valueOf(each, each.name || foldName(name))]);
  const waits = context.inventory.waits(tag || object ? undefined : name);
  if (tag) return [at.run(waits ? bee.callComputedWaiting : bee.callComputed, tag, at.place(), ...pairs)];
  if (object) return [at.run(waits ? bee.callMethodWaiting : bee.callMethod, object, name, at.place(), ...pairs)];
  return [at.run(waits ? bee.callWaiting : bee.call, name, at.place(), ...pairs)];
}

function warnIfUnknown(command: Command, context: Context): void {
  const { name } = command;
  if (context.inventory.functions.has(name) || context.options.bee?.extensions?.commands.has(name)) return;
  const at = context.at(command);
  if (LOST_COMMANDS.includes(name)) {
    context.note(at, {
      ...unknownCommand(name),
      severity: 'warning',
      hint: "BEE had this command, but only its name survives. The site's module can supply it.",
    });
  } else {
    context.warnOfUnknown(
      at,
      unknownCommand(name),
      name,
      [...COMMANDS.keys(), ...BLOCK_COMMANDS],
      "Define a function of that name, or supply it from the site's module.",
    );
  }
}
