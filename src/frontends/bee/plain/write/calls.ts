// Calls of the site's functions, and includes. Both pass what the callee reads, and take back what it sets.
import { Builder, awaited, literalText } from '../../../../ir/builder.js';
import { OTHER_CODE } from '../../../../ir/effects.js';
import { PAGE } from '../../../../ir/locals.js';
import type { Apply, Block, Dispatch, Expr, Include } from '../../../../ir/nodes.js';
import type { Unit } from '../../../../ir/program.js';
import { bee } from '../../../bee.generated.js';
import { BLANK } from '../model/kinds.js';
import { callOf } from '../model/markers.js';
import type { Model } from '../model/model.js';
import { isQuiet } from '../model/places.js';
import { BY_REFERENCE } from '../model/scopes.js';
import { calleeOf, publishedBy, referenceIn } from '../model/shapes.js';
import type { Slot } from '../model/slots.js';
import { Obstacle } from '../obstacles.js';
import { startOf } from './coercions.js';
import { classNameOf, functionNameOf } from './names.js';
import { type Signature, signatureOf } from './signatures.js';
import { converted, heldIn, valueIn } from './slots.js';
import type { Value, Writer } from './writer.js';

/** A function as a conversion. */
export function conversionCall(node: Dispatch, writer: Writer): Value {
  const { model } = writer;
  const at = new Builder(node.span);
  const callee = calleeOf(model.program, node);
  const signature = signatureOf(callee, model);
  // As a database object's conversion, it runs long after this.
  if (signature.outputs.length > 0 || (writer.temporaries.has('value') && signature.inputs.length > 0))
    throw new Obstacle('order', node);
  const call = applied(node, callee, signature, writer);
  const result = signature.results.find(({ name }) => name === 'result');
  if (!result) throw new Obstacle('order', node);
  return { ...valueIn(result.slot, signature.returnsObject ? at.member(call, 'result') : call), isShared: false };
}

export function commandCall(node: Dispatch, writer: Writer): Block {
  const { model } = writer;
  const at = new Builder(node.span);
  const callee = calleeOf(model.program, node);
  const signature = signatureOf(callee, model);
  const call = applied(node, callee, signature, writer);
  if (signature.role === 'constructor') {
    const object = model.variables.object((node.object && literalText(node.object)) ?? '', writer.unit);
    // BEE kept the fields of an object that was made again.
    if (model.liveness.maybeSetBefore(node).has(object.id)) throw new Obstacle('object', node);
    return [at.store(writer.localOf(object), call)];
  }
  const taken = signature.outputs.map(({ name, slot }) => ({ key: name, slot }));
  const cleared: Slot[] = [];
  for (const [published, own] of publishedBy(node, callee, model.variables)) {
    const result = signature.results.find(({ slot }) => slot === own?.slots.get(''));
    if (result) taken.push({ key: result.name, slot: joined(published.slots.get('') as Slot, result.slot, model) });
    else cleared.push(...published.slots.values());
  }
  for (const slot of cleared) model.learn(slot, BLANK);
  return [
    takenFrom(call, taken, signature, writer),
    ...cleared.map((slot) => at.store(writer.localOf(slot), startOf(at, slot))),
  ];
}

export function includeCall(node: Include, writer: Writer): Block {
  const { model } = writer;
  const at = new Builder(node.span);
  const callee = model.program.siteOf(node)?.callees[0] as Unit;
  const signature = signatureOf(callee, model);
  if (signature.isEmpty) return [];
  const inputs = signature.inputs.map(({ name, slot }) => [name, at.local(writer.localOf(slot))] as const);
  const call = at.apply(at.reference('default', callee.module.source.path), [
    ...(signature.takesPage ? [at.local(PAGE)] : []),
    ...(inputs[0] ? [at.fields(inputs)] : []),
  ]);
  const taken = signature.outputs.map(({ name, slot }) => ({ key: name, slot }));
  const live = model.liveness.liveAfter(node);
  return [
    takenFrom(
      signature.waits ? awaited(call) : call,
      taken.filter(({ slot }) => live.has(slot.id)),
      signature,
      writer,
    ),
  ];
}

