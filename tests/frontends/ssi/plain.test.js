// What migrated SSI reads like. That it gives the same replies is also checked on every conformance case and on random sites.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { loadProject } from '../../../dist/commands/migrate/load-project.js';
import { openSite } from '../../../dist/index.js';
import { convert } from '../../support/plain.js';
import { WORLD, latin1, makeScratch, removeScratch, writeFiles } from '../../support/sites.js';

const set = (name, value) => `<!--#set var="${name}" value="${value}" -->`;
const echo = (name) => `<!--#echo var="${name}" -->`;
const include = (url) => `<!--#include virtual="${url}" -->`;
const bytes = (text) => ({ base64: btoa(text) });

/** Converts the files, and checks that each URL gives what the templates gave. */
async function plain(files, dialect = 'apache', urls = ['/index.shtml']) {
  const root = writeFiles(makeScratch(), files);
  const converted = await convert(root, { dialect });
  const [old, migrated] = [await openSite(root, { dialect, ...WORLD }), converted.open()];
  onTestFinished(async () => {
    await Promise.all([old.close(), migrated.close()]);
    converted.remove();
    removeScratch(root);
  });
  const bodies = [];
  for (const url of urls) {
    bodies.push(latin1((await migrated.render(url)).body));
    expect(bodies.at(-1)).toBe(latin1((await old.render(url)).body));
  }
  return { ...converted, bodies, constructs: converted.fallbacks.map(({ construct }) => construct) };
}

test('a relative or computed path is an import, and no other trace of the fragment is left', async () => {
  const { code, bodies, constructs } = await plain(
    {
      'a/index.shtml': set('base', '/parts') + include('../parts/top.inc') + include('$base/foot.inc'),
      'parts/top.inc': `top${include('logo.inc')}`,
      'parts/logo.inc': 'logo',
      'parts/foot.inc': 'foot',
    },
    'apache',
    ['/a/index.shtml'],
  );
  expect([bodies, constructs]).toEqual([['toplogofoot'], []]);
  expect(code['a/index.shtml']).toBe(
    "import top from '../parts/top.inc.js';\nimport foot from '../parts/foot.inc.js';\n\nexport default `${top}${foot}`;\n",
  );
});

test('a path with several values is a choice among imports', async () => {
  const page = (kind) => set('kind', kind) + include('/licence.inc');
  const { code, bodies } = await plain(
    {
      'a.shtml': page('free'),
      'b.shtml': page('paid'),
      'licence.inc': include('/l-${kind}.inc'),
      'l-free.inc': 'Free',
      'l-paid.inc': 'Paid',
    },
    'apache',
    ['/a.shtml', '/b.shtml', '/licence.inc'],
  );
  expect(bodies).toEqual(['Free', 'Paid', '[an error occurred while processing this directive]']);
  expect(code['licence.inc']).toMatch(/kind === 'free'\s+\? lFree/);
});

test('a file with no directives stays a file, and its path stands in one place', async () => {
  const { code } = await plain({
    'index.shtml': include('once.txt') + include('twice.txt'),
    'other.shtml': include('twice.txt'),
    'once.txt': '1',
    'twice.txt': '2',
  });
  expect(Object.keys(code).sort()).toEqual(['index.shtml', 'other.shtml', 'twice.txt']);
  expect(code['index.shtml']).toContain("${fileText(page, '/once.txt')}${twice(page)}");
});

test('a computed name costs only its own file', async () => {
  const { code, bodies, constructs } = await plain({
    'index.shtml': set('lang', 'en') + set('title_en', 'Tea') + include('pick.inc') + include('show.inc'),
    'pick.inc': echo('title_$lang') + set('seen_$lang', 'yes'),
    'show.inc': echo('seen_en'),
  });
  expect([bodies, constructs]).toEqual([['Teayes'], ['a variable whose name is computed']]);
  expect(Object.keys(code).filter((name) => /[gs]etVariable/.test(code[name]))).toEqual(['pick.inc']);
});

