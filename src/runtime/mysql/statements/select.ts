import { isSameName } from '../columns.js';
import type { Expr, Item, Joined, Limit, Query, Select, Sort, Union } from '../syntax/ast.js';
import { compare, keyOf } from '../terms/compare.js';
import { toNumber, toText, unify } from '../terms/convert.js';
import { NULL, type Term } from '../terms/term.js';
import { wrong } from '../untranslatable.js';
import { clause, condition, hasAggregate, sortKey, translate } from './expressions.js';
import { type Context, type Field, type Scope, type Source, type TranslatedQuery } from './scope.js';
import { derivedSource, findField, inGroup, sourceOf, sqlOfSource, tableNamed } from './scope.js';

/** An item of the select list, which is translated anew for each clause that names it. */
interface Output {
  readonly name: string;
  readonly expr?: Expr;
  readonly termIn: (scope: Scope) => Term;
}

interface From {
  readonly sources: readonly Source[];
  readonly sql: string;
}

const MAX_COUNT = 2n ** 63n - 1n;

export function scopeOf(context: Context, sources: readonly Source[] = []): Scope {
  return { ...context, sources, translateQuery };
}

/** With `isShown`, each value is in the form in which MySQL sends it. */
export function translateQuery(query: Query, outer: Scope, isShown = false): TranslatedQuery {
  if (query.kind === 'Select') return translateSelect(query, fromOf(query.from, outer), outer, isShown);
  const all = united(query, outer);
  const source = derivedSource(outer, all);
  const select: Select = { ...query, kind: 'Select', items: [{ kind: 'All' }], from: [], group: [] };
  return translateSelect(select, { sources: [source], sql: ` from (${all.sql}) as ${source.alias}` }, outer, isShown);
}

export function limitClause(limit: Limit | undefined): string {
  const bounded = (digits: string): bigint => (BigInt(digits) > MAX_COUNT ? MAX_COUNT : BigInt(digits));
  return limit ? ` limit ${bounded(limit.count)}${limit.offset ? ` offset ${bounded(limit.offset)}` : ''}` : '';
}

function translateSelect(select: Select, from: From, outer: Scope, isShown: boolean): TranslatedQuery {
  const { target, findTable, isDry } = outer;
  const rows: Scope = { target, findTable, isDry, translateQuery, outer, sources: from.sources };
  const outputs = select.items.flatMap((item) => outputsOf(item, rows));
  const exprs = [...outputs.map(({ expr }) => expr), select.having, ...select.order.map(({ expr }) => expr)];
  const hasGroups = select.group.length > 0 || exprs.some((expr) => expr && hasAggregate(expr));
  // `distinct` alone would tell "a" from "A".
  const groupsItems = select.isDistinct && !hasGroups;
  const results: Scope = { ...rows, isGrouped: hasGroups || groupsItems };

  const withItems = (scope: Scope): Scope => ({
    ...scope,
    findItem: (name) => outputs.find((each) => isSameName(each.name, name))?.termIn(scope),
  });
  const keyIn = (scope: Scope, { expr }: Sort): Term =>
    outputFor(expr, outputs, rows)?.termIn(scope) ?? translate(withItems(scope), expr);
  const groups = groupsItems
    ? outputs.map(({ termIn }) => termIn(rows))
    : select.group.map((sort) => keyIn(rows, sort));
  const groupKeys = groups.map((term) =>
    term.constant === undefined && term.type !== 'null' ? keyOf(target, term) : '1 = 1',
  );
  const where = select.where ? [condition(rows, select.where)] : [];
  const having = select.having ? [condition(withItems(hasGroups ? results : rows), select.having)] : [];
  // MySQL sorts by the groups too.
  const order = (select.order.length > 0 ? select.order : select.group).flatMap((sort) =>
    sortKey(results, keyIn(results, sort), sort.isDescending),
  );

  const fields = outputs.map(({ name, termIn }): Field => {
    const term = termIn(results);
    return { name, term: term.type === 'truth' ? toNumber(target, term) : term };
  });
  const items = fields.map(
    ({ term }, index) =>
      `${isShown && (term.type === 'decimal' || term.width) ? toText(target, term) : term.sql} as c${index + 1}`,
  );
  const sql =
    `select ${select.isDistinct && hasGroups ? 'distinct ' : ''}${items.join(', ')}${from.sql}` +
    clause('where', hasGroups ? where : [...where, ...having], ' and ') +
    clause('group by', groupKeys) +
    clause('having', hasGroups ? having : []) +
    clause(
      'order by',
      select.isDistinct && hasGroups && select.order.length === 0
        ? []
        : [...order, ...(isShown ? orderOfStorage(results) : [])],
    ) +
    limitClause(select.limit);
  return { sql, fields };
}

