import { type Target, reuse } from '../target.js';
import { printed, toInteger, toNumber, withoutNoise } from '../terms/convert.js';
import { type Term, asInteger, asReal, asText, numberConstant } from '../terms/term.js';
import { type Definition, type Definitions, constantOf } from './definition.js';

/** MySQL's `div_precision_increment`. */
export const DIVISION_DIGITS = 4;
const ZERO = numberConstant(0);

const bits = (operator: string): Definition => [
  2,
  2,
  (target, left, right) => {
    const amount = operator.length > 1 ? `cast(${toInteger(target, right)} as integer)` : toInteger(target, right);
    return asInteger(`(cast(${toInteger(target, left)} as bigint) ${operator} ${amount})`);
  },
];

/** The engines fail outside a function's domain, where MySQL gives NULL. */
const real = (name: string, domain?: string): Definition => [
  1,
  1,
  (target, term) => {
    const value = toDouble(target, term);
    return asReal(
      domain
        ? reuse(target, value, (each) => `case when ${each} ${domain} then ${name}(${each}) end`)
        : `${name}(${value})`,
    );
  },
];

const whole = (name: string): Definition => [
  1,
  1,
  (target, term) => {
    const number = toNumber(target, term);
    return number.type === 'integer' ? number : asInteger(`cast(${name}(${withoutNoise(target, number)}) as bigint)`);
  },
];

export const NUMBERS: Definitions = {
  '+': [2, 2, (target, left, right) => arithmetic(target, '+', left, right)],
  '-': [2, 2, (target, left, right) => arithmetic(target, '-', left, right)],
  '*': [2, 2, (target, left, right) => arithmetic(target, '*', left, right)],
  '/': [2, 2, divide],
  div: [2, 2, (target, left, right) => asInteger(truncated(target, withoutNoise(target, divide(target, left, right))))],
  '% mod': [2, 2, remainder],
  negative: [1, 1, (target, term) => arithmetic(target, '-', ZERO, term)],
  ...Object.fromEntries(['&', '|', '<<', '>>'].map((operator) => [operator, bits(operator)])),
  abs: [
    1,
    1,
    (target, term) => {
      const { sql, type, scale } = toNumber(target, term);
      return { sql: `abs(${sql})`, type, scale };
    },
  ],
  sign: [1, 1, (target, term) => asInteger(`cast(sign(${withoutNoise(target, toNumber(target, term))}) as integer)`)],
  floor: whole('floor'),
  'ceiling ceil': whole('ceil'),
  round: [1, 2, (target, term, digits = ZERO) => toDigits(target, 'round', term, digits)],
  truncate: [2, 2, (target, term, digits) => toDigits(target, 'truncate', term, digits)],
  format: [2, 2, format],
  'pow power': [
    2,
    2,
    (target, base, exponent) => asReal(`power(${toDouble(target, base)}, ${toDouble(target, exponent)})`),
  ],
  sqrt: real('sqrt', '>= 0'),
  'ln log': real('ln', '> 0'),
  log10: real('log10', '> 0'),
  asin: real('asin', 'between -1 and 1'),
  acos: real('acos', 'between -1 and 1'),
  ...Object.fromEntries(['exp', 'sin', 'cos', 'tan', 'atan', 'degrees', 'radians'].map((name) => [name, real(name)])),
  atan2: [2, 2, (target, y, x) => asReal(`atan2(${toDouble(target, y)}, ${toDouble(target, x)})`)],
  pi: [0, 0, () => ({ sql: 'cast(pi() as numeric)', type: 'decimal', scale: 6 })],
  last_insert_id: [0, 0, ({ lastInsertId }) => numberConstant(lastInsertId)],
};

/** `row` is a number that tells the rows apart, from which a repeatable one is made. */
export function random({ isSqlite, seeded }: Target, seed: Term | undefined, row: string): Term {
  const start = seed?.constant === undefined ? seeded?.() : Math.abs(Math.sin(Number(seed.constant) || 0));
  if (start === undefined)
    return asReal(isSqlite ? '((random() & 9007199254740991) / 9007199254740992.0)' : 'random()');
  return asReal(
    `(cast(floor(abs(sin(${row} * ${1 + start})) * 1e9) as bigint) % 100003 / cast(100003 as double precision))`,
  );
}

