// The exact runtime's functions, as the operators and the few functions that plain code has for them.
import { Builder, literalText } from '../../../ir/builder.js';
import type { Builtin } from '../../../ir/builtin.js';
import { PAGE } from '../../../ir/locals.js';
import type { Binary, Block, Call, Expr } from '../../../ir/nodes.js';
import { GLOBAL } from '../../../ir/types.js';
import { replaceExpressions } from '../../../ir/walk.js';
import { DEFAULT_TIME_FORMAT } from '../../../runtime/apache/state.js';
import { folderOf } from '../../../text/urls.js';
import { apache } from '../../apache.generated.js';
import { firstclass } from '../../firstclass.generated.js';
import { nginx } from '../../nginx.generated.js';
import { plainFirstclass } from '../../plain-firstclass.generated.js';
import { plainNginx } from '../../plain-nginx.generated.js';
import { plainSsi } from '../../plain-ssi.generated.js';
import { ssi } from '../../ssi.generated.js';
import { echo, escapeHtml, from, isCallOf, keyOf, withEffects } from './callees.js';
import { asBoolean, matchOf, testOf } from './patterns.js';
import { ERROR_TEXTS, type Server, faultOf } from './settings.js';

export interface Translating {
  readonly server: Server;
  /** Makes a URL that this file names mean the same wherever the code runs. */
  readonly anchored: (url: Expr) => Expr;
  /** The URL of the file that this one names in a `file` attribute, or else what is wrong with the name. */
  readonly urlOfFile: (name: string) => string | { readonly message: string };
  /** Whether any file of the same request reads the groups of a match, which nginx keeps for all. */
  readonly sharesCaptures: () => boolean;
  /** Whether equal texts can differ in their bytes. */
  readonly mixesCharsets: boolean;
}

/** The arguments have been translated, and a call has those that its built-in needs. */
type Rule = (at: Builder, args: readonly [Expr, Expr, Expr, Expr], options: Translating, node: Call) => Expr;

const to =
  (builtin: Builtin, ...more: readonly string[]): Rule =>
  (at, args) =>
    at.call(builtin, ...args.filter(({ kind }) => kind !== 'Position'), ...more);

const same = <Name extends string>(exact: Record<Name, Builtin>, plain: Record<Name, Builtin>, ...names: Name[]) =>
  names.map((name): [Builtin, Rule] => [exact[name], to(plain[name])]);

const exported = (entry: string, ...builtins: Builtin[]) =>
  builtins.map((builtin): [Builtin, Rule] => [builtin, to(from(entry, builtin))]);

