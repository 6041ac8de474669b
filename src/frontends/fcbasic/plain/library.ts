// How each built-in is spelt with `ssic/basic`.
import { type Builder, literalText } from '../../../ir/builder.js';
import type { Declare, Expr } from '../../../ir/nodes.js';
import { GLOBAL } from '../../../ir/types.js';
import { fc } from '../../../runtime/plain/basic/constants.js';
import { dateText } from '../../../runtime/fcbasic/dates/dates.js';
import type { fcbasic } from '../../fcbasic.generated.js';
import { marker } from '../lower/markers.js';
import { asTest } from './booleans.js';
import { FORM_SPELLINGS } from './forms/spellings.js';
import { APP, ENTRY, numberIn } from './site.js';

/** Its arguments are in the plain form already, and have no position among them. */
export type Spelling = (at: Builder, ...args: Expr[]) => Expr;

/** The origin of the functions that count bytes, until the site's character set says where they come from. */
export const BYTES = 'bytes';

export const exported = (at: Builder, name: string, ...args: readonly Expr[]): Expr =>
  at.apply(at.reference(name, ENTRY), args, []);

const named =
  (name: string): Spelling =>
  (at, ...args) =>
    exported(at, name, ...args);
const counting =
  (name: string): Spelling =>
  (at, ...args) =>
    at.apply(at.reference(name, BYTES), args, []);
const math =
  (name: string): Spelling =>
  (at, ...args) =>
    at.method(at.reference('Math', GLOBAL), name, args, []);
const method =
  (name: string): Spelling =>
  (at, object, ...args) =>
    at.method(object as Expr, name, args, []);
const property =
  (name: string): Spelling =>
  (at, object) =>
    at.member(object as Expr, name);
const construct =
  (name: string): Spelling =>
  (at) =>
    at.new(at.reference(name, ENTRY), [at.local(APP)], []);
const onApp =
  (spell: Spelling): Spelling =>
  (at, ...args) =>
    spell(at, at.local(APP), ...args);
const onErr =
  (spell: Spelling): Spelling =>
  (at, ...args) =>
    spell(at, at.member(at.local(APP), 'err'), ...args);
const around =
  (outer: Spelling, inner: Spelling): Spelling =>
  (at, ...args) =>
    outer(at, inner(at, ...args));
/** For a built-in that serves several members, and is told which after its object. */
const chosen =
  (spell: (name: string) => Spelling): Spelling =>
  (at, object, member, ...args) =>
    spell(camelCase(literalText(member as Expr) ?? ''))(at, object as Expr, ...args);
const setter =
  (name: string): Spelling =>
  (at, object, value) =>
    at.put(at.member(object as Expr, name), value);
const each = <Name extends string>(names: readonly Name[], spell: (name: string) => Spelling): Record<Name, Spelling> =>
  Object.fromEntries(names.map((name) => [name, spell(name)])) as Record<Name, Spelling>;

/** A column has a property for each conversion. Otherwise one conversion does the work of a `double` inside it. */
const conversion =
  (name: string, ofColumn: string): Spelling =>
  (at, value = at.literal(undefined)) => {
    const inner = argumentOf(value, 'double') ?? value;
    const isRead = inner.kind === 'Member' && inner.name === 'data' && isColumn(inner.object);
    const isNumber = inner.kind === 'Binary' || name === 'long' || name === 'double';
    if (name === 'long' && value.kind === 'Member' && value.name === 'double' && isColumn(value.object))
      return { ...value, name };
    return isRead && inner === value ? { ...inner, name: ofColumn } : exported(at, name, isNumber ? inner : value);
  };
const [long, double, currency] = [
  conversion('long', 'long'),
  conversion('double', 'double'),
  conversion('currency', 'currency'),
];
const toDate = conversion('toDate', 'date');

const element =
  (name: string): Spelling =>
  (at, array, index, ...rest) =>
    method(name)(at, array as Expr, ...(index?.kind === 'List' ? index.items : [index as Expr]), ...rest);
const resize =
  (name: string): Spelling =>
  (at, array, bounds) =>
    method(name)(at, array as Expr, ...extentsOf(at, bounds as Expr));
const stream =
  (name: string): Spelling =>
  (at, which, ...texts) => {
    const app = at.local(APP);
    const target =
      literalText(which as Expr) === 'Print' ? app : at.member(app, literalText(which as Expr)?.toLowerCase() ?? '');
    return at.method(target, name, texts.map(printable), []);
  };

const OPERATIONS: Readonly<Record<string, string>> = { '+': 'add', '-': 'subtract', '*': 'multiply' };

export const SPELLINGS: Readonly<
  Partial<Record<keyof typeof fcbasic, Spelling>> & Record<string, Spelling | undefined>
