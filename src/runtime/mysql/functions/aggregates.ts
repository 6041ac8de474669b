import type { Call } from '../syntax/ast.js';
import { type Target, position, quoteText, reuse } from '../target.js';
import { keyOf } from '../terms/compare.js';
import { toNumber, toText } from '../terms/convert.js';
import { NULL, type Term, asInteger, asReal, asText, mindsCase, shapeOf } from '../terms/term.js';
import { refuse } from '../untranslatable.js';
import { DIVISION_DIGITS } from './numbers.js';

const AGGREGATE = /^(count|sum|avg|min|max|group_concat|std|stddev|variance)$/;

export function isAggregate({ name }: Call): boolean {
  return AGGREGATE.test(name);
}

/** `order` is the translated clause of a `group_concat`. */
export function aggregate(target: Target, call: Call, terms: readonly Term[], order: string): Term {
  const { name, isDistinct } = call;
  const [term = NULL] = terms;
  const distinct = isDistinct ? 'distinct ' : '';
  if (name === 'group_concat') return concatenated(target, call, terms, order);
  if (name === 'count' && terms.length === 0) return asInteger('count(*)');
  if (terms.length !== 1) refuse(`"${name}" of several values`, name === 'count' ? 'construct' : 'foreign');
  if (name === 'count')
    return asInteger(`count(${distinct}${isDistinct ? keyOf(target, term) : (term.stored?.sql ?? term.sql)})`);
  if (name === 'min' || name === 'max') return extreme(target, name, term);
  const { sql, type, scale = 0 } = toNumber(target, term);
  if (name === 'sum')
    return {
      sql: type === 'integer' ? `cast(sum(${distinct}${sql}) as bigint)` : `sum(${distinct}${sql})`,
      type,
      scale,
    };
  const mean =
    name === 'avg' ? `avg(${distinct}${sql})` : `abs(avg(1.0 * ${sql} * ${sql}) - avg(${sql}) * avg(${sql}))`;
  const result = name.startsWith('std') ? `sqrt(${mean})` : mean;
  return type === 'real' || type === 'any'
    ? asReal(result)
    : { sql: result, type: 'decimal', scale: scale + DIVISION_DIGITS };
}

function extreme(target: Target, name: string, term: Term): Term {
  if (term.type === 'truth') return asInteger(`${name}(${toNumber(target, term).sql})`);
  if (term.type !== 'text') return { ...shapeOf(term), sql: `${name}(${term.sql})` };
  // The text rides behind its key.
  const [text, mark] = [{ ...term, members: undefined }, quoteText(target, '\x01')];
  const best = `${name}(${keyOf(target, text)} || ${mark} || ${term.sql})`;
  const sql = target.isSqlite
    ? `substr(${best}, ${position(target, best, mark)} + 1)`
    : reuse(target, best, (each) => `substr(${each}, ${position(target, each, mark)} + 1)`);
  return { sql, type: 'text', isBinary: mindsCase(term) };
}

function concatenated(
  target: Target,
  { isDistinct, separator = ',' }: Call,
  terms: readonly Term[],
  order: string,
): Term {
  const text = terms.map((term) => toText(target, term)).join(' || ');
  if (isDistinct && order) refuse('"group_concat" with both "distinct" and "order by"');
  if (!isDistinct || !target.isSqlite)
    return asText(`string_agg(${isDistinct ? 'distinct ' : ''}${text}, ${quoteText(target, separator)}${order})`);
  // With `distinct`, SQLite takes no separator.
  return asText(
    `replace(replace(group_concat(distinct replace(${text}, ',', char(1))), ',', ${quoteText(target, separator)}), char(1), ',')`,
  );
}