function arithmetic(target: Target, operator: string, ...terms: [Term, Term]): Term {
  const [left, right] = [toNumber(target, terms[0]), toNumber(target, terms[1])];
  const type = widestOf(left, right);
  const [one = 0, other = 0] = [left.scale, right.scale];
  const isChained = left.operator === operator;
  // PostgreSQL would overflow at 32 bits.
  const isNarrow = !target.isSqlite && type === 'integer' && !isChained && operator === '*';
  const first = isChained ? left.sql.slice(1, -1) : isNarrow ? `cast(${left.sql} as bigint)` : left.sql;
  const scale = operator === '*' ? one + other : Math.max(one, other);
  return { sql: `(${first} ${operator} ${right.sql})`, type, scale: Math.min(scale, 30), operator };
}

function divide(target: Target, ...terms: [Term, Term]): Term {
  const [left, right] = [toNumber(target, terms[0]), toNumber(target, terms[1])];
  const type = widestOf(left, right);
  // What is stored as it came may be of either kind, and such a table was written for the engine's own division.
  if (type === 'any') return { sql: `(${left.sql} / nullif(${right.sql}, 0))`, type };
  const sql = `(${left.sql} * 1.0 / nullif(${withoutNoise(target, right)}, 0))`;
  return type === 'real' ? asReal(sql) : { sql, type: 'decimal', scale: (left.scale ?? 0) + DIVISION_DIGITS };
}

function remainder(target: Target, ...terms: [Term, Term]): Term {
  const [left, right] = [toNumber(target, terms[0]), toNumber(target, terms[1])];
  const type = widestOf(left, right);
  if (type === 'integer' || type === 'any') return { sql: `(${left.sql} % nullif(${right.sql}, 0))`, type };
  const sql = target.isSqlite
    ? reuse(
        target,
        left.sql,
        (value) => `(${value} - ${right.sql} * cast(round(${value} * 1.0 / ${right.sql}, 9) as integer))`,
      )
    : `(cast(${left.sql} as numeric) % nullif(cast(${right.sql} as numeric), 0))`;
  return {
    sql: type === 'real' ? `cast(${sql} as double precision)` : sql,
    type,
    scale: Math.max(left.scale ?? 0, right.scale ?? 0),
  };
}

function toDigits(target: Target, name: 'round' | 'truncate', term: Term, digitsTerm: Term): Term {
  const digits = Math.max(
    Math.min(Math.trunc(Number(constantOf(digitsTerm, `The digits of "${name}"`))) || 0, 18),
    -18,
  );
  const number = toNumber(target, term);
  if (number.type === 'integer' && digits >= 0) return number;
  const unit = `1${'0'.repeat(Math.abs(digits))}`;
  const [scaled, back] =
    digits < 0 ? [`${number.sql} / ${unit}.0`, `* ${unit}`] : [`${number.sql} * ${unit}`, `/ ${unit}.0`];
  const sql = target.isSqlite
    ? `(cast(${name === 'round' ? 'round' : ''}(round(${scaled}, 7)) as integer) ${back})`
    : `${name === 'round' ? 'round' : 'trunc'}(cast(${number.sql} as numeric), ${digits})`;
  return number.type === 'integer'
    ? asInteger(`cast(${sql} as bigint)`)
    : { sql, type: 'decimal', scale: Math.max(digits, 0) };
}

function format(target: Target, term: Term, digits: Term): Term {
  const { sql, scale = 0 } = toDigits(target, 'round', { ...toNumber(target, term), type: 'decimal' }, digits);
  if (target.isSqlite) return asText(printed(target, `%,.${scale}f`, sql));
  return asText(`to_char(${sql}, 'FM${'999,'.repeat(8)}990${scale > 0 ? `.${'0'.repeat(scale)}` : ''}')`);
}

function truncated({ isSqlite }: Target, sql: string): string {
  return `cast(${isSqlite ? sql : `trunc(${sql})`} as bigint)`;
}

function toDouble(target: Target, term: Term): string {
  return `cast(${toNumber(target, term).sql} as double precision)`;
}

function widestOf(...terms: Term[]): Term['type'] {
  return (['any', 'real', 'decimal'] as const).find((wide) => terms.some(({ type }) => type === wide)) ?? 'integer';
}