> = {
  ...each(
    [
      'divide',
      'quotient',
      'remainder',
      'power',
      'both',
      'either',
      'inTurn',
      'round',
      'sqr',
      'val',
      'isNumeric',
      'hex',
      'oct',
    ],
    named,
  ),
  ...each(['isDate', 'dateText', 'dateSerial', 'timeSerial', 'dateValue', 'timeValue', 'dateAdd', 'dateDiff'], named),
  ...each(['year', 'month', 'day', 'hour', 'minute', 'second', 'weekday'], named),
  ...each(['space', 'trim', 'lTrim', 'rTrim', 'copy', 'assign', 'unsupported', 'checkTime'], named),
  ...each(
    ['len', 'asc', 'repeat', 'left', 'right', 'mid', 'inStr', 'inStrFrom', 'inStrRev', 'uCase', 'lCase'],
    counting,
  ),
  ...each(['strReverse', 'strComp', 'compare', 'formatDate', 'sort', 'cutEach'], counting),
  ...each(['format', 'formatCurrency', 'formatText'], () => counting('format')),
  ...each(['abs', 'sin', 'cos', 'tan'], math),
  ...each(['long', 'toLong', 'currencyToLong'], () => long),
  ...each(['double', 'parseNumber', 'valueToDouble'], () => double),
  ...each(['toCurrency', 'longToCurrency'], () => currencyOfNumber),
  ...each(['parseCurrency', 'valueToCurrency'], () => currency),
  ...each(['toDate', 'parseDate', 'valueToDate'], () => toDate),
  ...each(['longText', 'doubleText', 'currencyText'], () => named('toText')),
  chr: (at, code) =>
    (numberIn(code) ?? -1) >>> 7 === 0
      ? at.literal(String.fromCharCode(numberIn(code) ?? 0))
      : counting('chr')(at, code as Expr),
  cut: counting('left'),
  repeatCode: counting('repeat'),
  replaceWithin: counting('replace'),
  str: (at, text) => exported(at, 'str', printable(text as Expr)),
  int: math('floor'),
  fix: math('trunc'),
  sgn: math('sign'),
  atn: math('atan'),
  exp: around(double, math('exp')),
  absLong: around(long, math('abs')),
  truncate: around(long, math('trunc')),
  logarithm: named('log'),
  constant: (at, name) => at.member(at.reference('fc', ENTRY), literalText(name as Expr) ?? ''),
  dateLiteral: (at, days) => exported(at, 'toDate', at.literal(dateText(numberIn(days) ?? 0))),

  currency: (at, sum) => {
    if (sum?.kind === 'Binary')
      return at.method(sum.left, sum.operator === '+' ? 'plus' : 'minus', [amount(sum.right)], []);
    return sum?.kind === 'Negate' ? at.method(sum.operand, 'negated', [], []) : (sum as Expr);
  },
  multiplyCurrency: (at, left, right) => at.method(left as Expr, 'times', [amount(right as Expr)], []),
  currencyToDouble: method('toNumber'),
  absCurrency: method('abs'),
  intCurrency: method('floor'),
  fixCurrency: method('trunc'),
  roundCurrency: method('round'),

  valueText: conversion('valueText', 'text'),
  dynamicDate: (at, date) => at.fields([['date', date]]),
  calculate: (at, left, operator, right) =>
    exported(at, OPERATIONS[literalText(operator as Expr) ?? ''] ?? '', left as Expr, right as Expr),

  newArray: (at, kind, bounds) =>
    exported(at, 'dim', blankOf(at, kind as Expr), ...extentsOf(at, bounds as Expr, true)),
  ...each(['longAt', 'doubleAt', 'itemAt', 'cellAt'], () => element('get')),
  ...each(['setLong', 'setDouble', 'setItem', 'setCell'], () => element('set')),
  ...each(['reDim', 'reDimPreserve'], resize),
  ...each(['erase', 'lBound', 'uBound'], method),
  elementReference: element('reference'),
  memberReference: named('reference'),

  printAt: (at, ...texts) => stream('write')(at, at.literal('Print'), ...texts),
  printLineAt: (at, ...texts) => stream('print')(at, at.literal('Print'), ...texts),
  log: stream('write'),
  logLine: stream('print'),
  printList: (at, which, texts, end) =>
    stream(literalText(end as Expr) === '' ? 'write' : 'print')(
      at,
      which as Expr,
      ...(texts?.kind === 'List' ? texts.items : []),
    ),

  ...each(['startupString', 'userName', 'launchMethod', 'isDebugging'], (name) => onApp(property(name))),
  ...each(['now', 'today', 'timer', 'sleep', 'sleepUntil', 'rnd', 'randomize', 'msgBox', 'msgBoxResponse'], (name) =>
    onApp(method(name)),
  ),
  ...each(['beep', 'batchAdmin', 'runApp', 'trap', 'attempt'], (name) => onApp(method(name))),
  timeOfDay: onApp(method('time')),
  yieldTime: onApp(method('doEvents')),
  copyFile: (at, from, target, overwrite) =>
    at.method(at.local(APP), 'copyFile', [from, target, asTest(overwrite as Expr)], []),

  errNumber: onErr(property('number')),
  errDescription: onErr(property('description')),
  errSource: onErr(property('source')),
  clearError: onErr(method('clear')),
  raise: onErr(method('raise')),
  basicError: named('failure'),
  end: named('endOfProgram'),
  checkGosub: named('checkDepth'),
  newServerObject: (at) => at.fields([]),

  newFile: construct('File'),
  ...each(['openFile', 'closeFile', 'readLine', 'writeLine', 'position'], method),
  readFile: method('read'),
  writeFile: method('write'),
  fileData: property('data'),
  isAtEndOfFile: property('eof'),

  newEmail: construct('Email'),
  emailPart: chosen(property),
  setEmailPart: chosen(setter),
  sendEmail: method('send'),

  newConnection: construct('DBConnection'),
  newStatement: construct('DBStatement'),
  ...each(['openConnection', 'driverConnection', 'browseConnection', 'closeConnection', 'setAutoCommit'], method),
  ...each(['openStatement', 'closeStatement', 'executeSql', 'column'], method),
  ...each(['endTransaction', 'move'], () => chosen(method)),
  ...each(['connectionOption', 'connectionText', 'isPastEnd', 'columnFact'], () => chosen(property)),
  setConnectionOption: chosen(setter),
  rowCount: property('rowCount'),
  columnData: property('data'),
  setColumnData: setter('data'),
  columnName: property('name'),
  isNullable: property('nullable'),

  ...FORM_SPELLINGS,
};