function takenFrom(
  call: Expr,
  taken: readonly { key: string; slot: Slot }[],
  { returnsObject }: Signature,
  writer: Writer,
): Block[number] {
  const at = new Builder(call.span);
  const fields = taken.map(({ key, slot }) => ({ key, name: writer.localOf(slot) }));
  if (!fields[0]) return at.do(call);
  return returnsObject
    ? { kind: 'Destructure', how: 'assign', fields, value: call, span: at.span }
    : at.store(fields[0].name, call);
}

/** Makes two slots hold their values alike, since one is handed to the other as it is. Gives the first. */
function joined(slot: Slot, other: Slot, model: Model): Slot {
  for (const [one, two] of [
    [slot, other],
    [other, slot],
  ] as const) {
    model.learn(one, two.kind, two.keys);
    for (const trait of ['isTested', 'isTrusted', 'isString'] as const) if (two[trait]) model.mark(one, trait);
  }
  return slot;
}

function applied(node: Dispatch, callee: Unit, signature: Signature, writer: Writer): Apply {
  const at = new Builder(node.span);
  const given = argumentsOf(node, callee, signature, writer);
  const inputs = signature.inputs.map(({ name, slot }) => [name, at.local(writer.localOf(slot))] as const);
  const positional = signature.parameters.map(({ name }) => given.get(name) ?? at.literal(undefined));
  const named = [...(signature.isPositional ? [] : given), ...inputs];
  const args = [
    ...(signature.takesPage ? [at.local(PAGE)] : []),
    ...(signature.isPositional ? positional : []),
    ...(named[0] ? [at.fields(named)] : []),
  ];
  const { path } = callee.module.source;
  const name = callee.definition?.name ?? '';
  const effects = signature.isQuiet ? (['state'] as const) : OTHER_CODE;
  if (signature.role === 'constructor') return at.new(at.reference(classNameOf(name), path), args);
  const object = node.object && literalText(node.object);
  const self: Expr =
    object && object !== 'this'
      ? at.local(writer.localOf(writer.model.variables.object(object, writer.unit)))
      : { kind: 'This', span: at.span };
  const call = object
    ? at.method(self, signature.name, args)
    : at.apply(at.reference(functionNameOf(name), path), args, effects);
  return signature.waits ? awaited(call) : call;
}

/** By the names of the parameters. */
function argumentsOf(
  node: Dispatch,
  callee: Unit,
  { parameters, isQuiet: isCalleeQuiet }: Signature,
  writer: Writer,
): Map<string, Expr> {
  const { model, unit } = writer;
  const given = new Map<string, Expr>();
  const areQuiet = node.args.every(([, each]) => isQuiet(each));
  for (const [key, written] of node.args) {
    const value = (areQuiet && callOf(written, bee.copyOf)?.args[0]) || written;
    const { name = '', slot } = parameters.find((each) => each.key === key) ?? {};
    if ((!slot || given.has(name)) && !areQuiet) throw new Obstacle('order', value);
    if (!slot) continue;
    if (!model.variables.find(BY_REFERENCE, key, callee)) {
      // A callee that changes nothing needs no copy.
      given.set(name, heldIn(slot, value, writer, isCalleeQuiet || !signatureOf(callee, model).changesArrays));
      continue;
    }
    const meaning = model.variables.meaningOf(referenceIn(value, node), unit);
    const own = meaning.is === 'variable' ? meaning.variable.slots.get('') : undefined;
    if (!own) throw new Obstacle('computedName', value);
    given.set(name, new Builder(value.span).local(writer.localOf(joined(own, slot, model))));
  }
  for (const { name, key, slot, default: value } of parameters) {
    if (given.has(name)) continue;
    if (model.variables.find(BY_REFERENCE, key, callee)) throw new Obstacle('computedName', node);
    if (value) converted(slot, writer.value(value), writer);
    else model.learn(slot, BLANK);
  }
  return given;
}
