// The classes of the system: the form, the request, the session, the scheme, and what the commands report.
import { Builder, literalText } from '../../../../ir/builder.js';
import { PAGE } from '../../../../ir/locals.js';
import type { Expr, GetVariable, Place, Variable } from '../../../../ir/nodes.js';
import { bee } from '../../../bee.generated.js';
import {
  ANY_DATA,
  AT,
  BLANK,
  INTEGER,
  type Kind,
  MACRO,
  NUMBER,
  OTHER,
  PUNCTUATION,
  WORD,
  isOnly,
  DATA,
} from '../model/kinds.js';
import { callOf } from '../model/markers.js';
import type { Slot } from '../model/slots.js';
import type { Meaning } from '../model/variables.js';
import { Obstacle } from '../obstacles.js';
import { asArgument, asNumber, asText } from './coercions.js';
import { keyOf, readArray } from './places.js';
import { type Value, type Writer, elementOf, onPage } from './writer.js';

type System = Extract<Meaning, { is: 'system' }>;

/** The variables of `sys`, by the page's own names for them. */
const SYS: ReadonlyMap<string, Omit<Value, 'expr'> & { readonly member: string }> = new Map(
  Object.entries({
    time: { member: 'time', holding: 'number', kind: INTEGER },
    self: { member: 'self', holding: 'text', kind: ANY_DATA },
    token: { member: 'token', holding: 'text', kind: BLANK | WORD | NUMBER },
    form: { member: 'allFields', holding: 'dict', kind: ANY_DATA, keys: ANY_DATA },
    client: { member: 'client', holding: 'dict', kind: ANY_DATA, keys: WORD },
    auth: { member: 'user', holding: 'dict', kind: ANY_DATA | WORD | INTEGER, keys: ANY_DATA | WORD },
  } as const),
);

/** The editor reads these as the author's own text. */
const READ_BY_COMMANDS = /^(Allow(View|Edit)|TextEdit|(Image|Link)(Dir|File|Root))$/;
const REPORTING = /^(database|login|logout|mailto|upload|text)$/;

export function readSystem({ group, name }: System, node: GetVariable, writer: Writer): Value {
  const at = new Builder(node.span);
  const { variable, as } = node;
  const key = variable.kind === 'Variable' && variable.key ? (literalText(variable.key) ?? '?') : undefined;
  const isText = key === undefined && as !== 'whole';
  const fromArray = (expr: Expr, kind: Kind, keys: Kind): Value =>
    readArray({ expr, holding: 'dict', kind, keys }, node, writer);
  if (group === 'form' && variable.kind === 'ComputedName' && !variable.key && as !== 'whole')
    return named(at.member(at.local(PAGE), 'form'), ANY_DATA, node, writer);
  if (variable.kind !== 'Variable' || name === '') throw new Obstacle('computedName', node);
  if (group === 'form' && !isText)
    return fromArray(onPage(at, 'formArray', [name], ['state']), ANY_DATA, ANY_DATA | INTEGER);
  if (group === 'form') return named(at.member(at.local(PAGE), 'form'), ANY_DATA, node, writer);
  if (isStored(group, name)) {
    const { kind, keys } = storedSlot(group, name, writer);
    const all = kind | writer.storedKindOf(group);
    if (isText) return named(at.member(storeOf(at, group), 'values'), all, node, writer);
    const array = {
      expr: at.method(storeOf(at, group), 'array', [name], ['state']),
      holding: 'dict',
      kind: all,
      keys: keys | writer.storedKindOf(group),
      isShared: true,
    } as const;
    return readArray(array, node, writer);
  }
  if (group === 'sys' && name === 'urlshown' && key === 'pathpage' && as !== 'defined')
    return { expr: at.member(at.local(PAGE), 'self'), holding: 'text', kind: ANY_DATA };
  const known = group === 'sys' ? SYS.get(name) : undefined;
  if (known?.holding === 'dict') {
    const mayBeAddress = name === 'auth' && (key === '?' || key === undefined || key.toLowerCase() === 'loginname');
    return fromArray(
      at.member(at.local(PAGE), known.member),
      known.kind | (mayBeAddress ? OTHER | AT : 0),
      known.keys ?? 0,
    );
  }
  if (known && key === undefined && as !== 'defined')
    return { ...known, expr: at.member(at.local(PAGE), known.member) };
  if (group === 'result' && REPORTING.test(name))
    return fromArray(onPage(at, 'resultOf', [name], ['state']), ANY_DATA | OTHER | AT, WORD);
  if ((group === 'status' || group === 'message') && REPORTING.test(name) && key === undefined && as !== 'defined')
    return {
      expr: onPage(at, `${group}Of`, [name], ['state']),
      holding: 'text',
      kind: group === 'status' ? BLANK | INTEGER : ANY_DATA,
    };
  throw new Obstacle('system', node);
}

