// The command `database`, and the variables of its objects.
import { Builder, awaited, literalText } from '../../../../ir/builder.js';
import type { Call, Expr, GetVariable, Lambda, Place } from '../../../../ir/nodes.js';
import { writtenArray } from '../../../../runtime/bee/values/array-cast.js';
import { NAMES } from '../../../../runtime/plain/bee/harmless.js';
import { bee } from '../../../bee.generated.js';
import { groupNamedBy } from '../../lower/reach.js';
import { piecesOf } from '../model/conversions.js';
import {
  ANY_DATA,
  ANY_TEXT,
  BLANK,
  INTEGER,
  NUMBER,
  OTHER,
  RECORD,
  UNMARKED,
  VISITORS,
  VISITORS_AT,
  WORD,
} from '../model/kinds.js';
import { callOf } from '../model/markers.js';
import { hasKey } from '../model/shapes.js';
import { type Meaning, actionOf, optionsOf, writesRows } from '../model/variables.js';
import { Obstacle } from '../obstacles.js';
import { asArgument, asText } from './coercions.js';
import { keyOf, readArray } from './places.js';
import { attributeText, trustedText } from './trusted.js';
import { type Value, type Writer, elementOf, helper } from './writer.js';

type Setting = Extract<Meaning, { is: 'setting' }>;

const LISTS = /^(fields|mustfields|fieldnames|keys|orderby)$/;
const RETRIEVALS = /^(select|search|get|read|retrieve)$/;
/** The hooks that a command runs can do anything. */
const RUNS = ['acts', 'state', 'writes', 'throws'] as const;

export function databaseCommand(call: Call, writer: Writer): Expr {
  const at = new Builder(call.span);
  const { model, unit } = writer;
  const options = optionsOf(call);
  const table = at.local(
    writer.tableOf(model.variables.table(call, options.get('name') ?? options.get('database'), unit)),
  );
  const [action, query, seek] = [actionOf(options), options.get('query'), options.get('seek')];
  if (options.has('dbid') || action === undefined || (query && action) || (seek && writesRows(options)))
    throw new Obstacle('setting', call);
  const run = (name: string, ...args: readonly Expr[]): Expr =>
    awaited(at.method(table, name, [...args, ...(seek ? [pagingOf(seek, writer)] : [])], RUNS));
  if (query) return run('query', trustedText(query, 'sql', writer).expr);
  if (action === '' || RETRIEVALS.test(action)) return run(action ? 'select' : 'open');
  if (!writesRows(options)) throw new Obstacle('setting', call);
  const matrix = model.variables.matrix(groupNamedBy(options.get('matrix'), 'matrix'), unit, call);
  if (matrix.keys & UNMARKED) throw new Obstacle('visitorsSyntax', call);
  model.learn(model.gathered('written'), model.elementKind(matrix.kind));
  return run(action, at.local(writer.localOf(matrix)));
}

/** The table of a `(db)` cast, and what its records hold. */
export function recordsOf(call: Call, writer: Writer): Value {
  const { model, unit } = writer;
  const expr = new Builder(call.span).local(writer.tableOf(model.variables.table(call, call.args[0], unit)));
  return {
    expr,
    holding: 'dict',
    kind: ANY_DATA | RECORD,
    keys: WORD | model.gathered('field names').kind,
  };
}

export function nextRecord(call: Call, writer: Writer): Value {
  const records = recordsOf(call, writer);
  return { ...records, expr: awaited(new Builder(call.span).method(records.expr, 'next', [], RUNS)) };
}

export function readSetting({ table, name }: Setting, node: GetVariable, writer: Writer): Value {
  const at = new Builder(node.span);
  const expr = at.member(at.local(writer.tableOf(table)), name);
  const { kind, keys } = writer.model.gathered(`setting ${name}`);
  const isText = !hasKey(node.variable) && node.as !== 'defined';
  if (/^(numrows|lastseq)$/.test(name) && isText) return { expr, holding: 'text', kind: BLANK | INTEGER };
  if (name === 'where' && isText) return { expr, holding: 'trusted', kind: kind | BLANK };
  if (/^(fieldlist|tablelist)$/.test(name))
    return readArray({ expr, holding: 'dict', kind: ANY_TEXT, keys: INTEGER }, node, writer);
  if (name === 'search') return readArray({ expr, holding: 'dict', kind, keys, isShared: true }, node, writer);
  if (name !== 'page') throw new Obstacle('setting', node);
  const links = writer.model.gathered('setting pagebar').kind | OTHER | VISITORS | VISITORS_AT;
  return readArray({ expr, holding: 'dict', kind: links, keys: INTEGER }, node, writer);
}

