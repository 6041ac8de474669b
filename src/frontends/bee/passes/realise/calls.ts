import { Builder, literalText } from '../../../../ir/builder.js';
import type { Builtin } from '../../../../ir/builtin.js';
import type { Block, Call, Define, Dispatch, Expr, Stmt } from '../../../../ir/nodes.js';
import { named } from '../../../../ir/types.js';
import { commandKey } from '../../../../runtime/bee/values/names.js';
import { bee } from '../../../bee.generated.js';
import { CONVERSIONS, CONVERSION_OF } from '../../built-ins.js';
import { awaiting } from '../resolve-calls.js';
import { hasPosition, withPosition } from './positions.js';
import type { Realiser } from './realiser.js';
import { setsPosition } from './variables.js';

/** A conversion that can fail must be told where it stands. */
export function realiseCall(node: Call, realiser: Realiser): Expr {
  const at = new Builder(node.span);
  const { callee } = node;
  const [input, ...rest] = node.args.map(realiser.expr);
  if (!input) return node;
  const mayFail =
    CONVERSION_OF.has(callee) && callee.effects.some((effect) => effect === 'throws' || effect === 'acts');
  const needsPosition =
    callee === bee.convert || (callee === bee.array && !hasPosition(input)) || (mayFail && !setsPosition(input));
  return at.call(callee, needsPosition ? withPosition(at, input) : input, ...rest);
}

export function realiseDefinition({ name, procedure, defaults, verbatim, span }: Define, realiser: Realiser): Stmt {
  const at = new Builder(span);
  const args = at.local('args');
  const body = defaults.map(([key, value]) =>
    at.if(at.call(bee.lacks, args, key), [at.run(bee.supply, args, key, value)]),
  );
  const parameters = [{ name: args.name, type: named('Arguments', bee.lacks.module) }];
  const supplier =
    body[0] && at.reference(realiser.addProcedure({ ...at.procedure(`${name} defaults`, body), parameters }));
  return at.run(bee.define, name, at.reference(procedure), supplier, ...verbatim);
}

/** A call as a statement. One whose procedure is known calls that directly. */
export function realiseCommand(node: Dispatch, realiser: Realiser): Block {
  const at = new Builder(node.span);
  if (node.procedure === undefined) return [at.do(realiseDispatch(node, realiser))];
  return [
    at.run(bee.enterFunction, node.name, at.place(), ...pairsOf(node, realiser)),
    at.do(at.invoke(node.procedure)),
    at.run(bee.leaveFunction),
  ];
}

export function realiseDispatch(node: Dispatch, realiser: Realiser): Expr {
  const at = new Builder(node.span);
  const { form, waits } = node;
  const awaited = (builtin: Builtin): Builtin => (waits ? awaiting(builtin) : builtin);
  const [name, object] = [realiser.expr(node.name), node.object && realiser.expr(node.object)];
  if (form === 'tag') return at.call(awaited(bee.callComputed), name, at.place(), ...pairsOf(node, realiser));
  if (object) return at.call(awaited(bee.callMethod), object, name, at.place(), ...pairsOf(node, realiser));
  if (form === 'command') return at.call(awaited(bee.call), name, at.place(), ...pairsOf(node, realiser));
  const [input, argument] = node.args.map(([, value]) => realiser.expr(value));
  const args = [
    input,
    at.concat([name, ...(argument ? [':', argument] : [])]),
    at.place(),
    descriptorOf(at, literalText(name)),
  ];
  if (form === 'in place') return at.call(awaited(bee.convertInPlace), ...args);
  return at.call(waits ? bee.convertOrWait : bee.convertByName, ...args, form === 'braces' || undefined);
}

/** For a conversion that is found by its name at run time: the built-in that it falls back to, if there is one. */
export function descriptorOf(at: Builder, name = ''): Expr | undefined {
  const known = CONVERSIONS.get(commandKey(name));
  return known && at.call(known.descriptor);
}

function pairsOf({ args }: Dispatch, realiser: Realiser): (string | Expr)[] {
  return args.flatMap(([name, value]) => [name, realiser.expr(value)]);
}
