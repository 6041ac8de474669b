import { syntaxOf, DIALECTS, DIALECT_NAMES, type Dialect } from '../../frontends/index.js';
import { toUnicode } from '../../text/bytes.js';
import { isKnownTag } from '../../runtime/firstclass/tags.js';
import { type Config, limitsOf } from '../config/config.js';
import { hasMain } from './basic-programs.js';
import { FileKinds } from './file-kinds.js';
import { Folder } from './folder.js';
import { claimedBy, hasSsi } from '../languages.js';
import { savedText } from '../config/saved-text.js';
import { type Sample, samplesOf, spreadOver } from './samples.js';
import { TemplateSet } from './template-set.js';
import { UsageError } from '../usage-error.js';

/** A site's dialect, and why it has that one. */
export interface DialectChoice {
  readonly name: Dialect;
  readonly isDetected: boolean;
  readonly reason: string;
}

export interface Detection extends DialectChoice {
  /** The dialect of the site's SSI pages, if it has any. */
  readonly ssi: Dialect;
  /** Whether Apache or nginx served it, so that a `.bas` file may be in any BASIC. */
  readonly isOfWebServer: boolean;
  /** Only a FirstClass site has one. */
  readonly templateSet?: TemplateSet;
}

type Sign = 'firstclass' | 'nginx' | 'spaced' | 'unspaced' | 'notNginx' | 'modern' | 'legacy' | 'notFirstClass';

const NO_SIGN = 'nothing points to another';

const DIRECTIVE =
  /<!--#(\s*)(set|echo|include|config|if|elif|else|endif|block|endblock|fsize|flastmod|exec|printenv|rem)\b([^]{0,1000}?)-->/gi;
