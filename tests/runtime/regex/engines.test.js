import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { stepsPerByte } from '../../../src/runtime/regex/cost.js';
import { linearSearch, obstacleIn } from '../../../src/runtime/regex/linear.js';
import { Matcher } from '../../../src/runtime/regex/matcher.js';
import { compilePcre } from '../../../src/runtime/regex/pattern.js';
import { programOf } from '../../../src/runtime/regex/program.js';
import { readPattern } from '../../../src/runtime/regex/read.js';
import { toRegExp } from '../../../src/runtime/regex/translate.js';
import { regularPatterns, shown, subjects } from '../../support/random-patterns.js';

const { SSIC_PATTERNS = '400', SSIC_SEED = '1' } = process.env;
const SEEDED = { seed: Number(SSIC_SEED), numRuns: Number(SSIC_PATTERNS) };
const MB = 1024 * 1024;

test('RegExp, the matcher and re2js agree on matches and captures', { timeout: 0 }, () => {
  const compared = { regex: 0, linear: 0 };
  function compare(engine, match, wanted) {
    compared[engine]++;
    expect(shown(match)).toEqual(wanted);
  }
  const agree = fc.property(regularPatterns, fc.array(subjects, { minLength: 4 }), ({ source, flags }, texts) => {
    const tree = readPattern(source, flags);
    const [regex, program] = [toRegExp(tree), programOf(tree)];
    for (const text of texts) {
      const wanted = shown(new Matcher(program, text, 1e6).find(0));
      if (wanted === undefined) continue;
      if (regex) compare('regex', regex.exec(text), wanted);
      if (obstacleIn(tree)) continue;
      const found = linearSearch(tree, text)(0);
      if (!found || found.isExact) compare('linear', found && found.match, wanted);
      else expect(found.match.index).toBeLessThanOrEqual(wanted?.[0] ?? Infinity);
    }
  });
  fc.assert(agree, SEEDED);
  expect(Math.min(compared.regex, compared.linear)).toBeGreaterThan(SEEDED.numRuns);
});

test('a pattern keeps to the steps that were proved for it, over all its matches', { timeout: 0 }, () => {
  const texts = fc.tuple(subjects, subjects, subjects).map(([head, pumped, tail]) => {
    return head + ''.padEnd(3000, pumped.slice(0, 3) || 'a') + tail;
  });
  const keeps = fc.property(regularPatterns, texts, ({ source, flags }, text) => {
    const tree = readPattern(source, flags);
    const steps = toRegExp(tree) ? stepsPerByte(tree.root) : Infinity;
    if (steps > 200) return;
    // The matcher also counts its bookkeeping, some steps for each bracket.
    const matcher = new Matcher(programOf(tree), text, (steps + 1) * (source.length + 4) * text.length);
    let match = matcher.find(0);
    while (match) match = matcher.find(match.index + (match[0].length || 1));
    expect(match).toBeNull();
  });
  fc.assert(keeps, SEEDED);
});

describe('what is harmless', () => {
  test.for([
    'Mobile|Android',
    '^lang=(\\w+)',
    'MSIE ([0-9]+)\\.',
    '^(.*)$',
    '^(.*)/(.*)$',
    '^www\\.(.+)$',
    '\\.(gif|jpe?g)$',
    '/(\\w+)/(\\d+)\\.html$',
    '(^|&)id=(\\d+)(&|$)',
    '^(\\w+)=(.*)&',
    '^(\\d{1,3}\\.){3}\\d{1,3}$',
    '^(?!admin)[a-z]+$',
    '\\s+',
    'x=(.*)$',
  ])('%s is', (source) => expect(compilePcre(source, 'sD').harmless).toBeInstanceOf(RegExp));

  test.for([
    '\\s+$',
    'a.*b',
    '(.*)\\.html',
    'x=[^&]*&',
    '^.*a.*b',
    '^(a+)+$',
    '^(a|b)*$',
    '^(a?){40}a{40}$',
    'a(?:.*b)?',
    '(?=.*b)a',
    '(a)\\1',
    '.{900}b',
  ])('%s is not', (source) => expect(compilePcre(source, 'sD').harmless).toBeUndefined());

  test('and has room for a text of any length', () => {
    const sources = ['^a{5,}$', '^(.*)$', '(?i)^A*?$', '^\\w{4,}?$', '(?i)^[a-c]+\\b'];
    const literals = sources.map((source) => compilePcre(source, '').harmless);
    // In a new process, as V8 stops optimising patterns once it has compiled as many as these tests do.
    const program = `[${literals.join(', ')}].map((regex) => regex.exec('a'.repeat(${24 * MB}))[0].length).join()`;
    expect(execFileSync(process.execPath, ['-p', program], { encoding: 'utf8' })).toBe(
      `${sources.map(() => 24 * MB).join()}\n`,
    );
  });
});

test.for([
  ['(?:(a)|b)+', 'ab', [0, 'ab', 'a']],
  ['(a*)+', 'aa', [0, 'aa', '']],
  ['(a)?b\\1', 'b', null],
  ['(a)(?i)\\1', 'aA', [0, 'aA', 'a']],
  ['^(a\\1?){3}$', 'aaaaaa', [0, 'aaaaaa', 'aaa']],
  ['(?<=(.){2})c', 'abc', [2, 'c', 'b']],
])("%s gives PCRE's result where a RegExp would not", ([source, text, wanted]) => {
  expect(shown(compilePcre(source, '').exec(text))).toEqual(wanted);
});

test.for(
  [
    ['^(a+)+$', `${'a'.repeat(60)}!`, null],
    ['(a+)+$', `${'a'.repeat(60)}!\naa\n`, [62, 'aa', 'aa']],
    ['(?:(a*)*b|c)', `${'a'.repeat(60)}c`, [60, 'c', null]],
    ['(?m)(a+)+b|^$', `${'a'.repeat(60)}\n`, null],
    ['\\s+$', `${' '.repeat(8 * MB)}!`, null],
    ['a.*b', 'a'.repeat(8 * MB), null],
  ].map(([source, text, wanted]) => ({ source, text, wanted })),
)('$source ends on the text that is worst for it', ({ source, text, wanted }) => {
  expect(shown(compilePcre(source, '').exec(text))).toEqual(wanted);
});

test('a pattern that is too large or too deep is an error, whatever its kind', () => {
  const doubling = Array.from({ length: 60 }, (_, index) => `(\\g{${index + 1}}\\g{${index + 1}})`).join('');
  expect(compilePcre(`(a)${doubling}(?<=\\g{61})`, '').exec('a')).toBeNull();
  const sources = ['((((ab){99}){99}){99}){99}', 'a'.repeat(70_000), '('.repeat(5000), '(?|'.repeat(5000), 'a{99999}'];
  expect(sources.map((source) => compilePcre(source, '').message)).toEqual([
    'it is too large',
    'it is too large',
    'groups are nested too deeply',
    'groups are nested too deeply',
    'a count is not valid',
  ]);
});
