import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { checkSite, exportSite, openSite } from '../../../dist/index.js';
import { convert } from '../../support/plain.js';
import { makeScratch, removeScratch, writeFiles } from '../../support/sites.js';

const json = JSON.stringify;
const FILES = {
  '.Templates/-1': '<!--#set var="n" value="0" --><X-FC-ITEM DATA[name]>:',
  '.Templates/-12': '/',
  '.Templates/-13': '[<X-FC-LIST-ITEM COLUMN[Name]>]',
  '.Templates/-17': '<!--#set var="n" expr="$n + 1" -->(<X-FC-LIST-ITEM DATA[Subject]>)',
  '.Templates/-2': ' <!--#echo var="n" --> in all<X-FC-LIST-ITEM DATA[Name]>',
  '.Templates/-201': '<X-FC-LIST-ITEM DATA[Name]>',
  '.Templates/141': '<X-FC-FIELD 6>|<X-FC-BODY>|<!--#echo expr="@length(<X-FC-FIELD 6>)" -->|<X-FC-FIELD 7 "none">',
  '.Templates/Edit.200': 'edit <X-FC-ITEM DATA[1001]>',
  '.Templates/Print/-17': '<X-FC-LIST-ITEM DATA[Name]>;',
  'News/.fc.json': '{}',
  'News/a.fc.json': json({ data: { SUBJECT: '<Café>' }, body: "It's" }),
  'News/a-b.fc.json': `\ufeff${json({ form: 200, editable: true, data: { Subject: 'B' }, fields: { 1001: 'Hall' } })}`,
  ...Object.fromEntries([...'PQRS'].map((name) => [`News/${name}/.fc.json`, ''])),
  'News/pictures/x.txt': 'no container',
};
const ANSWERS = {
  '/News/': 'News:[P][Q][R][S](&lt;Café&gt;)(B) 2 in all',
  '/News': 'News:[P][Q][R][S](&lt;Café&gt;)(B) 2 in all',
  '/News/P/': 'P: 0 in all',
  '/News/?folders': 'PQRS',
  '/News/?Templates=Print': 'News:[P][Q][R][S]a;a-b; 0 in all',
  '/News/a': '&lt;Café&gt;|It&#39;s|7|none',
  '/News/a?Templates=..': '&lt;Café&gt;|It&#39;s|7|none',
  '/News/a-b': 'edit Hall',
  '/News/a-b?FormID=141': 'B||1|none',
  '/News/a?FormID=9': 404,
  '/News/a/': 404,
  '/News/a.fc.json': 404,
  '/News/.fc.json': 404,
  '/.Templates/141': 404,
  '/.Templates': 404,
};

const root = writeFiles(makeScratch(), FILES);
afterAll(() => removeScratch(root));

function scratch(files) {
  const folder = writeFiles(makeScratch(), files);
  onTestFinished(() => removeScratch(folder));
  return folder;
}

async function answersOf(site, urls = Object.keys(ANSWERS)) {
  const answers = {};
  for (const url of urls) {
    const response = await site.fetch(new Request(`http://localhost${url}`));
    answers[url] = response.ok ? await response.text() : response.status;
  }
  await site.close();
  return answers;
}

test('a site is known by its set, which shows its objects', async () => {
  const site = await openSite(root);
  expect(site.dialect.name).toBe('firstclass');
  expect(await answersOf(site)).toEqual(ANSWERS);
});

test('a migrated set gives the same, in the plain form', async () => {
  const converted = await convert(root);
  onTestFinished(() => converted.remove());
  expect([converted.exactModules, converted.fallbacks]).toEqual([[], []]);
  expect(await answersOf(converted.open())).toEqual(ANSWERS);
});

test('an export has each object, and neither templates nor data', async () => {
  const outDir = join(scratch({}), 'out');
  await exportSite(root, { outDir });
  const files = readdirSync(outDir, { recursive: true, encoding: 'utf8' }).filter((name) =>
    /^News|json$|emplates/.test(name),
  );
  expect(files.filter((name) => !/^News(\/(pictures|[P-S]))?$|^\.ssic/.test(name)).sort()).toEqual([
    ...[...'PQRS'].map((name) => `News/${name}/index.html`),
    'News/a',
    'News/a-b',
    'News/index.html',
    'News/pictures/x.txt',
  ]);
  expect(readFileSync(join(outDir, 'News/index.html'), 'utf8')).toBe(ANSWERS['/News/']);
});

test("a host's store takes the place of the files", async () => {
  const objects = { '/Mail/m1': { data: { Subject: 'One' } } };
  const firstClassStore = {
    async get(path) {
      if (path === '/down') throw new Error('no connection');
      return objects[path];
    },
    list: async (path) => (path === '/Mail' ? { items: ['m1', { data: { Subject: 'Two' } }] } : undefined),
  };
  const answers = { '/Mail/': 'Mail:(One)(Two) 2 in all', '/Mail/m1': 'One||3|none', '/News/a': 404, '/down': 500 };
  expect(await answersOf(await openSite(root, { firstClassStore }), Object.keys(answers))).toEqual(answers);
});

test('check names faulty data, missing templates, ignored options and files that are not served', async () => {
  const folder = scratch({
    'ssic.config.json': json({ firstclass: { templates: 'look' } }),
    'look/-1': '<X-FC-ITEM DATA[Date] SHORT>',
    'News/.fc.json': '{}',
    'News/bad.fc.json': '{\n  "body": "a" "b"\n}',
    'News/odd.fc.json': json({ subject: 'x' }),
    'News/m.fc.json': '{}',
    'old/-17': '<X-FC-BODY>',
    HeaderMatch: '1: user-agent == "x" SET a',
  });
  const { diagnostics } = await checkSite(folder);
  expect(diagnostics.map(({ file, line, code }) => `${file}:${line} ${code}`).sort()).toEqual([
    'HeaderMatch:1 skipped-file',
    'News/bad.fc.json:2 firstclass-bad-data',
    'News/m.fc.json:1 firstclass-missing-template',
    'News/odd.fc.json:1 firstclass-bad-data',
    'look/-1:1 firstclass-ignored-option',
    'old/-17:1 skipped-file',
  ]);
  const answers = { '/HeaderMatch': 404, '/old/-17': 404, '/look/-1': 404, '/News/bad': 500 };
  expect(await answersOf(await openSite(folder), Object.keys(answers))).toEqual(answers);
});

test('to a site in another dialect, the set and a container are hidden files', async () => {
  const answers = { '/.Templates/141': 404, '/News/.fc.json': 404, '/News/a': 404 };
  expect(await answersOf(await openSite(root, { dialect: 'apache' }), Object.keys(answers))).toEqual(answers);
});
