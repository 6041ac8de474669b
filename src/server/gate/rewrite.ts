import { lowerAscii, upperAscii } from '../../text/bytes.js';
import { compareIntegers } from '../../runtime/apache/conditions.js';
import type { Order } from '../../runtime/apache/expression-ast.js';
import type { Captures } from '../../runtime/regex/match.js';
import { strftime } from '../../runtime/time/strftime.js';
import { GMT } from '../../runtime/time/zone.js';
import { percentEncode, splitQuery } from '../../text/urls.js';
import { Evaluation, compareTexts, isInOrder } from './expressions.js';
import type { Passage } from './passage.js';
import { type Diversion, escapePath } from './redirects.js';
import type { RewriteCondition, RewriteRule, Rewriting } from './rules.js';
import { isServerVariable, isSettledByPath, serverVariable } from './variables.js';

export const REFERENCE = /\\([^])|([$%])(\d)|%\{([^}]{0,200})\}/g;
const URL_START = /^[a-z][a-z\d+.-]*:\/\/[^/]*/i;
const PREFIXED = /^(ENV|HTTP):(.+)$/i;
const COMPARISON = /^(?:([<>]=?|=)|-(eq|ne|lt|le|gt|ge))([^]*)$/;
const ORDERS: Readonly<Record<string, Order>> = { '=': '==', eq: '==', ne: '!=', lt: '<', le: '<=', gt: '>', ge: '>=' };
/** Apache's own bounds on the flag `N`, and on what a rule may make of a path. */
const [MAX_ROUNDS, MAX_LENGTH] = [10_000, 16_380];

export function isRewriteVariable(name: string): boolean {
  return PREFIXED.test(name) || isServerVariable(name);
}

export function isComparison(test: string): boolean {
  return COMPARISON.test(test);
}

/** The status with which a rule ends a request, other than a redirect's. */
export function finalStatusOf({ flags }: Pick<RewriteRule, 'flags'>): number | undefined {
  const status = 'F' in flags ? 403 : 'G' in flags ? 410 : Number(flags.R ?? 300);
  return status >= 300 && status < 400 ? undefined : status;
}

/** One pass over a folder's `RewriteRule` lines. It gives their answer, or else notes in the passage where that goes next. */
export function rewrite(rewriting: Rewriting, passage: Passage): Diversion | undefined {
  const { rules } = rewriting;
  const rewriter = new Rewriter(rewriting, passage);
  let rounds = 1;
  for (let index = 0; index < rules.length; index++) {
    const rule = rules[index] as RewriteRule;
    const { flags } = rule;
    if (passage.depth > 0 && skipsSubrequests(rule)) continue;
    if (!rewriter.applies(rule)) {
      while (rules[index]?.flags.C !== undefined) index++;
      continue;
    }
    const status = rewriter.apply(rule);
    if (status !== undefined) return { status };
    passage.journey.isEnded ||= 'END' in flags;
    if ('END' in flags || 'L' in flags) break;
    if ('N' in flags && ++rounds >= Math.min(Number(flags.N) || MAX_ROUNDS, MAX_ROUNDS)) return { status: 500 };
    index = 'N' in flags ? -1 : index + Number(flags.S ?? 0);
  }
  return rewriter.finish();
}

/**
 * Whether some request for a page could make the rules change or refuse an include. It reads nothing of the visit.
 * `includer` is the passage of the including file, if the same rules hold for that.
 */
export function couldRewrite(rewriting: Rewriting, passage: Passage, includer: Passage | undefined): boolean {
  const rewriter = new Rewriter(rewriting, passage);
  let mayBeSkipped = false;
  for (const rule of rewriting.rules.filter((each) => !skipsSubrequests(each))) {
    const { to, flags, conditions } = rule;
    const refuses = finalStatusOf(rule) !== undefined;
    if (rewriter.matches(rule) && rewriter.couldHold(conditions)) {
      // A rule against robots, for example, has already let this visitor have the page.
      const isPassed =
        refuses &&
        includer &&
        new Rewriter(rewriting, includer).matches(rule) &&
        conditions.length > 0 &&
        conditions.every(isOfVisit);
      if ((refuses || to !== '-') && !isPassed) return true;
      if (('L' in flags || 'END' in flags) && conditions.length === 0 && !mayBeSkipped) return false;
    }
    mayBeSkipped ||= 'S' in flags || 'C' in flags;
  }
  return false;
}

/** A request as the rules so far have left it. */
class Rewriter {
  readonly #passage: Passage;
  readonly #base: string;
  /** Where the rules stand on the old server's disk. */
  readonly #directory: string;
  readonly #firstName: string;
  readonly #firstQuery: string | undefined;
  /** A name on that disk, a path of the site, or a URL. */
  #fileName: string;
  #pathInfo: string;
  #ruleCaptures: Captures = [];
  #conditionCaptures: Captures = [];
  #redirectStatus: number | undefined;
  #escapes = true;

