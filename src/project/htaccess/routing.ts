// The lines that redirect and rewrite.
import { plainRegex } from '../../server/gate/regex.js';
import { REFERENCE, finalStatusOf, isComparison, isRewriteVariable } from '../../server/gate/rewrite.js';
import type { RewriteCondition, RewriteRule, Rewriting } from '../../server/gate/rules.js';
import { readCondition, readWord, testsAddress } from './expressions.js';
import type { Line } from './parse.js';
import { deniesInDoubt, needsAddress, notCarriedOver } from './problems.js';
import { type Reader, type Reading, placeOf, regexOf } from './reading.js';

/** The rewrite lines in force in a folder. */
export interface Rewrites {
  readonly isOn: boolean;
  /** Those of `RewriteOptions`, in lower case. */
  readonly options: readonly string[];
  readonly base?: string;
  readonly rules: readonly RewriteRule[];
}

export const REWRITE_LINE = /^rewrite(engine|base|cond|rule|options)$/;

const STATUSES = new Map(Object.entries({ permanent: 301, temp: 302, seeother: 303, gone: 410 }));
const LONG_FLAGS = new Map(
  Object.entries({
    BACKREFNOPLUS: 'BNP',
    CHAIN: 'C',
    COOKIE: 'CO',
    DISCARDPATH: 'DPI',
    ENV: 'E',
    FORBIDDEN: 'F',
    GONE: 'G',
    LAST: 'L',
    NEXT: 'N',
    NOCASE: 'NC',
    NOESCAPE: 'NE',
    NOSUBREQ: 'NS',
    NOVARY: 'NV',
    ORNEXT: 'OR',
    PASSTHROUGH: 'L',
    PT: 'L',
    QSAPPEND: 'QSA',
    QSDISCARD: 'QSD',
    QSLAST: 'QSL',
    REDIRECT: 'R',
    SKIP: 'S',
    TYPE: 'T',
  }),
);
const RULE_FLAGS =
  'B BCTLS BNE BNP C CO DPI E END F G L N NC NE NS QSA QSD QSL R S T UNSAFEALLOW3F UNSAFEPREFIXSTAT'.split(' ');
const OPTIONS = /^(inherit(down)?(before)?|ignoreinherit|mergebase|maxredirects=.*)$/;
const EVERYTHING = plainRegex({ source: '', harmless: ['', ''] });

