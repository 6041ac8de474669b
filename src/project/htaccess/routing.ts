import { plainRegex } from '../../server/gate/regex.js';
import { REFERENCE, isRewriteVariable } from '../../server/gate/rewrite.js';
import type { Redirect, RewriteCondition, RewriteRule } from '../../server/gate/rules.js';
import type { Line } from './parse.js';
import { deniesInDoubt, needsAddress, notCarriedOver } from './problems.js';
import { type Reading, regexOf } from './reading.js';

const STATUSES = new Map(Object.entries({ permanent: 301, temp: 302, seeother: 303, gone: 410 }));
const LONG_FLAGS = new Map(
  Object.entries({
    CHAIN: 'C',
    FORBIDDEN: 'F',
    GONE: 'G',
    LAST: 'L',
    NOCASE: 'NC',
    NOESCAPE: 'NE',
    ORNEXT: 'OR',
    PASSTHROUGH: 'L',
    PT: 'L',
    QSAPPEND: 'QSA',
    QSDISCARD: 'QSD',
    REDIRECT: 'R',
    SKIP: 'S',
  }),
);
/** The last two change nothing here: includes are never rewritten, and no path info is kept. */
const RULE_FLAGS = ['B', 'C', 'END', 'F', 'G', 'L', 'NC', 'NE', 'QSA', 'QSD', 'R', 'S', 'NS', 'DPI'];
const UNKNOWN_TEST = /^([<>]|-(eq|ge|gt|le|lt|ne)|-[xFULh]$)/;
const EVERYTHING = plainRegex({ source: '', harmless: ['', ''] });

export const REDIRECT_LINE = /^redirect(match|permanent|temp)?$/;

export function readRedirect(line: Line, reading: Reading): Redirect[] {
  const { report } = reading;
  const given = statusOf(line.args[0] ?? '');
  const status = given ?? (line.name === 'redirectpermanent' ? 301 : 302);
  const [source, to] = line.args.slice(given === undefined ? 0 : 1);
  const from = line.name === 'redirectmatch' ? regexOf(source, line, reading) : source?.replace(/\/+/g, '/');
  if (from !== undefined && status >= 400) return [{ status, from }];
  if (from !== undefined && to !== undefined) return [{ status, from, to }];
  if (status < 400) {
    report(line, notCarriedOver(line.text, 'it needs a path or a pattern that ssic can read, and a target'));
    return [];
  }
  report(line, deniesInDoubt(line.text, 'its pattern cannot be read'));
  return [{ status, from: EVERYTHING }];
}

export function readRewriteRules(lines: readonly Line[], reading: Reading): RewriteRule[] {
  const rules: RewriteRule[] = [];
  let conditions: Line[] = [];
  for (const line of lines) {
    if (line.name === 'rewritecond') conditions.push(line);
    if (line.name !== 'rewriterule') continue;
    rules.push(readRule(line, conditions, reading));
    conditions = [];
  }
  return rules;
}

function readRule(line: Line, conditionLines: readonly Line[], reading: Reading): RewriteRule {
  const { report } = reading;
  const [written = '', to, flagList] = line.args;
  const flags = flagsOf(flagList);
  if ('R' in flags) flags.R = String(statusOf(flags.R ?? '') ?? 302);
  const isNegated = written.startsWith('!');
  const pattern = regexOf(written.slice(isNegated ? 1 : 0), line, reading, 'NC' in flags);
  const conditions = conditionLines.map((each) => readCondition(each, reading));
  const refuses = 'F' in flags || Number(flags.R) >= 400;
  const unknownFlag = Object.keys(flags).find((flag) => !RULE_FLAGS.includes(flag));
  const reason =
    (!pattern && 'its pattern cannot be read') ||
    (conditions.includes(undefined) && 'one of its conditions uses a test or a variable that ssic lacks') ||
    (!refuses && (to === undefined || !isExpandable(to)) && 'its target uses a map or a variable that ssic lacks') ||
    (!refuses && unknownFlag !== undefined && `ssic lacks the flag ${unknownFlag}`);
  if (refuses && conditionLines.some(({ text }) => text.includes('REMOTE_ADDR'))) report(line, needsAddress(line.text));
  if (reason) report(line, refuses ? deniesInDoubt(line.text, reason) : notCarriedOver(line.text, reason));
  // A rule that is dropped keeps its place, as chains and skips count rules.
  if (reason && !refuses) return { pattern: EVERYTHING, isNegated: true, to: '-', conditions: [], flags };
  const holding = (index: number): RewriteCondition => ({
    subject: '',
    test: EVERYTHING,
    isNegated: false,
    ignoresCase: false,
    orNext: 'OR' in flagsOf(conditionLines[index]?.args[2]),
  });
  return {
    pattern: pattern ?? EVERYTHING,
    isNegated: isNegated && pattern !== undefined,
    to: to ?? '-',
    conditions: conditions.map((condition, index) => condition ?? holding(index)),
    flags,
  };
}

function readCondition(line: Line, reading: Reading): RewriteCondition | undefined {
  const [subject = '', written, flagList] = line.args;
  const flags = flagsOf(flagList);
  const [isNegated, ignoresCase] = [written?.startsWith('!') ?? false, 'NC' in flags];
  const source = written?.slice(isNegated ? 1 : 0);
  if (source === undefined || subject === 'expr' || !isExpandable(subject) || UNKNOWN_TEST.test(source))
    return undefined;
  const test = /^(=|-[dfls]$)/.test(source)
    ? source.replace(/^=""$/, '=')
    : regexOf(source, line, reading, ignoresCase);
  return test === undefined ? undefined : { subject, test, isNegated, ignoresCase, orNext: 'OR' in flags };
}

function isExpandable(text: string): boolean {
  return (
    !text.includes('${') && [...text.matchAll(REFERENCE)].every((found) => !found[4] || isRewriteVariable(found[4]))
  );
}

function flagsOf(list = ''): Partial<Record<string, string>> {
  const entries = (list.match(/[^[\], ]+/g) ?? []).map((flag): [string, string] => {
    const [name = '', value = ''] = flag.toUpperCase().split('=');
    return [LONG_FLAGS.get(name) ?? name, value];
  });
  return Object.fromEntries(entries);
}

function statusOf(word: string): number | undefined {
  return /^[345]\d\d$/.test(word) ? Number(word) : STATUSES.get(word.toLowerCase());
}