export function storeSystem({ group, name }: System, place: Place, node: Expr, writer: Writer): Value {
  const at = new Builder(place.span);
  if (!isStored(group, name) || READ_BY_COMMANDS.test(name) || place.kind !== 'Variable')
    throw new Obstacle('system', place);
  const [slot, store] = [storedSlot(group, name, writer), storeOf(at, group)];
  const array: Value = { expr: at.method(store, 'array', [name], ['state']), holding: 'dict', kind: slot.kind };
  const key = keyOf(place, array, writer);
  const amount = amountAdded(node, place, writer);
  const value = writer.value(node);
  const kinds = writer.model.elementKind(value.kind) | (key?.kind ?? 0) | (value.keys ?? 0);
  if (kinds & MACRO) throw new Obstacle('macro', place);
  // What plain code stores is data, whoever wrote it.
  if (writer.sharesStore && (kinds & PUNCTUATION || !isOnly(kinds, BLANK | DATA | INTEGER | NUMBER | WORD)))
    throw new Obstacle('sharedStore', place);
  writer.model.learn(slot, value.kind, key?.kind ?? value.keys ?? BLANK);
  if (amount)
    return {
      expr: at.method(store, 'add', [name, amount, ...(key ? [asText(key).expr] : [])], ['acts']),
      holding: 'text',
      kind: NUMBER,
    };
  if (!key && value.holding === 'dict')
    return { ...value, expr: at.method(store, 'setArray', [name, value.expr], ['acts']) };
  const target = key ? elementOf(at, array.expr, key.expr) : elementOf(at, at.member(store, 'values'), name);
  return { ...asText(value), expr: at.put(target, asText(value).expr) };
}

export function clearSystem({ group, name }: System, place: Place, writer: Writer): Expr {
  const at = new Builder(place.span);
  if (!isStored(group, name) || place.kind !== 'Variable') throw new Obstacle('system', place);
  const store = storeOf(at, group);
  if (name === '') return at.method(store, 'clear', [], ['acts']);
  const array: Value = { expr: at.method(store, 'array', [name], ['state']), holding: 'dict', kind: 0 };
  const key = keyOf(place, array, writer);
  return {
    kind: 'Delete',
    target: key ? elementOf(at, array.expr, key.expr) : elementOf(at, at.member(store, 'values'), name),
    span: at.span,
  };
}

function named(record: Expr, kind: Kind, { variable, as, span }: GetVariable, writer: Writer): Value {
  const at = new Builder(span);
  const name =
    variable.kind === 'ComputedName'
      ? asText(writer.value(variable.name)).expr
      : writer.decode((variable as Variable).name);
  if (as === 'defined') return { expr: at.binary(name, 'in', record), holding: 'flag', kind: INTEGER };
  return { expr: elementOf(at, record, name), holding: 'text', kind: kind | BLANK };
}

/** What a counter adds, which the store must know so that no other request's count is lost. */
function amountAdded(node: Expr, place: Place, writer: Writer): Expr | undefined {
  const call = callOf(node, bee.increment, bee.increase, bee.decrement, bee.decrease);
  if (!call) return undefined;
  const at = new Builder(place.span);
  const amount = writer.value(call.args[1] ?? at.literal('1'));
  if (call.callee === bee.increment || call.callee === bee.increase) return asArgument(amount);
  const number = asNumber(amount);
  return number.kind === 'Literal'
    ? at.literal(-Number(number.value))
    : { kind: 'Negate', operand: number, span: at.span };
}

function isStored(group: string, name: string): boolean {
  return (group === 'session' && name !== 'database') || (group === 'scheme' && !name.includes('&'));
}

function storeOf(at: Builder, group: string): Expr {
  return at.member(at.local(PAGE), group);
}

function storedSlot(group: string, name: string, { model }: Writer): Slot {
  return model.gathered(`stored ${group}%${name}`);
}
