// PHP wraps the same PCRE2 as Apache and nginx do, and can be asked thousands of questions at once.
import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { compilePcre } from '../../src/runtime/regex/pattern.js';
import { renderText } from '../support/harness.js';
import { openOracle } from '../support/oracle.js';
import { anyPatterns, regularPatterns, shown, subjects } from '../support/random-patterns.js';
import { latin1 } from '../support/sites.js';

const { SSIC_PATTERNS = '1500', SSIC_SEED = '1' } = process.env;
const sample = (arbitrary, numRuns) => fc.sample(arbitrary, { seed: Number(SSIC_SEED), numRuns });

const PROGRAM = `
  foreach (json_decode(stream_get_contents(STDIN)) as [$pattern, $subject]) {
    $found = @preg_match($pattern, hex2bin($subject), $groups, PREG_OFFSET_CAPTURE | PREG_UNMATCHED_AS_NULL);
    $texts = $found ? array_map(fn ($group) => $group[0] === null ? null : bin2hex($group[0]), $groups) : [];
    echo json_encode($found === false ? 'invalid' : ($found ? [$groups[0][1], ...$texts] : null)), "\\n";
  }`;

test("random patterns give PCRE's matches and captures", { timeout: 0 }, () => {
  const cases = sample(fc.tuple(fc.oneof(regularPatterns, anyPatterns), subjects), Number(SSIC_PATTERNS));
  const hex = (text) => Buffer.from(text, 'latin1').toString('hex');
  // PCRE's short cuts have faults of their own.
  const asked = cases.map(([{ source, flags }, subject]) => [
    `/(*NO_START_OPT)(*NO_AUTO_POSSESS)${source}/${flags}`,
    hex(subject),
  ]);
  const wanted = execFileSync('php', ['-n', '-d', 'pcre.jit=0', '-r', PROGRAM], {
    input: JSON.stringify(asked),
    encoding: 'utf8',
    maxBuffer: Infinity,
  }).split('\n');
  const differences = cases.flatMap(([{ source, flags }, subject], index) => {
    const pattern = compilePcre(source, flags);
    const found = pattern instanceof Error ? 'invalid' : shown(pattern.exec(subject));
    const ssic = JSON.stringify(found?.map?.((part) => (typeof part === 'string' ? hex(part) : part)) ?? found);
    return ssic === wanted[index] ? [] : [{ source, flags, subject, pcre: wanted[index], ssic }];
  });
  expect(differences.slice(0, 5)).toEqual([]);
});

test("each engine, and the wildcards, give Apache's bytes", async () => {
  const apache = await openOracle('apache');
  onTestFinished(apache.close);
  const shows = (condition) =>
    `<!--#if expr="${condition}" -->yes<!--#else -->no<!--#endif --> <!--#echo var="0" -->\n`;
  const captures = (pattern, ...wanted) =>
    shows(
      [`%{QUERY_STRING} =~ /${pattern}/`, ...wanted.map((text, index) => `$${index + 1} == '${text}'`)].join(' && '),
    );
  const piece = fc.constantFrom('a', 'b', '*', '*', '?', '/', '[ab]', '[!a]', '[a-c]', '[]a]', '[a-]', '[', ']', '-');
  const wildcards = sample(
    fc.tuple(
      fc.string({ unit: fc.constantFrom('a', 'a', 'b', '/', '[', ']', '-'), maxLength: 3 }),
      fc.constantFrom('strmatch', 'fnmatch'),
      fc.string({ unit: piece, maxLength: 3 }),
    ),
    600,
  );
  const page = [
    captures('(a+)(b|c)-(.*)x$', 'aa', 'c', 'y'),
    captures('(?:(a)|(b)|c)+-', 'a', 'b'),
    captures('^(a*)*', ''),
    captures('(y)?x\\\\1'),
    captures('(?>a+)(?=b)'),
    ...wildcards.map(
      ([text, operator, pattern]) => `${text} ${operator} ${pattern} ${shows(`'${text}' -${operator} '${pattern}'`)}`,
    ),
  ].join('');
  // The long query makes the matcher give way to re2js.
  for (const query of ['abaac-yx', `${'a'.repeat(600)}!baac-yx`]) {
    const files = { 'index.shtml': page };
    const { body } = await apache.render({ files, entry: 'index.shtml', query });
    const text = await renderText(files, { dialect: 'apache', url: `/index.shtml?${query}` });
    expect(text.split('\n')).toEqual(latin1(body).split('\n'));
  }
});