const redirectReader: Reader = (line, reading) => {
  const given = statusOf(line.args[0] ?? '');
  const status = given ?? (line.name === 'redirectpermanent' ? 301 : 302);
  const [source, to] = line.args.slice(given === undefined ? 0 : 1);
  const at = placeOf(line, reading);
  const isMatch = line.name === 'redirectmatch';
  // With a target and no path, it takes every request of its folder or section.
  const word =
    !isMatch && status < 400 && to === undefined && /^(\/|[a-z]+:|%\{)/i.test(source ?? '')
      ? readWord(source ?? '')
      : undefined;
  if (word) return { redirects: [{ status, from: EVERYTHING, to: source, word, at }] };
  const from = isMatch ? regexOf(source, line, reading) : (source?.replace(/\/+/g, '/') ?? EVERYTHING);
  if (from !== undefined && (status >= 400 || status < 300)) return { redirects: [{ status, from, at }] };
  if (from !== undefined && to !== undefined) return { redirects: [{ status, from, to, at }] };
  if (status < 400) return 'it needs a path or a pattern that ssic can read, and a target';
  reading.report(line, deniesInDoubt(line.text, 'its pattern cannot be read'));
  return { redirects: [{ status, from: EVERYTHING, at }] };
};

export const ROUTING_READERS: Readonly<Record<string, Reader>> = {
  redirect: redirectReader,
  redirectmatch: redirectReader,
  redirectpermanent: redirectReader,
  redirecttemp: redirectReader,
  errordocument: ({ args: [status = '', ...words] }) =>
    /^\d{3}$/.test(status) && words.length > 0
      ? { errorDocuments: { [status]: words.join(' ') } }
      : 'it needs a status and a page',
};

/** Nothing, if the lines have none about rewriting. */
export function readRewrites(
  lines: readonly Line[],
  reading: Reading,
  above: Rewrites | undefined,
): Rewrites | undefined {
  if (!lines.some(({ name }) => REWRITE_LINE.test(name))) return undefined;
  const last = (name: string): string | undefined => lines.findLast((line) => line.name === name)?.args[0];
  const optionLines = lines.filter(({ name }) => name === 'rewriteoptions');
  for (const line of optionLines)
    for (const word of line.args.filter((each) => !OPTIONS.test(each.toLowerCase())))
      reading.report(line, notCarriedOver(line.text, `ssic lacks the option ${word}`));
  const { options: fromAbove = [], rules: inherited = [] } = above ?? {};
  const options =
    optionLines.length > 0 ? optionLines.flatMap(({ args }) => args.map((each) => each.toLowerCase())) : fromAbove;
  const inherits = (order: '' | 'before'): boolean =>
    options.includes(`inherit${order}`) ||
    (fromAbove.includes(`inheritdown${order}`) && !options.includes('ignoreinherit'));
  const own = readRules(lines, reading);
  const engine = last('rewriteengine');
  return {
    isOn: engine ? /^on$/i.test(engine) : (above?.isOn ?? false),
    options,
    base: last('rewritebase') ?? (options.includes('mergebase') ? above?.base : undefined),
    rules: inherits('') ? [...own, ...inherited] : inherits('before') ? [...inherited, ...own] : own,
  };
}

export function rewritingOf({ isOn, base, rules }: Rewrites, folder: string): Rewriting | undefined {
  return isOn ? { folder, base: (base ?? folder).replace(/\/?$/, '/'), rules } : undefined;
}

/** Whether a line is a rewrite or a redirect that keeps visitors out. */
export function refuses({ name, args }: Line): boolean {
  if (name.startsWith('redirect')) return /^40[134]$/.test(args[0] ?? '');
  const flags = name === 'rewriterule' && args[2]?.startsWith('[') ? flagsIn(args.slice(2)) : [];
  return flags.some(([flag, value]) => flag === 'F' || (flag === 'R' && Number(value) >= 400));
}

export function statusOf(word: string): number | undefined {
  return /^[2-5]\d\d$/.test(word) ? Number(word) : STATUSES.get(word.toLowerCase());
}

function readRules(lines: readonly Line[], reading: Reading): RewriteRule[] {
  const rules: RewriteRule[] = [];
  let conditions: Line[] = [];
  for (const line of lines) {
    if (line.name === 'rewritecond') conditions.push(line);
    if (line.name !== 'rewriterule') continue;
    rules.push({ ...readRule(line, conditions, reading), at: placeOf(line, reading) });
    conditions = [];
  }
  return rules;
}

function readRule(line: Line, conditionLines: readonly Line[], reading: Reading): RewriteRule {
  const { report } = reading;
  const [written = '', to] = line.args;
  const listed = flagsIn(line.args.slice(2));
  const valuesOf = (name: string): string[] => listed.flatMap(([flag, value]) => (flag === name ? [value] : []));
  const flags: Record<string, string> = Object.fromEntries(listed);
  if ('R' in flags) flags.R = String(statusOf(flags.R ?? '') ?? 302);
  if ('S' in flags) flags.S = String(Math.max(Number.parseInt(flags.S ?? '', 10) || 0, 0));
  const [variables, cookies] = [valuesOf('E'), valuesOf('CO')];
  const isNegated = written.startsWith('!');
  const pattern = regexOf(written.slice(isNegated ? 1 : 0), line, reading, 'NC' in flags);
  const conditions = conditionLines.map((each) => readRewriteCondition(each, reading));
  const forbids = !('G' in flags) && (finalStatusOf({ flags }) ?? 0) >= 400;
  const unknownFlag = Object.keys(flags).find((flag) => !RULE_FLAGS.includes(flag));
  const isExpanded = to !== undefined && [to, flags.T ?? '', ...variables, ...cookies].every(isExpandable);
  const reason =
    (!pattern && 'its pattern cannot be read') ||
    (conditions.includes(undefined) && 'one of its conditions uses a test or a variable that ssic lacks') ||
    (!forbids && !isExpanded && 'its target uses a map or a variable that ssic lacks') ||
    (!forbids && variables.some((setting) => /^[^:]*[$%]/.test(setting)) && 'the name of its variable is computed') ||
    (!forbids && unknownFlag !== undefined && `ssic lacks the flag ${unknownFlag}`);
  if (forbids && conditionLines.some(({ text }) => testsAddress(text))) report(line, needsAddress(line.text));
  if (reason) report(line, forbids ? deniesInDoubt(line.text, reason) : notCarriedOver(line.text, reason));
  // A rule that is dropped keeps its place, as chains and skips count rules.
  if (reason && !forbids) return { pattern: EVERYTHING, isNegated: true, to: '-', conditions: [], flags };
  const holding = (index: number): RewriteCondition => ({
    subject: '',
    test: EVERYTHING,
    isNegated: false,
    ignoresCase: false,
    orNext: flagsIn(conditionLines[index]?.args.slice(2) ?? []).some(([flag]) => flag === 'OR'),
  });
  return {
    pattern: pattern ?? EVERYTHING,
    isNegated: isNegated && pattern !== undefined,
    to: to ?? '-',
    conditions: conditions.map((condition, index) => condition ?? holding(index)),
    flags,
    ...(variables.length > 0 && { variables }),
    ...(cookies.length > 0 && { cookies }),
  };
}

function readRewriteCondition(line: Line, reading: Reading): RewriteCondition | undefined {
  const [subject = '', first, ...rest] = line.args;
  // Apache lets a space follow an operator of integers.
  const written =
    /^!?-(eq|ne|[lg][te])$/.test(first ?? '') && /^\d/.test(rest[0] ?? '') ? `${first}${rest.shift()}` : first;
  const flags = Object.fromEntries(flagsIn(rest));
  const [isNegated, ignoresCase] = [written?.startsWith('!') ?? false, 'NC' in flags];
  const source = written?.slice(isNegated ? 1 : 0);
  if (source === undefined || !isExpandable(subject) || /^-[xU]$/.test(source)) return undefined;
  const common = {
    subject,
    isNegated,
    ignoresCase,
    orNext: 'OR' in flags,
    ...('NV' in flags && { hidesHeaders: true }),
  };
  if (subject.toLowerCase() === 'expr') {
    const when = readCondition(source, line, reading);
    return when && { ...common, test: EVERYTHING, when };
  }
  const isPlain = /^-[dflsFLh]$/.test(source) || (source.length > 1 && isComparison(source));
  const test = isPlain ? source.replace(/^=""$/, '=') : regexOf(source, line, reading, ignoresCase);
  return test === undefined ? undefined : { ...common, test };
}

function isExpandable(text: string): boolean {
  return (
    !text.includes('${') && [...text.matchAll(REFERENCE)].every((found) => !found[4] || isRewriteVariable(found[4]))
  );
}

/** Each with its short name. A space in the list is a slip, which must not lose a flag such as `F`. */
function flagsIn(words: readonly string[]): [name: string, value: string][] {
  const [first = ''] = words;
  const list = first.endsWith(']') ? first : words.join(' ').replace(/\s+#.*/, '');
  return (list.replace(/^\[|\]$/g, '').match(/[^,]+/g) ?? []).map((flag) => {
    const [, name = '', value = ''] = /^([^=]*)=?([^]*)$/.exec(flag.trim()) ?? [];
    const key = name.toUpperCase().replace(/[^A-Z\d]/g, '');
    return [LONG_FLAGS.get(key) ?? key, value];
  });
}