const RULES: ReadonlyMap<string, Rule> = new Map(
  (
    [
      ...exported('ssic/ssi', ssi.echo, ssi.escapeHtml),
      [ssi.setVariable, to(plainSsi.setVariable)],
      [ssi.recover, to(withEffects(plainSsi.recover, 'acts'))],
      [ssi.toBase64, to(plainSsi.encode, 'base64')],
      [ssi.escapeUrl, to(plainSsi.encode, 'url')],
      [ssi.escapeForm, to(plainSsi.encode, 'urlencoded')],
      [ssi.fromBase64, to(plainSsi.decode, 'base64')],
      [ssi.unescapeHtml, to(plainSsi.decode, 'entity')],
      [ssi.unescapeUrl, to(plainSsi.decode, 'url')],
      [ssi.unescapeForm, to(plainSsi.decode, 'urlencoded')],
      [ssi.boundedPcre, to(plainSsi.pcre)],
      [ssi.matches, (at, [text, pattern]) => testOf(at, text, pattern)],
      [ssi.match, (at, [text, pattern]) => matchOf(at, text, pattern)],
      [ssi.group, group],
      [ssi.wholeMatch, (at, [groups]) => at.apply({ ...at.member(groups, 'slice'), isOptional: true }, [0, 1], [])],

      ...exported(
        'ssic/ssi',
        apache.compareIntegers,
        apache.meansTrue,
        apache.toLower,
        apache.toUpper,
        apache.inSubnet,
      ),
      ...same(apache, plainSsi, 'requestVariable', 'printenv', 'fileExists', 'isAllowed'),
      [apache.variable, serverVariable],
      [apache.setDateFormat, to(plainSsi.setTimeFormat)],
      [apache.escapeLdap, to(plainSsi.encode, 'ldap')],
      [apache.md5, to(plainSsi.encode, 'md5')],
      [apache.sha1, to(plainSsi.encode, 'sha1')],
      [apache.unescapePath, to(plainSsi.decode, 'path')],
      [apache.matchComputed, (at, [text, source]) => at.call(withEffects(plainSsi.match), text, source)],
      [apache.matchWildcards, to(plainSsi.fits)],
      ...(['fnmatch', 'strcmatch', 'strmatch'] as const).map((name): [Builtin, Rule] => [
        apache[name],
        (at, [text, pattern]) => at.call(plainSsi.fits, text, name, pattern),
      ]),
      [apache.isOneOf, (at, [text, ...list]) => at.method(at.list(list), 'includes', [text], [])],
      [apache.both, (at, args) => at.method(at.list(args), 'every', [at.reference('Boolean', GLOBAL)], [])],
      [apache.either, (at, args) => at.method(at.list(args), 'some', [at.reference('Boolean', GLOBAL)], [])],
      [apache.requestHeader, (at, [name]) => at.binary(at.method(at.local(PAGE), 'header', [name], []), '??', '')],
      [apache.fsize, fileFact(plainSsi.fileSize)],
      [apache.flastmod, fileFact(plainSsi.fileDate)],

      [nginx.variable, to(plainNginx.serverVariable)],
      [nginx.setVariable, to(plainSsi.setVariable)],
      [nginx.encode, encode],
      [nginx.captureMatch, capture],
      [nginx.captureNames, capture],
      [ssi.withNames, (_at, _args, _options, node) => node],
      [ssi.computedPcre, (_at, _args, _options, node) => node],

      ...exported('ssic/firstclass', firstclass.plus, firstclass.subtract, firstclass.multiply, firstclass.divide),
      ...exported('ssic/firstclass', firstclass.remainder, firstclass.divisor, firstclass.isTrue, firstclass.toInteger),
      ...exported('ssic/firstclass', firstclass.list),
      ...same(firstclass, plainFirstclass, 'compare', 'configure', 'errorText', 'escape', 'indexOf', 'length'),
      ...same(
        firstclass,
        plainFirstclass,
        'lower',
        'printenv',
        'rand',
        'substr',
        'tag',
        'tagHtml',
        'upper',
        'urlEscape',
      ),
      [firstclass.variable, to(plainFirstclass.serverVariable)],
      [firstclass.split, to(withEffects(plainFirstclass.split))],
      [firstclass.splitVariable, (at, [name, text, key]) => at.call(plainFirstclass.split, text, key, name)],
      [firstclass.computedKey, to(plainFirstclass.searchKey)],
      [firstclass.setSizeFormat, (at, [format]) => at.call(plainFirstclass.configure, 'sizefmt', format)],
      [firstclass.toText, (at, args) => at.apply(at.reference('String', GLOBAL), args, [])],
      [firstclass.fsize, fileFact(plainFirstclass.fileSize)],
      [firstclass.flastmod, fileFact(plainFirstclass.fileDate)],
    ] satisfies [Builtin, Rule][]
  ).map(([builtin, rule]) => [keyOf(builtin), rule]),
);

/** The arguments at the end of a call that it is better without. */
const DEFAULTS: readonly (readonly [Builtin, ...(string | undefined)[]])[] = [
  [plainSsi.fault, undefined, ERROR_TEXTS.apache],
  [plainSsi.include, undefined, ERROR_TEXTS.apache],
  [plainSsi.includeFile, undefined, ERROR_TEXTS.apache],
  [plainSsi.fileSize, undefined, 'abbrev', ERROR_TEXTS.apache],
  [plainSsi.fileDate, undefined, DEFAULT_TIME_FORMAT, ERROR_TEXTS.apache],
  [plainSsi.pcre, undefined, ''],
  [echo, undefined, '(none)'],
  [plainNginx.fault, undefined, ERROR_TEXTS.nginx],
  [plainNginx.include, undefined, ERROR_TEXTS.nginx],
  [plainNginx.localDate, DEFAULT_TIME_FORMAT],
  [plainNginx.gmtDate, DEFAULT_TIME_FORMAT],
];

export function canTranslate({ callee }: Call): boolean {
  return RULES.has(keyOf(callee)) || !callee.module.startsWith('ssic/runtime');
}

export function translate(body: Block, options: Translating): Block {
  return replaceExpressions(body, (node) => {
    if (node.kind === 'Binary') return comparison(node, options);
    if (node.kind !== 'Call') return node;
    const args = node.args as Parameters<Rule>[1];
    return withoutDefaults(RULES.get(keyOf(node.callee))?.(new Builder(node.span), args, options, node) ?? node);
  });
}

