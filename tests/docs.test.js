import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { referencePages } from '../scripts/reference.js';
import { ssic } from './support/cli.js';
import { siteFolder } from './support/harness.js';

const pages = referencePages();
const readme = readFileSync('README.md', 'utf8');

test.for([...pages])('%s is up to date; if not, run `npm run docs`', ([path, text]) => {
  expect(readFileSync(path, 'utf8')).toBe(text);
});

test('links lead to files', () => {
  const links = [['README.md', readme], ...pages].flatMap(([path, text]) =>
    Array.from(text.matchAll(/\]\(([\w./-]+)(?:#[\w-]+)?\)/g), ([, target]) => join(dirname(path), target)),
  );
  expect(links).toEqual(expect.arrayContaining([...pages.keys()]));
  expect(links.filter((path) => !existsSync(path))).toEqual([]);
});

test("the README's template compiles to the README's module", () => {
  const [template, module] = ['html', 'js'].map(
    (language) => new RegExp(`\`\`\`${language}\n([^]*?)\`\`\``).exec(readme)[1],
  );
  const root = siteFolder({
    'news.shtml': template,
    'inc/header.inc': '<!--#echo var="title" --> at <!--#echo var="SERVER_NAME" -->',
  });
  expect(ssic('render', join(root, 'news.shtml'), '--emit', 'js').stdout).toBe(module);
});
