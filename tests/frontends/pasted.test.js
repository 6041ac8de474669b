import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { findPasted } from '../../src/text/pasted.js';

const saved = (text, encoding = 'utf8') => iconv.encode(text, encoding).toString('latin1');
const nameOf = (found) => found && /^This is (.*), which/.exec(found.problem.message)[1];
const search = (text) => findPasted(text, 0, text.length);

test.for(['utf8', 'windows-1252', 'macroman'])('pasted characters are named in %s', (encoding) => {
  for (const [before, character, after, name] of [
    ['var=', '“', 'a”', 'a curly quote'],
    ['var=', '‘', 'a’', 'a curly quote'],
    ['var="a', '”', ' value="b"', 'a curly quote'],
    ['include', '\u00a0', 'file="a"', 'a no-break space'],
    ['x = 2 ', '–', ' 1', 'an en dash'],
    ['x = "é" ', '—', '>', 'an em dash'],
  ]) {
    const text = saved(before + character + after, encoding);
    const [start, end] = [before, before + character].map((part) => saved(part, encoding).length);
    for (const found of [search(text), findPasted(text, start), findPasted(text, end)])
      expect([nameOf(found), found.start, found.end]).toEqual([name, start, end]);
  }
});

test('zero-width characters and the full-width forms of Shift_JIS are named', () => {
  expect(nameOf(search(saved('a\u200bb')))).toBe('a zero-width character');
  expect(nameOf(search(saved('a\ufeffb')))).toBe('a zero-width character');
  expect(nameOf(search(saved('a\u3000b', 'shift_jis')))).toBe('a full-width space');
  expect(nameOf(search(saved('a=“b”', 'shift_jis')))).toBe('a curly quote');
});

test.for([
  ['\ufeffPrint', 'utf8'],
  ['Print "“a”" +', 'utf8'],
  ['à Ò 日本', 'utf8'],
  ['señor', 'macroman'],
  ['ESPAÑA', 'windows-1252'],
  ['x = 日本語', 'shift_jis'],
])('%s in %s has none', ([text, encoding]) => {
  expect(search(saved(text, encoding))).toBeUndefined();
});

test('an offset finds nothing that is further away', () => {
  expect(findPasted(saved('“ab cd”'), 5)).toBeUndefined();
});