  constructor({ folder, base }: Rewriting, passage: Passage) {
    const { site, name, pathInfo, query } = passage;
    this.#passage = passage;
    this.#base = base;
    this.#directory = folder && site.documentRoot + folder;
    this.#fileName = this.#firstName = site.documentRoot + name;
    this.#pathInfo = pathInfo;
    this.#firstQuery = query;
  }

  matches({ pattern, isNegated }: RewriteRule): boolean {
    const whole = this.#fileName + this.#pathInfo;
    const captures = pattern.exec(whole.startsWith(this.#directory) ? whole.slice(this.#directory.length) : whole);
    [this.#ruleCaptures, this.#conditionCaptures] = [captures ?? [], []];
    return (captures === null) === isNegated;
  }

  /** In a rule that refuses, a test of an address that is not known holds. */
  applies(rule: RewriteRule): boolean {
    const passage = this.#passage;
    const refuses = (finalStatusOf(rule) ?? 0) >= 400;
    const [{ guesses }, read] = [passage.journey, [] as string[]];
    const applies =
      this.matches(rule) &&
      holdAll(rule.conditions, (condition) => {
        passage.headersRead = [];
        let holds = false;
        const isSure = passage.surely(() => (holds = this.#holds(condition))) !== undefined;
        if (holds && !condition.hidesHeaders) read.push(...passage.headersRead);
        return holds || (refuses && !isSure);
      });
    for (const name of applies ? read : []) passage.journey.vary.add(name);
    for (const setting of passage.journey.guesses > guesses ? (rule.variables ?? []) : [])
      passage.journey.doubtful.add(upperAscii(setting.replace(/^!|:.*/g, '')));
    return applies;
  }

  couldHold(conditions: readonly RewriteCondition[]): boolean {
    const isSettled = ({ subject, when }: RewriteCondition): boolean =>
      !when &&
      [...subject.matchAll(REFERENCE)].every(([, , sigil, , name]) => (name ? isSettledByPath(name) : sigil !== '%'));
    return holdAll(conditions, (condition) => !isSettled(condition) || this.#holds(condition));
  }

  /** Gives a status if the rule ends the request. */
  apply(rule: RewriteRule): number | undefined {
    const { to, flags, variables = [], cookies = [] } = rule;
    const passage = this.#passage;
    const target = this.#expand(to, flags);
    for (const setting of variables) {
      const [, unsets, name = '', value = ''] = /^(!)?([^:]*):?([^]*)$/.exec(setting) ?? [];
      passage.set(name, unsets ? undefined : this.#expand(value));
    }
    for (const cookie of cookies) this.#addCookie(cookie);
    if (flags.T) passage.type = lowerAscii(this.#expand(flags.T));
    const status = finalStatusOf(rule);
    if (status !== undefined || to === '-') return status;

    const mark = 'QSL' in flags ? target.lastIndexOf('?') : target.indexOf('?');
    const [path, query] = mark < 0 ? [target] : [target.slice(0, mark), target.slice(mark + 1)];
    const isUrl = URL_START.test(path);
    // A "?" that the visitor sent encoded must not start a query, and a query cannot carry a space.
    if (query !== undefined && !/\?|%\{/.test(to) && !('UNSAFEALLOW3F' in flags)) return 403;
    if (!flags.R && !isUrl && /[\0- ]/.test(query ?? '')) return 403;
    const kept = 'QSD' in flags || (query !== undefined && !('QSA' in flags)) ? undefined : passage.query;
    passage.query = [query, kept].filter(Boolean).join('&') || undefined;
    this.#fileName = isUrl || path.startsWith('/') ? path : (this.#directory || '/') + path;
    if ('DPI' in flags) this.#pathInfo = '';
    if (flags.R || isUrl) this.#redirectStatus = Number(flags.R ?? 302);
    this.#escapes = !('NE' in flags);
    return this.#fileName.length > MAX_LENGTH ? 500 : undefined;
  }

  finish(): Diversion | undefined {
    const [passage, fileName, status] = [this.#passage, this.#fileName, this.#redirectStatus];
    const isInFolder = this.#directory !== '' && fileName.startsWith(this.#directory);
    const target = isInFolder
      ? this.#base + fileName.slice(this.#directory.length)
      : (passage.pathOfFileName(fileName) ?? fileName);
    if (status === undefined) {
      if (fileName !== this.#firstName) passage.onward = splitQuery(target).path;
      return undefined;
    }
    const { query } = passage;
    const origin = URL_START.exec(target)?.[0] ?? '';
    const path = this.#escapes ? origin + escapePath(target.slice(origin.length)) : target;
    if (query === undefined) return { status, location: path };
    return { status, location: `${path}?${this.#escapes && query !== this.#firstQuery ? escapePath(query) : query}` };
  }

  #holds({ subject, test, when, isNegated, ignoresCase }: RewriteCondition): boolean {
    if (when) {
      const evaluation = new Evaluation(this.#passage);
      const holds = evaluation.holds(when);
      if (holds && !isNegated) this.#conditionCaptures = evaluation.captures;
      return holds !== isNegated;
    }
    const text = this.#expand(subject);
    if (typeof test === 'string')
      return (compare(text, test, ignoresCase) ?? this.#passage.testFile(test.slice(1), text)) !== isNegated;
    const captures = test.exec(text);
    if (captures && !isNegated) this.#conditionCaptures = captures;
    return (captures !== null) !== isNegated;
  }

  #expand(text: string, flags: RewriteRule['flags'] = {}): string {
    return text.replace(REFERENCE, (_, plain?: string, sigil?: string, group?: string, name: string = '') => {
      if (plain !== undefined) return plain;
      if (sigil === undefined) return this.#variable(name);
      return escapeCapture((sigil === '$' ? this.#ruleCaptures : this.#conditionCaptures)[Number(group)] ?? '', flags);
    });
  }

  #variable(name: string): string {
    const passage = this.#passage;
    const [, prefix, key] = PREFIXED.exec(name) ?? [];
    if (key !== undefined) return (prefix?.toUpperCase() === 'ENV' ? passage.get(key) : passage.header(key)) ?? '';
    return /^(REQUEST|SCRIPT)_FILENAME$/i.test(name) ? this.#fileName : serverVariable(name, passage);
  }

  /** The fields are told apart before a visitor's text is put in, so that text can add no attribute. */
  #addCookie(written: string): void {
    const fields = written.match(written.startsWith(';') ? /[^;]+/g : /(?:%\{[^}]*\}|[^:])+/g) ?? [];
    const [name, value, domain, minutes, path = '/', secure = '', httpOnly = '', sameSite = ''] = fields.map((field) =>
      percentEncode(this.#expand(field), /[\0-\x1f;\x7f]/g),
    );
    const { cookies } = this.#passage.journey;
    if (!name || !value || !domain || cookies.has(name)) return;
    const seconds = (Number.parseInt(minutes ?? '', 10) || 0) * 60;
    const attributes = [
      `${name}=${value}; path=${path}; domain=${domain}`,
      seconds !== 0 && `expires=${strftime('%a, %d-%b-%Y %H:%M:%S GMT', this.#passage.now() + seconds, GMT)}`,
      /^(true|1|secure)$/i.test(secure) && 'secure',
      /^(true|1|httponly)$/i.test(httpOnly) && 'HttpOnly',
      !/^(|0|false)$/i.test(sameSite) && `SameSite=${sameSite}`,
    ];
    cookies.set(name, attributes.filter(Boolean).join('; '));
  }
}

function skipsSubrequests({ flags }: RewriteRule): boolean {
  return 'NS' in flags || 'R' in flags;
}

/** Whether a condition gives the same for a page and for all that it includes. */
function isOfVisit({ subject, when }: RewriteCondition): boolean {
  const references = [...subject.matchAll(REFERENCE)];
  return (
    !when && references.every(([, , sigil, , name = '']) => !sigil && !isSettledByPath(name) && !/^ENV:/i.test(name))
  );
}

function holdAll(conditions: readonly RewriteCondition[], holds: (condition: RewriteCondition) => boolean): boolean {
  let isMet = false;
  for (const condition of conditions) {
    isMet ||= holds(condition);
    if (condition.orNext) continue;
    if (!isMet) return false;
    isMet = false;
  }
  return true;
}

/** Nothing, if the test is no comparison. */
function compare(text: string, test: string, ignoresCase: boolean): boolean | undefined {
  const [, sign, word, other] = COMPARISON.exec(test) ?? [];
  if (other === undefined) return undefined;
  const order = ORDERS[sign ?? word ?? ''] ?? (sign as Order);
  if (word) return isInOrder(compareIntegers(text, other), order);
  // Unless case is ignored, Apache puts a shorter text before any longer one.
  if (ignoresCase) return isInOrder(compareTexts(lowerAscii(text), lowerAscii(other)), order);
  return isInOrder(text.length - other.length || compareTexts(text, other), order);
}

function escapeCapture(capture: string, flags: RewriteRule['flags']): string {
  const { B: listed, BCTLS: controls, BNE: spared = '' } = flags;
  if (listed === undefined && controls === undefined) return capture;
  const escapesAll = listed === '' && controls === undefined;
  return capture.replace(/\W/g, (byte) => {
    const isWanted = escapesAll || listed?.includes(byte) || (controls !== undefined && /[\0- \x7f]/.test(byte));
    if (!isWanted || spared.includes(byte)) return byte;
    return byte === ' ' && !('BNP' in flags) ? '+' : percentEncode(byte, /[^]/g).toLowerCase();
  });
}