/** Pages count on getting rows in the order of their making, which in PostgreSQL an update would change. */
function orderOfStorage({ target, sources, isGrouped }: Scope): string[] {
  const [{ table, fields } = { fields: [] }, ...others] = sources;
  const index = table?.columns.findIndex(({ isGenerated, isNative }) => isGenerated && !isNative) ?? -1;
  return target.isSqlite || isGrouped || others.length > 0 || index < 0 ? [] : [fields[index]?.term.sql ?? ''];
}

function outputsOf(item: Item, scope: Scope): Output[] {
  if (item.kind === 'Item') return [{ name: item.name, expr: item.expr, termIn: (each) => translate(each, item.expr) }];
  const { table } = item;
  const sources = scope.sources.filter(({ name }) => table === undefined || isSameName(name, table));
  if (sources.length === 0) wrong(table === undefined ? '"select *" needs a table.' : `There is no table "${table}".`);
  return sources.flatMap(({ fields, merged = [] }) =>
    fields
      .filter(({ name }) => table !== undefined || !merged.some((each) => isSameName(each, name)))
      .map(({ name, term }) => ({ name, termIn: (each: Scope) => inGroup(each, term) })),
  );
}

/** A key of a sort may be an item's place or its name. */
function outputFor(expr: Expr, outputs: readonly Output[], { isDry }: Scope): Output | undefined {
  if (expr.kind === 'Number' && /^\d+$/.test(expr.text))
    return outputs[Number(expr.text) - 1] ?? (isDry ? undefined : wrong(`There is no column ${expr.text}.`));
  return expr.kind === 'Column' && expr.table === undefined
    ? outputs.find(({ name }) => isSameName(name, expr.name))
    : undefined;
}

function fromOf(list: readonly Joined[], outer: Scope): From {
  const { target, findTable, isDry } = outer;
  let sources: readonly Source[] = [];
  let sql = '';
  for (const { source: written, alias, join, on, using } of list) {
    const query = typeof written === 'string' ? undefined : translateQuery(written, outer);
    const name = alias ?? (typeof written === 'string' ? written : '');
    const source = query
      ? derivedSource(outer, query, name)
      : sourceOf(outer, tableNamed(outer, written as string), name);
    const before = { sources };
    const merged =
      using === 'natural'
        ? source.fields.map((field) => field.name).filter((each) => findField(before, { name: each }))
        : using;
    const equal = (merged ?? []).map((each) => {
      const [left, right] = [findField(before, { name: each }), findField({ sources: [source] }, { name: each })];
      return left && right
        ? compare(target, '=', left.term, right.term)
        : isDry
          ? 'true'
          : wrong(`There is no column "${each}".`);
    });
    sources = [
      ...sources.map((each) => (join === 'right' ? optional(each) : each)),
      { ...(join === 'left' ? optional(source) : source), merged },
    ];
    const tests = on ? [condition({ target, findTable, isDry, translateQuery, outer, sources }, on)] : equal;
    const table = query ? `(${query.sql}) as ${source.alias}` : sqlOfSource(source);
    sql += sql ? ` ${join ?? 'inner'} join ${table} on ${tests.join(' and ') || 'true'}` : ` from ${table}`;
  }
  return { sources, sql };
}

/** On the open side of an outer join, any column can be NULL. */
function optional(source: Source): Source {
  const fields = source.fields.map(({ name, term }) => ({
    name,
    term: { ...term, stored: term.stored && { ...term.stored, isNullable: true } },
  }));
  return { ...source, fields };
}

/** All the rows of a union's parts, with one type for each column. */
function united({ parts }: Union, outer: Scope): TranslatedQuery {
  const queries = parts.map((part) => translateQuery(part, outer));
  const sources = queries.map((query) => derivedSource(outer, query));
  const first = sources[0]?.fields ?? [];
  if (!outer.isDry && sources.some(({ fields }) => fields.length !== first.length))
    wrong('The parts of a "union" must have the same number of columns.');
  const columns = first.map((_, index) =>
    unify(
      outer.target,
      sources.map(({ fields }) => fields[index]?.term ?? NULL),
    ),
  );
  const selects = sources.map(({ alias }, part) => {
    const items = columns.map((terms, index) => `${terms[part]?.sql} as c${index + 1}`);
    return `select ${items.join(', ')} from (${queries[part]?.sql}) as ${alias}`;
  });
  return {
    sql: selects.join(' union all '),
    fields: first.map(({ name }, index) => ({ name, term: columns[index]?.[0] ?? NULL })),
  };
}
