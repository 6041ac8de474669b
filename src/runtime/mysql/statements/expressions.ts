import { toPort } from '../../ports/charset.js';
import { aggregate, isAggregate } from '../functions/aggregates.js';
import { callFunction } from '../functions/call.js';
import { random } from '../functions/numbers.js';
import type { Call, Expr } from '../syntax/ast.js';
import { comparable, keyOf } from '../terms/compare.js';
import { toNumber, toTruth } from '../terms/convert.js';
import { bytesLiteral } from '../terms/storing.js';
import { NULL, type Term, asTruth, numberConstant, shapeOf, textConstant } from '../terms/term.js';
import { refuse, wrong } from '../untranslatable.js';
import { type Scope, derivedSource, resolve } from './scope.js';

export function translate(scope: Scope, expr: Expr): Term {
  const { target } = scope;
  switch (expr.kind) {
    case 'String':
      if (expr.isDoubleQuoted && namesNativeColumn(scope, expr.value)) refuse('A name in double quotes', 'foreign');
      return textConstant(target, expr.value);
    case 'Number':
      return numberConstant(expr.text);
    case 'Hex': {
      const bytes = bytesOfHex(expr.digits);
      return { sql: bytesLiteral(target, bytes), type: 'blob', constant: toPort(bytes, target.charset) };
    }
    case 'Null':
      return NULL;
    case 'Default':
      return refuse('"default" in this place');
    case 'Column':
      return resolve(scope, expr);
    case 'Call':
      return translateCall(scope, expr);
    case 'Subquery': {
      const { sql, fields } = scope.translateQuery(expr.query, scope);
      return expr.form === 'exists'
        ? asTruth(`exists (${sql})`)
        : { ...shapeOf(fields[0]?.term ?? NULL), sql: `(${sql})` };
    }
    case 'InQuery': {
      const query = scope.translateQuery(expr.query, scope);
      const { alias, fields } = derivedSource(scope, query);
      if (fields.length > 1 && !scope.isDry) wrong('The "select" after "in" must give one column.');
      const [value, member] = comparable(target, [translate(scope, expr.operand), fields[0]?.term ?? NULL]);
      return asTruth(`${value} in (select ${member} from (${query.sql}) as ${alias})`);
    }
  }
}

export function condition(scope: Scope, expr: Expr): string {
  return toTruth(scope.target, translate(scope, expr));
}

/** One key of an `order by`. None for a constant, which PostgreSQL would refuse. */
export function sortKey({ target }: Scope, term: Term, isDescending: boolean): string[] {
  if (term.constant !== undefined || term.type === 'null') return [];
  const key = term.members ? toNumber(target, term).sql : keyOf(target, term);
  // In MySQL, NULL comes before everything.
  const nulls = target.isSqlite || term.stored?.isNullable === false ? '' : ` nulls ${isDescending ? 'last' : 'first'}`;
  return [`${key}${isDescending ? ' desc' : ''}${nulls}`];
}

export function clause(word: string, items: readonly string[], glue = ', '): string {
  return items.length > 0 ? ` ${word} ${items.join(glue)}` : '';
}

export function hasAggregate(expr: Expr): boolean {
  if (expr.kind === 'InQuery') return hasAggregate(expr.operand);
  return expr.kind === 'Call' && (isAggregate(expr) || expr.args.some(hasAggregate));
}

export function bytesOfHex(digits: string): string {
  return (digits.length % 2 ? `0${digits}` : digits).replace(/../g, (pair) =>
    String.fromCharCode(Number.parseInt(pair, 16)),
  );
}

function translateCall(scope: Scope, call: Call): Term {
  const { target, inserted } = scope;
  const { name, args } = call;
  if (isAggregate(call)) {
    const inner = { ...scope, isGrouped: false };
    const order = (call.order ?? []).flatMap(({ expr, isDescending }) =>
      sortKey(inner, translate(inner, expr), isDescending),
    );
    return aggregate(
      target,
      call,
      args.map((arg) => translate(inner, arg)),
      clause('order by', order),
    );
  }
  if (name === 'values' && inserted && args[0]) return translate({ ...scope, sources: [inserted] }, args[0]);
  const terms = args.map((arg) => translate(scope, arg));
  return name === 'rand' ? random(target, terms[0], rowNumber(scope)) : callFunction(target, name, terms);
}

function rowNumber({ target, sources, isGrouped }: Scope): string {
  const [first] = sources;
  const key = first?.table?.columns.find(({ isPrimary, type }) => isPrimary && type.includes('int'));
  if (!first?.table || isGrouped || first.table.columns.every(({ isNative }) => isNative)) return '1';
  if (key) return first.fields[first.table.columns.indexOf(key)]?.term.sql ?? '1';
  return target.isSqlite ? `${first.alias}.rowid` : `hashtext(cast(${first.alias}.ctid as text))`;
}

/** A page that was written for the engine's own SQL, and made its tables so, means the column. */
function namesNativeColumn({ sources }: Scope, name: string): boolean {
  return sources.some(({ table }) => table?.columns.some((column) => column.isNative && column.storedName === name));
}
