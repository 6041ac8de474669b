import { Builder, literalText } from '../../../../ir/builder.js';
import { hasMarks } from '../../../../text/marks.js';
import type { After, Call, Expr, GetVariable, Place, SetVariable } from '../../../../ir/nodes.js';
import { GLOBAL } from '../../../../ir/types.js';
import { passLimit } from '../../../../runtime/bee/flow/loops.js';
import { bee } from '../../../bee.generated.js';
import { CONVERSION_OF } from '../../built-ins.js';
import { isPlace } from '../../lower/typed.js';
import {
  ANY_DATA,
  AT,
  BLANK,
  COMMA,
  DATA,
  EQUALS,
  INTEGER,
  type Kind,
  MACRO,
  NUMBER,
  OTHER,
  WORD,
  isOnly,
  joinedKind,
  kindOfText,
} from '../model/kinds.js';
import { FITS, GROUPED, PART, SINGLE } from '../model/markers.js';
import { Obstacle } from '../obstacles.js';
import { conversionCall } from './calls.js';
import { asArgument, asArray, asNumber, asPart, asText } from './coercions.js';
import { commandOf } from './commands.js';
import { arrayOf, conversionOf } from './conversions.js';
import { nextRecord, readSetting, storeSetting } from './database.js';
import { expressionOf } from './expressions.js';
import { keyOf, readOwn, storeOwn } from './places.js';
import { readSystem, storeSystem } from './system.js';
import { Terms } from './terms.js';
import { type Value, type Writer, helper, onPage } from './writer.js';

/** What a value must not hold, for each role that it can have in a text that BEE read at run time. */
const MISFITS: Readonly<Record<string, Kind>> = {
  key: EQUALS,
  assigned: EQUALS,
  name: BLANK | NUMBER | OTHER,
  'part of a name': NUMBER | OTHER,
  piece: COMMA | AT,
  filled: AT,
};

export function valueOf(node: Expr, writer: Writer): Value {
  const at = new Builder(node.span);
  switch (node.kind) {
    case 'Literal':
      if (typeof node.value !== 'string')
        return { expr: node, holding: typeof node.value === 'boolean' ? 'flag' : 'number', kind: INTEGER };
      // Only the exact form can tell the second byte of such a character from punctuation.
      if (hasMarks(node.value)) throw new Obstacle('charset', node);
      return { expr: at.literal(writer.decode(node.value)), holding: 'text', kind: kindOfText(node.value) };
    case 'Concat': {
      const parts = node.parts.map(writer.value);
      return {
        expr: at.concat(parts.map(asPart)),
        holding: 'text',
        kind: parts.reduce((kind, part) => joinedKind(kind, asText(part).kind), BLANK),
      };
    }
    case 'GetVariable':
      return read(node, writer);
    case 'Expand': {
      const value = writer.value(node.text);
      if (value.kind & MACRO) throw new Obstacle('macro', node);
      return value;
    }
    case 'Evaluate':
      return expressionOf(node, writer);
    case 'After':
      return afterOf(node, writer);
    case 'Dispatch':
      return conversionCall(node, writer);
    case 'Call':
      return resultOf(node, writer);
    case 'Local':
      return { ...(writer.temporaries.get(node.name) as Value), expr: node };
    case 'Assign': {
      const value = writer.value(node.value);
      writer.temporaries.set(node.name, value);
      return { ...value, expr: at.assign(node.name, value.expr) };
    }
    case 'Not':
      return { expr: at.opposite(writer.value(node.operand).expr), holding: 'flag', kind: INTEGER };
    case 'Binary':
      return {
        ...writer.value(node.left),
        expr: at.binary(writer.value(node.left).expr, node.operator, writer.value(node.right).expr),
      };
    case 'Choice': {
      const [test, yes, no] = [
        writer.value(node.test),
        asText(writer.value(node.whenTrue)),
        asText(writer.value(node.whenFalse)),
      ];
      return { expr: at.choice(test.expr, yes.expr, no.expr), holding: 'text', kind: yes.kind | no.kind };
    }
    default:
      throw new Obstacle('setting', node);
  }
}

/** An assignment, which gives what it stored. */
export function store(node: SetVariable, writer: Writer): Value {
  const { model, unit } = writer;
  const { variable, value } = node;
  const meaning = model.variables.meaningOf(variable, unit);
  if (meaning.is === 'system') return storeSystem(meaning, variable, value, writer);
  if (meaning.is === 'setting') return storeSetting(meaning, variable, value, writer);
  return storeOwn(meaning, variable, value, writer, (source) => model.isLastUse(source, node, unit));
}

function read(node: GetVariable, writer: Writer): Value {
  const meaning = writer.model.variables.meaningOf(node.variable, writer.unit);
  if (meaning.is === 'system') return readSystem(meaning, node, writer);
  return meaning.is === 'setting' ? readSetting(meaning, node, writer) : readOwn(meaning, node, writer);
}

/** An assignment in braces, which then reads its variable. */
function afterOf({ body: [statement], value, span }: After, writer: Writer): Value {
  const inner = value.kind === 'Expand' ? value.text : value;
  if (statement?.kind !== 'SetVariable' || (inner.kind !== 'Literal' && inner.kind !== 'GetVariable'))
    throw new Obstacle('order', { span });
  const stored = store(statement, writer);
  if (value.kind === 'Expand' && stored.kind & MACRO) throw new Obstacle('macro', value);
  return { ...stored, slot: undefined };
}