function withoutDefaults(node: Expr): Expr {
  const [, ...defaults] = DEFAULTS.find(([builtin]) => isCallOf(node, builtin)) ?? [];
  if (node.kind !== 'Call' || defaults.length === 0) return node;
  const isGiven = (arg: Expr, index: number): boolean =>
    defaults[index] === undefined || literalText(arg) !== defaults[index];
  return { ...node, args: node.args.slice(0, node.args.findLastIndex(isGiven) + 1) };
}

function comparison(node: Binary, { mixesCharsets }: Translating): Expr {
  const at = new Builder(node.span);
  const { left, operator, right } = node;
  const isEquality = operator === '===' || operator === '!==';
  // A failed `exec` gives null.
  if (isEquality && left.kind === 'Assign') return operator === '===' ? at.not(left) : asBoolean(at, left);
  if (!/^[<>]/.test(operator) && !(isEquality && mixesCharsets)) return node;
  const isSafe = (side: Expr): boolean =>
    (side.kind === 'Literal' && /^[ -~]*$/.test(String(side.value))) ||
    (side.kind === 'Call' && side.callee.returns === 'number') ||
    side.kind === 'Choice';
  return isSafe(left) || isSafe(right) ? node : at.binary(at.call(plainSsi.compareText, left, right), operator, 0);
}

function group(at: Builder, [groups, number]: readonly [Expr, Expr, ...Expr[]]): Expr {
  // Apache 2.4 shows a directive only the whole match.
  if (groups.kind === 'Apply' && groups.callee.kind === 'Member' && groups.callee.name === 'slice')
    return at.literal(undefined);
  return { ...at.element(groups, number), isOptional: true };
}

function serverVariable(at: Builder, args: readonly [Expr, ...Expr[]]): Expr {
  if (literalText(args[0])?.toUpperCase() === 'QUERY_STRING') return at.call(plainSsi.queryString);
  const [name, groups] = args;
  const hasGroups = groups && !(groups.kind === 'Literal' && groups.value === undefined);
  return at.call(plainSsi.serverVariable, name, ...(hasGroups ? [groups] : []));
}

function fileFact(builtin: Builtin): Rule {
  return (at, [attribute, path, ...rest], { server, anchored, urlOfFile }) => {
    const [isName, name] = [literalText(attribute) === 'file', literalText(path)];
    if (isName && name === undefined)
      return at.call(withEffects(builtin), at.call(plainSsi.fileUrl, folderOf(at.span.source.path), path), ...rest);
    const url = isName ? urlOfFile(name ?? '') : undefined;
    if (typeof url === 'object') {
      const [fault] = faultOf(at, at.literal(url.message), [at.write(rest.at(-1))], server);
      return fault?.kind === 'Write' ? fault.value : path;
    }
    const place = url === undefined ? path : at.literal(url);
    if (server === 'firstclass') return at.call(withEffects(builtin, 'state'), place);
    return at.call(withEffects(builtin), anchored(place), ...rest);
  };
}

function encode(at: Builder, [text, encoding]: readonly [Expr, Expr, ...Expr[]]): Expr {
  if (literalText(encoding) === 'none') return text;
  if (literalText(encoding) !== 'entity') return at.call(plainNginx.encode, text, encoding);
  const isUsual = text.kind === 'Binary' && literalText(text.right) === '(none)';
  return isUsual ? at.call(echo, text.left) : at.call(escapeHtml, text);
}

function capture(
  at: Builder,
  [text, pattern]: readonly [Expr, Expr, ...Expr[]],
  options: Translating,
  node: Call,
): Expr {
  if (isCallOf(node, nginx.captureMatch) && !options.sharesCaptures()) return testOf(at, text, pattern);
  if (isCallOf(pattern, ssi.computedPcre))
    return at.call(withEffects(plainNginx.capture, 'acts', 'sets', 'throws'), text, pattern.args[0]);
  if (!isCallOf(pattern, ssi.withNames)) return at.call(plainNginx.capture, text, pattern);
  const [regex, names] = pattern.args;
  const numbers = names?.kind === 'Literal' ? (names.value as readonly (readonly [string, number])[]) : [];
  return at.call(plainNginx.capture, text, regex, at.fields(numbers));
}
