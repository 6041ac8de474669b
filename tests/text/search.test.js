import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openSite } from '../../src/index.ts';
import { find, findLast, splitAt } from '../../src/text/search.ts';
import { siteFolder } from '../support/harness.js';

const runs = (maxLength) =>
  fc
    .array(fc.constantFrom('a', 'b', 'ab'.repeat(9), 'a'.repeat(130), 'ab'.repeat(130)), { maxLength })
    .map((parts) => parts.join(''));

test("the searches agree with the engine's", () => {
  const property = fc.property(
    fc.array(runs(4), { maxLength: 5 }),
    runs(4),
    fc.nat(600),
    fc.nat(6),
    (gaps, wanted, start, most) => {
      const text = gaps.join(wanted);
      expect(find(text, wanted, start)).toBe(text.indexOf(wanted, start));
      expect(findLast(text, wanted)).toBe(text.lastIndexOf(wanted));
      expect(splitAt(text, wanted, most)).toEqual(text.split(wanted, most));
    },
  );
  fc.assert(property, { seed: 7, numRuns: 1000 });
});

// The engine would take minutes over each of these.
const HALF = 'a'.repeat(100_000);
const KEY = `${HALF}b${HALF}`;
const TEXT = `${'a'.repeat(1_000_000)}${KEY}${'a'.repeat(1_000_000)}`;
const SET = `<!--#set var="t" value="${TEXT}" --><!--#set var="k" value="${KEY}" -->`;

test.for([
  ['InStr', 'p.bas', 'Load f : Print InStr(f.t, f.k); " "; InStr(2, f.t, f.k);', '1000001 1000001'],
  ['InStrRev', 'p.bas', 'Load f : Print InStrRev(f.t, f.k);', '1000001'],
  [
    'Replace',
    'p.bas',
    'Load f : Print Len(Replace(f.t, f.k, "")); " "; Len(Replace(f.t, f.k, f.t));',
    '2000000 4200001',
  ],
  ['@indexof', 'p.shtml', `${SET}<!--#echo expr="@indexof($t, $k)" -->`, '1000000'],
  ['@split', 'p.shtml', `${SET}<!--#echo expr="@length(@split($t, $k))" -->`, '1000000'],
])('%s finds a long text among near misses', async ([, name, source, wanted]) => {
  const dialect = name === 'p.bas' ? 'fcbasic' : 'firstclass';
  const site = await openSite(siteFolder({ [name]: source, 'ssic.config.json': JSON.stringify({ dialect }) }));
  const headers = { 'content-type': 'application/x-www-form-urlencoded' };
  const request = { method: 'POST', headers, body: Buffer.from(`t=${TEXT}&k=${KEY}`) };
  const { body } = await site.render(`/${name}`, request).finally(() => site.close());
  expect(Buffer.from(body).toString()).toBe(wanted);
});