export function storeSetting({ table, name }: Setting, place: Place, node: Expr, writer: Writer): Value {
  const at = new Builder(place.span);
  const { model } = writer;
  const setting = at.member(at.local(writer.tableOf(table)), name);
  const key = keyOf(place, { expr: setting, holding: 'dict', kind: 0 }, writer);
  const put = (expr: Expr): Value => ({
    expr: at.put(key ? elementOf(at, setting, key.expr) : setting, expr),
    holding: 'text',
    kind: ANY_TEXT,
  });
  if (key && key.kind & VISITORS) throw new Obstacle('visitorsSyntax', place);
  if (node.kind === 'Lambda' && key) return put(recoderOf(node, name, literalText(key.expr), writer));
  if (node.kind === 'Lambda') throw new Obstacle('setting', place);
  const value = writer.value(node);
  const isArray = value.holding === 'dict' && !key;
  model.learn(
    model.gathered(name === 'fieldnames' ? 'field names' : `setting ${name}`),
    value.kind,
    key?.kind ?? value.keys,
  );
  if (name === 'search' && (key || isArray)) {
    if ((value.keys ?? 0) & UNMARKED) throw new Obstacle('visitorsSyntax', place);
    model.learn(model.gathered('written'), model.elementKind(value.kind));
    return put(isArray ? value.expr : asText(value).expr);
  }
  if (name === 'pagebar' && key && !(value.kind & VISITORS_AT)) return put(asText(value).expr);
  if (name === 'match' && key && NAMES.test(literalText(node) ?? '?')) return put(value.expr);
  if (key) throw new Obstacle('setting', place);
  if (LISTS.test(name) && isArray && areNames(node, value)) return put(value.expr);
  if (isArray) throw new Obstacle('setting', place);
  if (name === 'wild' && !(value.kind & OTHER)) return put(asText(value).expr);
  if (LISTS.test(name) || name === 'table' || name === 'keyfield')
    return put(attributeText(node, NAMES, 'sql', writer));
  if (name === 'where' || name === 'selectfrom') return put(trustedText(node, 'sql', writer).expr);
  throw new Obstacle('setting', place);
}

export function clearSetting({ table, name }: Setting, place: Place, writer: Writer): Expr {
  const at = new Builder(place.span);
  const setting = at.member(at.local(writer.tableOf(table)), name);
  const key = keyOf(place, { expr: setting, holding: 'dict', kind: 0 }, writer);
  if (key && /^(search|match|pagebar|encode|decode)$/.test(name))
    return { kind: 'Delete', target: elementOf(at, setting, key.expr), span: at.span };
  if (!key && name === 'search') return at.put(setting, helper(at, 'dict', [], ['state']));
  if (!key && (LISTS.test(name) || /^(where|selectfrom|wild)$/.test(name))) return at.put(setting, undefined);
  throw new Obstacle('setting', place);
}

/** Whether each element keeps its meaning: a name is taken for the page's own, unless it is still marked as a visitor's. */
function areNames(node: Expr, { kind }: Value): boolean {
  const written = callOf(node, bee.writtenArray)?.args[0];
  const text = written && literalText(written);
  return text === undefined
    ? (kind & (OTHER | NUMBER | UNMARKED)) === 0
    : writtenArray(text)
        .values()
        .every((each) => NAMES.test(each));
}

function recoderOf(node: Lambda, name: string, field: string | undefined, writer: Writer): Expr {
  const { model, temporaries } = writer;
  const at = new Builder(node.span);
  const kind = ANY_DATA | (name === 'encode' ? model.gathered('written').kind : 0);
  temporaries.set('value', { expr: at.local('value'), holding: 'text', kind });
  const { expr, kind: result } = asText(writer.value(node.value));
  temporaries.delete('value');
  if (name === 'decode') model.learnDecoded(field, result);
  const [only, ...others] = expr.kind === 'Apply' ? expr.args : [];
  const isDirect =
    expr.kind === 'Apply' && expr.callee.kind === 'Reference' && only?.kind === 'Local' && others.length === 0;
  return isDirect && only.name === 'value' ? expr.callee : { ...node, value: expr };
}

function pagingOf(seek: Expr, writer: Writer): Expr {
  const at = new Builder(seek.span);
  const names = ['from', 'perPage', 'perBlock'];
  const pieces = piecesOf(at, seek, true);
  if (pieces.length > names.length) throw new Obstacle('setting', seek);
  return at.fields(
    pieces.flatMap((piece, index) =>
      literalText(piece) === '' ? [] : [[names[index] ?? '', asArgument(writer.value(piece))] as const],
    ),
  );
}