test('a file that the request names gets its parameters, and gives its results', async () => {
  const { bodies } = await plain(
    {
      'index.shtml': set('html', 'in') + set('constructor', 'c') + include('$QUERY_STRING') + echo('out'),
      'part.inc': echo('html') + echo('constructor') + echo('toString') + set('out', '!'),
    },
    'apache',
    ['/index.shtml?part.inc'],
  );
  expect(bodies).toEqual(['inc(none)!']);
});

test('plain and exact files include each other', async () => {
  const { bodies, exactModules } = await plain({
    'index.shtml': set('a', '1') + include('odd.inc') + echo('b') + echo('c'),
    'odd.inc': `<!--#config sizefmt="$a" -->${set('b', '2')}${include('leaf.inc')}`,
    'leaf.inc': set('c', '$a$b'),
  });
  expect(exactModules).toEqual(['odd.inc']);
  expect(bodies[0]).toMatch(/\]212$/);
});

test('a fragment keeps its bytes in a page with other line ends and another character set', async () => {
  const { code, bodies } = await plain({
    'index.shtml': bytes(`<meta charset="windows-1251">\xcb\xe8\xf6\xe5\xe9\r\n${include('foot.inc')}\r\n`),
    'foot.inc': 'café\nbar\n',
  });
  expect(bodies[0]).toContain('\xe9\r\ncaf\xc3\xa9\nbar\n\r\n');
  expect(code['index.shtml']).toContain('Лицей\n');
  expect(code['foot.inc']).toContain('saved`café\nbar\n`');
});

test('a pattern that could tell bytes from characters still counts bytes', async () => {
  const test = (pattern) => `<!--#if expr="$a = /${pattern}/" -->y<!--#else -->n<!--#endif -->`;
  const { code, bodies } = await plain({ 'index.shtml': set('a', 'é') + test('^..$') + test('x.*') }, 'apache22');
  expect(bodies).toEqual(['yn']);
  expect(code['index.shtml']).toMatch(/match\(page, a, [^]*\/x\.\*\/s\.test\(a\)/);
});

test("nginx's arguments and `set` need no fallback", async () => {
  const { code, bodies, constructs } = await plain(
    {
      'index.shtml': `<!--#include virtual="/card.inc?id=7" set="card" -->[${echo('card')}]`,
      'card.inc': echo('arg_id'),
    },
    'nginx',
  );
  expect([bodies, constructs]).toEqual([['[7]'], []]);
  expect(code['index.shtml']).toContain("subrequest(page, { query: 'id=7' }, () => card");
});

test("nginx's stub is its block's text where the file is missing or empty", async () => {
  const stub = (url) => `<!--#include virtual="${url}" stub="none" -->`;
  const { bodies, exactModules } = await plain(
    {
      'index.shtml': `<!--#block name="none" -->-<!--#endblock -->${stub('/gone.inc')}${stub('/empty.inc')}${stub('/a.inc')}`,
      'empty.inc': '',
      'a.inc': 'A',
    },
    'nginx',
  );
  expect([bodies, exactModules]).toEqual([['--A'], []]);
});

test('text that is typed into a migrated page is sent in its character set', async () => {
  const page = bytes('<meta charset="windows-1252">caf\xe9 <!--#echo var="DOCUMENT_NAME" -->');
  const { folder } = await plain({ 'index.shtml': page });
  const module = join(folder, 'src/pages/index.shtml.ts');
  writeFileSync(module, readFileSync(module, 'utf8').replace('café', 'It’s 5 € or 6 ₽'));
  const { project, unload } = await loadProject(folder);
  onTestFinished(unload);
  const site = project.createSite(WORLD);
  expect(latin1((await site.render('/index.shtml')).body)).toContain('It\x92s 5 \x80 or 6 &#8381; index.shtml');
  await site.close();
});

test("a variable that the site's rules set is read from the server", async () => {
  const { code, bodies } = await plain({
    '.htaccess': 'SetEnv THEME dark\nRewriteEngine on\nRewriteRule ^old\\.inc$ new.inc\n',
    'index.shtml': set('a', '1') + echo('THEME') + include('/old.inc'),
    'new.inc': echo('REDIRECT_a') + echo('a'),
  });
  expect(bodies).toEqual(['dark1(none)']);
  expect(code['index.shtml']).toContain("serverVariable(page, 'THEME')");
});
