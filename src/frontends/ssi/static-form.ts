// The built-ins of SSI, restated for a page that is rendered once.
import { Builder, literalText } from '../../ir/builder.js';
import type { Call, Expr } from '../../ir/nodes.js';
import { type Operation, QUERY, type StaticForm, after, operation, read } from '../../ir/static-form.js';
import { findAll } from '../../ir/walk.js';
import { DEFAULT_TIME_FORMAT } from '../../runtime/apache/state.js';
import { hasDisputedBase } from '../../runtime/firstclass/enumeration.js';
import { configuration } from '../../runtime/firstclass/settings.js';
import { lowerAscii } from '../../text/bytes.js';

type Restatement = (at: Builder, ...args: Expr[]) => Expr | undefined;

const [DATE_FORMAT, SIZE_FORMAT, CAPTURES] = ['date_format', 'size_format', 'captures'];
const FIRSTCLASS = configuration();

const as =
  (name: Operation): Restatement =>
  (at, ...args) =>
    operation(at, name, ...args);
const unchanged: Restatement = (_, value) => value;
const errorText: Restatement = (at) => read(at, 'fact', 'errorText');
const setVariable: Restatement = (at, name, value) => {
  const text = literalText(name);
  return text === undefined ? undefined : after(at, [at.set(text, value)]);
};

/** By the last word of a built-in's module, and its name. */
const RESTATEMENTS: Readonly<Record<string, Restatement>> = {
  'ssi bounded': unchanged,
  'ssi echo': as('echo'),
  'ssi escapeHtml': as('escape_html'),
  'ssi escapeUrl': as('escape_url'),
  'ssi fromBase64': as('base64_decode'),
  'ssi group': (at, captures, number) =>
    nameOf(captures) === 'ssi wholeMatch' ? at.literal(undefined) : at.element(captures, number),
  'ssi match': match,
  'ssi matches': (at, subject, pattern) => at.binary(match(at, subject, pattern), '!==', undefined),
  'ssi setVariable': setVariable,
  'ssi sizeFormat': unchanged,
  'ssi toBase64': as('base64_encode'),
  'ssi unescapeForm': as('url_decode'),
  'ssi unescapeUrl': as('unescape_url'),

  'apache both': (at, left, right) => eagerly(at, left, '&&', right),
  'apache compareIntegers': (at, ...sides) =>
    operation(at, 'compare', ...sides.map((side) => operation(at, 'integer', side))),
  'apache either': (at, left, right) => eagerly(at, left, '||', right),
  'apache errorText': errorText,
  'apache flastmod': (at, _, path, format) => operation(at, 'strftime', operation(at, 'file_date', path), format),
  'apache fsize': (at, _, path, format) => operation(at, 'file_size', path, format),
  'apache isOneOf': (at, text, ...list) =>
    list.map((each): Expr => at.binary(text, '===', each)).reduce((all, each) => at.binary(all, '||', each)),
  'apache matchComputed': (at, subject, source) => operation(at, 'match', subject, source),
  'apache requestVariable': (at, name) =>
    /^(QUERY_STRING|DOCUMENT_URI)$/.test(literalText(name) ?? '') ? serverVariable(at, name, '') : undefined,
  'apache setDateFormat': (at, format) => change(at, DATE_FORMAT, format),
  'apache toLower': as('downcase'),
  'apache toUpper': as('upcase'),
  'apache variable': (at, name) => serverVariable(at, name, DEFAULT_TIME_FORMAT),

  'nginx captureMatch': (at, subject, pattern) => captureMatch(at, subject, pattern),
  'nginx captureNames': captureNames,
  'nginx dateVariable': (at, name) => serverVariable(at, name, DEFAULT_TIME_FORMAT),
  'nginx encode': (at, text, encoding) =>
    at.choice(
      at.binary(encoding, '===', 'entity'),
      operation(at, 'escape_html', text),
      at.choice(at.binary(encoding, '===', 'url'), operation(at, 'encode_url', text), text),
    ),
  'nginx errorText': errorText,
  'nginx setTimeFormat': (at, format) => change(at, DATE_FORMAT, format),
  'nginx setVariable': setVariable,
  'nginx variable': nginxVariable,

  'firstclass boundedList': unchanged,
  'firstclass compare': as('compare'),
  'firstclass configure': (at, name, value) =>
    literalText(name) === 'timefmt' ? change(at, DATE_FORMAT, value) : undefined,
  'firstclass divide': as('quotient'),
  'firstclass divisor': unchanged,
  'firstclass errorText': errorText,
  'firstclass flastmod': (at, _, path) =>
    operation(at, 'strftime', operation(at, 'file_date', path), read(at, 'setting', DATE_FORMAT, FIRSTCLASS.timefmt)),
  'firstclass fsize': (at, _, path) =>
    operation(at, 'file_size', path, read(at, 'setting', SIZE_FORMAT, FIRSTCLASS.sizefmt)),
  'firstclass isTrue': as('is_true'),
  'firstclass length': as('size'),
  'firstclass list': (at, items, number, base?: Expr) =>
    operation(at, 'label', items, number, ...(base ? [base] : hasDisputedBase(literalText(items) ?? '') ? [1] : [])),
  'firstclass lower': as('downcase'),
  'firstclass multiply': as('times'),
  'firstclass plus': as('add'),
  'firstclass remainder': as('remainder'),
  'firstclass setSizeFormat': (at, format) => change(at, SIZE_FORMAT, format),
  'firstclass split': (at, text, separator) =>
    literalText(separator) ? operation(at, 'text_before', text, separator) : undefined,
  'firstclass splitVariable'(at, name, text, separator) {
    if (!literalText(separator)) return undefined;
    const head = at.store('head', operation(at, 'text_before', text, separator));
    return after(
      at,
      [head, at.set(literalText(name) ?? '', operation(at, 'text_after', text, separator))],
      at.local('head'),
    );
  },
  'firstclass substr': as('substring'),
  'firstclass subtract': as('minus'),
  'firstclass toInteger': as('integer'),
  'firstclass toText': (at, number) => operation(at, 'append', number, ''),
  'firstclass upper': as('upcase'),
  'firstclass variable'(at, name) {
    const variable = serverVariable(at, name, FIRSTCLASS.timefmt);
    return variable && at.binary(variable, '??', '');
  },
};