function resultOf(call: Call, writer: Writer): Value {
  const at = new Builder(call.span);
  const { callee, args } = call;
  const conversion = CONVERSION_OF.get(callee);
  if (conversion) return conversionOf(call, conversion, writer);
  const first = (): Value => writer.value(args[0] as Expr);
  switch (callee) {
    case FITS: {
      const value = first();
      if (value.kind & (MISFITS[literalText(args[1] as Expr) ?? ''] ?? 0))
        throw new Obstacle(args[1] && literalText(args[1])?.endsWith('name') ? 'computedName' : 'punctuation', call);
      return value;
    }
    case SINGLE:
      if (first().holding === 'dict') throw new Obstacle('shape', call);
      return first();
    case bee.toText:
    case bee.copyOf:
    case bee.bytesOf:
    case bee.protectQuotes:
      return callee === bee.copyOf && first().holding === 'dict'
        ? { ...first(), expr: helper(at, 'copy', [first().expr], ['state']), isShared: false }
        : first();
    case bee.textOf:
      return first().holding === 'dict' ? asText(first()) : first();
    case bee.asArray:
      return asArray(first());
    case bee.temporary:
      return {
        expr: helper(at, 'dict', [at.fields([['', asArgument(first())]])], ['state']),
        holding: 'dict',
        kind: first().kind,
        keys: BLANK,
      };
    case bee.sizeOf:
      return {
        expr: helper(
          at,
          first().holding === 'dict' ? 'count' : 'strlen',
          [first().holding === 'dict' ? first().expr : asArgument(first())],
          ['state'],
        ),
        holding: 'number',
        kind: INTEGER,
      };
    case bee.array:
    case bee.writtenArray:
      return arrayOf(call, writer);
    case bee.keyOf:
      return keyAt(args[0] as Place, writer);
    case bee.fetchRecord:
      return nextRecord(call, writer);
    case bee.equals: {
      const [left, right] = args.map((arg) => ({ ...asText(writer.value(arg)), type: 'string' }) as const);
      return {
        expr: left && right ? new Terms(at, [], writer.decode).equality(left, right) : call,
        holding: 'flag',
        kind: INTEGER,
      };
    }
    case bee.passLimit:
      return { expr: limitOf(first(), at), holding: 'number', kind: INTEGER };
    case bee.hasAccess: {
      const level =
        args[1]?.kind === 'Literal' && args[1].value === undefined ? undefined : args[1] && writer.value(args[1]);
      if (level && level.expr.kind !== 'Literal' && !isOnly(level.kind, BLANK | DATA | WORD | INTEGER))
        throw new Obstacle('mixedText', call);
      return {
        expr: onPage(at, 'hasAccess', level ? [asText(level).expr] : [], ['state']),
        holding: 'flag',
        kind: INTEGER,
      };
    }
    case GROUPED: {
      const [source, delimiter, inverse] = [
        { ...asArray(first()), kind: writer.model.elementKind(first().kind) },
        literalText(args[1] as Expr),
        args[2]?.kind === 'Literal' && args[2].value,
      ];
      const options = [
        ...(delimiter && delimiter !== '_' ? [['delimiter', writer.decode(delimiter)] as const] : []),
        ...(inverse ? [['inverse', true] as const] : []),
      ];
      return {
        ...source,
        expr: helper(at, 'group', [source.expr, ...(options[0] ? [at.fields(options)] : [])], ['state']),
      };
    }
    case PART:
      return partOf(first(), literalText(args[1] as Expr) ?? '', at);
    default: {
      const expr = commandOf(call, writer);
      if (!expr)
        throw new Obstacle(
          callee === bee.commandKey || callee === bee.takesAbsolute
            ? callee === bee.commandKey
              ? 'computedCall'
              : 'macro'
            : 'command',
          call,
        );
      return { expr, holding: 'text', kind: ANY_DATA };
    }
  }
}

/** The names of the rows and of the fields are cut from the keys. No row has a blank one. */
function partOf({ expr, kind, keys = 0 }: Value, name: string, at: Builder): Value {
  const cut = isOnly(keys, BLANK | DATA) ? keys : keys | OTHER;
  if (name === 'matrix') return { expr: at.member(expr, name), holding: 'matrix', kind, keys: cut | BLANK };
  return {
    expr: at.member(expr, name),
    holding: 'dict',
    kind: name === 'keys' ? cut & ~BLANK : cut | BLANK,
    keys: INTEGER,
  };
}

/** `{@name:key}`. */
function keyAt(place: Place, writer: Writer): Value {
  const at = new Builder(place.span);
  if (!isPlace(place) || place.kind === 'Evaluate') throw new Obstacle('computedName', place);
  const key = keyOf(place, writer.value(at.get({ ...place, key: undefined }, 'whole')), writer);
  return key ?? { expr: at.literal(''), holding: 'text', kind: BLANK };
}

/** Anything but a number sets no limit. */
function limitOf(value: Value, at: Builder): Expr {
  const written = literalText(value.expr);
  const limit = written === undefined ? undefined : passLimit(written);
  if (limit !== undefined) return Number.isFinite(limit) ? at.literal(limit) : at.reference('Infinity', GLOBAL);
  if (!isOnly(value.kind, INTEGER)) throw new Obstacle('expression', value.expr);
  return asNumber(value);
}