const EXPRESSION = /\bexpr\s*=\s*(?:"((?:\\"|[^"])*)"|'((?:\\'|[^'])*)')/i;
const SET = /<!--#\s*set\s+var\s*=\s*["']?(\w+)/gi;
const FIRSTCLASS_CALL = /@(escape|indexof|length|list|lower|rand|split|substr|upper|urlescape)\s*\(/i;
// Apache ignores case too, but its authors write upper case.
const NGINX_VARIABLE =
  /(\$\{?|var\s*=\s*["'])(arg_\w+|cookie_\w+|http_[a-z_]+|args|uri|request_uri|is_args|time_local|time_iso8601)\b/;

/** The dialect that was asked for, or else the config's, or else the one that the site's text points to. */
export function chooseDialect(root: string, config: Config, asked: string | undefined): Detection {
  const templateSet = new TemplateSet(root, config);
  const chosen = chooseByText(root, config, asked);
  const detection = chosen.isDetected && templateSet.isUsed ? asFirstClass(chosen, templateSet) : chosen;
  return detection.ssi === 'firstclass' ? { ...detection, templateSet } : detection;
}

/** Only a FirstClass site has a set of numbered templates, whatever its other files point to. */
function asFirstClass(detection: Detection, { folder }: TemplateSet): Detection {
  const own = { name: 'firstclass', reason: `${toUnicode(folder.slice(1, -1))} is a template set` } as const;
  return { ...detection, ssi: own.name, isOfWebServer: false, ...(detection.name === detection.ssi && own) };
}

function chooseByText(root: string, config: Config, asked: string | undefined): Detection {
  if (asked) return givenDialect(asked, 'it was asked for');
  if (config.dialect) return givenDialect(config.dialect, 'the config says so');
  const all = Object.values(DIALECTS);
  const rules = {
    parsed: all.flatMap(({ parsed }) => parsed),
    readsEveryExtension: true,
    owned: all.flatMap(({ owns = [] }) => owns),
  };
  const folder = new Folder(root, new FileKinds(rules, config));
  const [{ fileBytes }, declaresLegacy] = [limitsOf(config), declaresLegacySyntax(folder)];
  // On a large site, a few files will do if two halves of them each point to the same dialect.
  const spread = spreadOver(folder, [...rules.parsed, ...rules.owned.map(({ extension }) => extension)], fileBytes);
  const [first, second] = [spread.slice(0, spread.length / 2), spread.slice(spread.length / 2)].map((half) =>
    detectDialect(half, declaresLegacy),
  );
  const isSettled = (half: Detection | undefined): half is Detection =>
    spread.length > 0 && half !== undefined && half.reason !== NO_SIGN;
  if (isSettled(first) && isSettled(second) && first.name === second.name && first.ssi === second.ssi) return first;
  return detectDialect([...samplesOf(folder, fileBytes)], declaresLegacy);
}

export function givenDialect(given: string, reason: string): Detection {
  const name = checkDialect(given);
  const isSsi = DIALECTS[name].language === 'ssi';
  return {
    name,
    ssi: isSsi ? name : 'apache',
    isOfWebServer: isSsi && name !== 'firstclass',
    isDetected: false,
    reason,
  };
}

/** Another language is the site's own if it has at least as many files as SSI. */
export function detectDialect(samples: readonly Sample[], declaresLegacy = false): Detection {
  const ssi = detectSsiDialect(samples, declaresLegacy);
  const unclaimed = samples.filter(({ path, text }) => !claimedBy(path, text));
  const ssiFiles = unclaimed.filter(({ text }) => hasSsi(text)).length;
  const isOfWebServer =
    ssi.name !== 'firstclass' && (ssiFiles > 0 || unclaimed.some(({ path }) => /\.shtml?$/i.test(path)));
  const owners = samples.map(({ path, text }) => {
    const owner = claimedBy(path, text);
    return owner === 'fcbasic' && isOfWebServer && !hasMain(text) ? undefined : owner;
  });
  const countOf = (name: Dialect): number => owners.filter((owner) => owner === name).length;
  // One that has pages of its own comes first, as it must also claim those that show no language.
  const rivals = DIALECT_NAMES.filter((name) => countOf(name) >= Math.max(ssiFiles, 1));
  const name = rivals.find((rival) => DIALECTS[rival].parsed.length > 0) ?? rivals[0];
  if (!name) return { ...ssi, ssi: ssi.name, isOfWebServer };
  return {
    name,
    ssi: ssi.name,
    isOfWebServer,
    isDetected: true,
    reason: `${toUnicode(samples[owners.indexOf(name)]?.path.slice(1) ?? '')} is written in it`,
  };
}

function detectSsiDialect(samples: readonly Sample[], declaresLegacy: boolean): DialectChoice {
  const evidence = new Map<Sign, { count: number; path: string }>();
  const ownVariables = new Set(samples.flatMap(({ text }) => Array.from(text.matchAll(SET), ([, name]) => name)));
  for (const { path, text } of samples) {
    for (const sign of signsIn(path, text, ownVariables))
      evidence.set(sign, { path, ...evidence.get(sign), count: (evidence.get(sign)?.count ?? 0) + 1 });
  }
  const count = (sign: Sign): number => evidence.get(sign)?.count ?? 0;
  const choose = (name: Dialect, reason: string): DialectChoice => ({ name, isDetected: true, reason });
  const because = (name: Dialect, sign: Sign, what: string): DialectChoice =>
    choose(name, `${toUnicode(evidence.get(sign)?.path.slice(1) ?? '')} has ${what}`);

  if (declaresLegacy) return choose('apache22', '.htaccess turns SSILegacyExprParser on');
  // A lone sign among many directives is a slip.
  const isFrequent = count('firstclass') * 20 >= count('unspaced');
  if (isFrequent && count('firstclass') > count('modern') + count('nginx') + count('notFirstClass'))
    return because('firstclass', 'firstclass', 'FirstClass functions, tags or commands');
  if (count('nginx') > count('notNginx') + count('modern'))
    return because('nginx', 'nginx', "nginx's own attributes or variables");
  // One such directive among many is a slip, which Apache answered with its error text.
  if (count('spaced') > count('unspaced'))
    return because('nginx', 'spaced', 'a space after "<!--#", which only nginx allows');
  if (count('legacy') > count('modern')) return because('apache22', 'legacy', 'an expression in the legacy syntax');
  return count('modern') > 0
    ? because('apache', 'modern', 'an expression in the syntax of 2.4')
    : choose('apache', NO_SIGN);
}

function* signsIn(path: string, text: string, ownVariables: ReadonlySet<string | undefined>): Generator<Sign> {
  const isFirstClassFile = DIALECTS.firstclass.parsed.some((extension) => path.toLowerCase().endsWith(extension));
  for (const [, name = ''] of isFirstClassFile ? text.matchAll(/<X-FC-([\w-]+)/gi) : [])
    if (isKnownTag(name.toUpperCase())) yield 'firstclass';
  for (const [, space, word = '', attributes = ''] of text.matchAll(DIRECTIVE)) {
    const name = word.toLowerCase();
    const [, double, single] = EXPRESSION.exec(attributes) ?? [];
    const expression = double ?? single;
    const serverVariable = NGINX_VARIABLE.exec(attributes)?.[2];
    if (!isFirstClassFile) yield 'notFirstClass';
    yield space ? 'spaced' : 'unspaced';
    if (expression !== undefined && (name === 'set' || name === 'echo' || FIRSTCLASS_CALL.test(expression)))
      yield 'firstclass';
    else if (name === 'config' && /\bescapechars\s*=/i.test(attributes)) yield 'firstclass';
    else if (
      name.endsWith('block') ||
      /(^|["'])\s+(stub|wait|default|set)\s*=\s*["']/.test(attributes) ||
      (serverVariable && !ownVariables.has(serverVariable))
    )
      yield 'nginx';
    else if (
      /^(fsize|flastmod|exec|printenv)$/.test(name) ||
      /\b(DOCUMENT_NAME|LAST_MODIFIED|sizefmt|echomsg)\b|&&|\|\||["']\.\.\//.test(attributes)
    )
      yield 'notNginx';
    const syntax = expression !== undefined && name.endsWith('if') && syntaxOf(expression);
    if (syntax) yield syntax;
  }
}

function declaresLegacySyntax(folder: Folder): boolean {
  try {
    return /^[ \t]*SSILegacyExprParser[ \t]+on\b/im.test(
      savedText(folder.readHidden(folder.disk.spellHidden('/.htaccess') ?? '/.htaccess') ?? ''),
    );
  } catch {
    // Reading the site's rules reports this.
    return false;
  }
}

/** Callers in JavaScript can pass any name. */
function checkDialect(name: string): Dialect {
  if (!Object.hasOwn(DIALECTS, name))
    throw new UsageError(`There is no dialect "${name}". Use one of ${DIALECT_NAMES.join(', ')}.`);
  return name as Dialect;
}