/** It stands for one of BASIC's constants, by its name in `fc`, and its value. */
export const CONSTANT = marker('constant', (_name: string, value: unknown) => value);

export function builtinConstant({ name, value }: Declare, at: Builder): Expr {
  const short = name.replace(/^\$(fc)?/i, '');
  return short in fc ? at.call(CONSTANT, short, value) : value;
}

/** The calls of `currency` whose argument is a number. */
const OF_NUMBERS = new WeakSet<Expr>();

export function currencyOfNumber(at: Builder, number: Expr): Expr {
  const call = currency(at, number);
  OF_NUMBERS.add(call);
  return call;
}

/** The methods of an amount take a number as it stands. */
export function amount(node: Expr): Expr {
  return (OF_NUMBERS.has(node) && argumentOf(node, 'currency')) || node;
}

function printable(text: Expr): Expr {
  return argumentOf(text, 'toText') ?? text;
}

export function argumentOf(node: Expr, name: string): Expr | undefined {
  const isMeant =
    node.kind === 'Apply' &&
    node.callee.kind === 'Reference' &&
    node.callee.from === ENTRY &&
    node.callee.name === name;
  return isMeant ? node.args[0] : undefined;
}

function isColumn(node: Expr): boolean {
  return node.kind === 'Apply' && node.callee.kind === 'Member' && node.callee.name === 'column';
}

function blankOf(at: Builder, kind: Expr): Expr {
  if (kind.kind !== 'Literal') return kind;
  return kind.value === 'Currency'
    ? exported(at, 'currency', at.literal(0))
    : at.literal(kind.value === 'String' ? '' : 0);
}

/** A dimension that starts at 0 is given by its size. A new array with one empty dimension needs none. */
function extentsOf(at: Builder, bounds: Expr, isNew = false): Expr[] {
  const itemsOf = (list: Expr): readonly Expr[] =>
    list.kind === 'List'
      ? list.items
      : list.kind === 'Literal' && Array.isArray(list.value)
        ? list.value.map((item: number) => at.literal(item))
        : [];
  const extents = itemsOf(bounds).map((range) => {
    const [first, last] = itemsOf(range) as readonly [Expr, Expr];
    if (numberIn(first) !== 0) return at.list([first, last]);
    if (last.kind === 'Binary' && last.operator === '-' && numberIn(last.right) === 1) return last.left;
    return last.kind === 'Literal' ? at.literal(Number(last.value) + 1) : at.list([first, last]);
  });
  return isNew && extents.length === 1 && numberIn(extents[0]) === 0 ? [] : extents;
}

function camelCase(name: string): string {
  return name.replace(/^[A-Z]+?(?=[A-Z][a-z]|[a-z]|$)/, (letters) => letters.toLowerCase());
}
