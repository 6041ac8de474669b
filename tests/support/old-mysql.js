// One statement of MySQL's on any engine, and queries that are made at random.
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { parseStatement } from '../../src/runtime/mysql/syntax/parse.ts';
import { Translator } from '../../src/runtime/mysql/translator.ts';

const NOW = Date.parse('2003-04-01T12:00:00Z');

export function readStatements(name) {
  return readFileSync(`fixtures/mysql/${name}.sql`, 'utf8')
    .split('\n')
    .filter((line) => line && !line.startsWith('--'));
}

/** Gives a function that runs a statement as a page would see it: every value is text. */
export async function runnerOn(connection) {
  const translator = new Translator(connection, { charset: 'utf-8', timeZone: 'UTC', now: () => NOW });
  const isServer = connection.engine === 'mysql';
  if (isServer)
    await connection.run(
      `set names utf8mb4 collate utf8mb4_general_ci, sql_mode = '', timestamp = ${NOW / 1000}, time_zone = '+00:00', default_storage_engine = MyISAM`,
    );
  async function run(text) {
    const { columns, rows } = await (isServer
      ? connection.run(text)
      : translator.run(await translator.plan(parseStatement(text))));
    const shown = (value) =>
      value === null ? null : value instanceof Uint8Array ? Buffer.from(value).toString() : String(value);
    return { names: columns.map(({ name }) => name), rows: rows.map((row) => row.map(shown)) };
  }
  return run;
}

const pick = (words) => fc.constantFrom(...(Array.isArray(words) ? words : words.split(' ')));

/** In a form such as `left(T, I)`, each capital that stands alone is an expression of that sort. */
const FORMS = {
  T: [
    'Name Town Size Days Name Town'.split(' ').concat("'Oslo'", "'émile müller'", "''", '"a,b"', "'12.5x'", "'o\\'b '"),
    'concat(T, A)|concat_ws(T, A, A)|upper(T)|lower(T)|left(T, I)|right(T, I)|substring(T, I)|mid(T, I, I)|trim(T)|reverse(T)',
    "replace(T, T, 'x')|lpad(A, I, '*-')|rpad(T, 9, '.')|repeat(T, I % 3)|substring_index(T, ' ', -1)|substring_index(T, 'l', 2)|md5(A)",
    "if(C, T, A)|ifnull(T, A)|date_format(D, '%e %b %Y, %l%p')|monthname(D)|dayname(D)|format(N, 1)|case when C then T end",
  ],
  I: [
    'ID Visits Visits 0 1 2 -2 5'.split(' '),
    'I + I|I - I|(I + I) * I|I div I|I % I|abs(I)|length(T)|char_length(A)|locate(T, T)|find_in_set(T, concat(Days))|(C)|if(C, I, I)',
    'month(D)|dayofmonth(D)|dayofweek(D)|weekday(D)|week(D)|hour(D)|floor(N) % 50|ceiling(N) % 50|sign(N)|field(T, T, T)|strcmp(T, T)',
  ],
  N: [
    'Fee Fee Visits 1.5 -0.25 10'.split(' '),
    'N + N|N - N|(N) * 1.5|(N) / 8|round(N, 1)|round(N)|truncate(N, 1)|- (N)|abs(N)|I|if(C, N, N)|coalesce(N, I)|greatest(N, N)',
    'to_days(D)|unix_timestamp(D)|datediff(D, D)|year(D)',
  ],
  D: [
    'Born Seen now() curdate()'.split(' '),
    'D + interval (I) day|date_sub(D, interval (I) month)|date_add(D, interval (I) hour)|D - interval 1 year|last_day(D)|date(D)',
    'from_days(to_days(D))|from_unixtime(unix_timestamp(D))|ifnull(D, D)',
  ],
  C: [
    ['Visits', 'Name is null', 'Score > 0.4', "Code = 'ab'", "Born < '1999-03-31'", "Seen >= '2003-1-1'"],
    "T = T|T < T|T <> T|N = N|N >= N|I = T|D > D|D = D|T like '%e%'|T like concat(T, '%')|T regexp '^[a-o]'|T in (T, T)|I in (1, I)",
    'N between N and N|T between T and T|(C) and (C)|(C) or (C)|not (C)|(A) is null|T <=> T',
  ],
};
const SORT = /\b([TINDCA])\b(?!')/;

function expression(sort, depth) {
  if (sort === 'A') return fc.oneof(...['T', 'I', 'N', 'D'].map((each) => expression(each, depth)));
  const [leaves, ...forms] = FORMS[sort];
  if (depth === 0) return pick(leaves);
  const compound = pick(forms.flatMap((line) => line.split('|'))).chain((form) => filled(form, depth - 1));
  return fc.oneof(pick(leaves), { arbitrary: compound, weight: 3 });
}

function filled(form, depth) {
  const parts = form
    .split(SORT)
    .map((part, index) =>
      index % 2 ? expression(part, depth).map((text) => (text.includes(' ') ? `(${text})` : text)) : fc.constant(part),
    );
  return fc.tuple(...parts).map((texts) => texts.join(''));
}

/** Each gives its rows in one order only. */
export const randomQuery = pick([
  'select A as a, (C) as b from Person order by ID',
  'select A as a from Person order by ID',
  'select ID from Person where C order by ID',
  'select ID from Person order by concat(T) desc, (N) + 0.0, ID limit 1, 4',
  'select count(*) as a, sum(N) as b, max(D) as c, min(ID) as d from Person group by concat(T) order by d',
]).chain((form) => filled(form, 2));