export const ssiStaticForm: StaticForm = {
  restate: (call) => RESTATEMENTS[nameOf(call)]?.(new Builder(call.span), ...call.args),
  receiverOf: ({ rule, args: [name] }) => (rule.lookUp.name === 'includeInto' ? name && literalText(name) : undefined),
};

function nameOf(node: Expr): string {
  return node.kind === 'Call' ? `${node.callee.module.replace(/.*\//, '')} ${node.callee.name}` : '';
}

function change(at: Builder, setting: string, value: Expr): Expr {
  return after(at, [at.set(at.variable(setting, 'setting'), value)]);
}

function serverVariable(at: Builder, name: Expr, dateFormat: string): Expr | undefined {
  const text = literalText(name);
  if (text === undefined) return undefined;
  const key = lowerAscii(text);
  const time = { last_modified: 'modified', date_local: 'now', date_gmt: 'now' }[key];
  if (typeof time !== 'string') return read(at, 'server', key);
  const format = read(at, 'setting', DATE_FORMAT, dateFormat);
  return operation(at, 'strftime', read(at, 'fact', time), format, ...(key === 'date_gmt' ? ['GMT'] : []));
}

function nginxVariable(at: Builder, name: Expr): Expr | undefined {
  const key = lowerAscii(literalText(name) ?? '');
  if (/^\d$/.test(key)) return at.element(at.get(CAPTURES), Number(key));
  if (key.startsWith('arg_')) return operation(at, 'argument', read(at, 'server', QUERY), key.slice('arg_'.length));
  return key === 'args' ? read(at, 'server', QUERY) : serverVariable(at, name, DEFAULT_TIME_FORMAT);
}

/** A pattern is its source and its flags. */
function match(at: Builder, subject: Expr, pattern: Expr): Expr {
  const [first, second] = pattern.kind === 'Call' ? pattern.args : [];
  if (first && nameOf(pattern) === 'ssi withNames') return match(at, subject, first);
  const regex = pattern.kind === 'Literal' && pattern.value instanceof RegExp ? pattern.value : undefined;
  const flags = regex?.flags ?? (second && literalText(second)) ?? '';
  // A character that is not ASCII stands there as its bytes.
  const source = regex?.source
    .replace(/(?<!\\)\[\^\]/g, '.')
    .replace(/\\x([89a-f][\da-f])/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
  return operation(at, 'match', subject, source ?? first ?? pattern, ...(flags.includes('i') ? ['i'] : []));
}

/** The captures of a match last for the page, and a failure leaves the old ones. */
function captureMatch(
  at: Builder,
  subject: Expr,
  pattern: Expr,
  names: readonly (readonly [string, number])[] = [],
): Expr {
  const found = at.local('found');
  const isFound = at.binary(found, '!==', undefined);
  const named = names.map(([name, number]) => at.set(name, at.binary(at.element(found, number), '??', '')));
  return after(
    at,
    [at.store('found', match(at, subject, pattern)), at.if(isFound, [at.set(CAPTURES, found), ...named])],
    isFound,
  );
}

function captureNames(at: Builder, subject: Expr, pattern: Expr): Expr {
  const names = nameOf(pattern) === 'ssi withNames' ? (pattern as Call).args[1] : undefined;
  return captureMatch(at, subject, pattern, names?.kind === 'Literal' ? (names.value as [string, number][]) : []);
}

/** Both sides are evaluated. Each level of nesting needs locals of its own. */
function eagerly(at: Builder, left: Expr, operator: '&&' | '||', right: Expr): Expr {
  const level =
    findAll([left, right], 'Call').filter((call) => /^apache (both|either)$/.test(nameOf(call))).length || '';
  const [first, second] = [`left${level}`, `right${level}`];
  return after(
    at,
    [at.store(first, left), at.store(second, right)],
    at.binary(at.local(first), operator, at.local(second)),
  );
}
