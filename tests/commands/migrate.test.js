import { existsSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { migrate } from '../../src/index.ts';
import { ssic } from '../support/cli.js';
import { loadNatively, scratch, siteFolder } from '../support/harness.js';
import { migrated } from '../support/migrated.js';
import { latin1, readFiles, writeFiles } from '../support/sites.js';

// Each test runs the TypeScript compiler up to three times, beside the rest of the suite.
vi.setConfig({ testTimeout: 180_000 });

const bytes = (text) => ({ base64: btoa(text) });

test('a project passes its tests with no site beside it, fails on an edit, and takes new pages and files', async () => {
  const { root, outDir, read, tasks, npm, quickly } = await migrated(
    {
      'index.shtml': `<!--#comment The front page
@ts-nocheck --><!--#include virtual="/inc/ru.inc" -->
<!--#flastmod file="a b.txt" --> <!--#fsize file="inc/ru.inc" -->
<!--#exec cgi="/cgi-bin/count.cgi" -->`,
      'inc/ru.inc': bytes(
        '<meta charset="windows-1251">\r\n\xcf\xf0\xe8 `${x}`\\\r\n<!--#set var="a" value="\xe4\xe0" -->',
      ),
      'mixed.d.html': bytes('\xef\xbb\xbfcaf\xc3\xa9\r\nb\r\n<!--#echo var="a" -->c\nd\r\n\xe2\x80\xa8'),
      'never.shtml': `<!--#if expr="'a' == 'b'" -->x<!--#endif -->`,
      'broken.htm': '<script language="bee">\n  keep = "this text"\n  if (\n</script>',
      'shop.htm':
        '<script language="bee">\n  a = "// no";\n  // Greets.\n  display "{a|shout}"; /* Loudly. */\n</script>',
      'own.mjs':
        '// My own.\nexport const conversions = { shout: (text) => `${text}!` };\nexport const hello = () => "B";\n',
      'ssic.config.json': JSON.stringify({
        bee: { module: 'own.mjs' },
        hooks: { '/cgi-bin/a.cgi': { text: 'A' }, '/cgi-bin/b.cgi': { module: 'own.mjs', export: 'hello' } },
      }),
      'members/.htaccess': 'Require all denied',
      'members/list.shtml': '<!--#include virtual="/cgi-bin/a.cgi" --><!--#include virtual="/cgi-bin/b.cgi" -->',
      'a b.txt': 'static',
      'cgi-bin/count.cgi': '#!/bin/sh\nsecret',
    },
    { exact: true },
  );
  rmSync(root, { recursive: true });
  await expect(
    ['index.shtml', 'inc/ru.inc', 'never.shtml', 'broken.htm', 'shop.htm']
      .map((name) => read(`src/pages/${name}.ts`))
      .join('\n'),
  ).toMatchFileSnapshot('../../fixtures/migration/pages.txt');
  expect(read('src/site.ts')).not.toContain('TODO');
  expect(read('golden/golden.json')).toContain('{"url":"/members/list.shtml","skipsRules":true}');
  expect(read('src/modules/own.js')).toContain('// My own.');
  expect(tasks).toContainEqual({ file: 'cgi-bin/count.cgi', message: 'This program was not carried over.' });
  expect(Object.values(readFiles(outDir)).filter(({ base64 }) => atob(base64).includes('sh\nsecret'))).toEqual([]);
  expect(npm('test')).toMatchObject({ status: 0, output: expect.stringMatching(/pass 9\n. fail 0/) });

  writeFiles(outDir, {
    'src/pages/inc/ru.inc.ts': read('src/pages/inc/ru.inc.ts').replace('При', 'Про'),
    'src/pages/new/index.html.ts': "export default () => 'new';",
    'files/new/a.css': 'p {}',
  });
  expect(quickly('test')).toMatchObject({ status: 1, output: expect.stringContaining('differs /index.shtml') });
  expect(quickly('test:update').status).toBe(0);
  const site = loadNatively(join(outDir, 'dist/site.js')).createSite({ dataDir: scratch() });
  onTestFinished(() => site.close());
  const get = async (url) => latin1((await site.render(url)).body);
  expect(await Promise.all(['/new/', '/new/a.css', '/a%20b.txt'].map(get))).toEqual(['new', 'p {}', 'static']);
  expect((await site.fetch(new Request('http://localhost/members/list.shtml'))).status).toBe(403);
  expect(await get('/members/list.shtml')).toBe('AB');
  expect(await get('/')).toContain('\r\n\xcf\xf0\xee `${x}`\\\r\n');
});

test('a site can move one folder at a time, and no later run undoes an edit', async () => {
  const { root, outDir, read, counts, quickly } = await migrated(
    {
      'news/a.shtml': '<!--#include virtual="/inc/top.inc" --><!--#fsize virtual="/shop/b.shtml" -->',
      'shop/b.shtml': '<!--#include virtual="/inc/top.inc" -->b',
      'inc/top.inc': 'top<!--#echo var="SERVER_NAME" -->',
    },
    { only: ['news'] },
  );
  expect(counts).toEqual({ modules: 2, responses: 1 });
  expect(quickly('test').status).toBe(0);
  const edited = `${read('src/pages/inc/top.inc.ts')}// Mine.\n`;
  writeFiles(outDir, { 'src/pages/inc/top.inc.ts': edited });
  expect(await migrate(root, { outDir, only: ['shop/'] })).toMatchObject({
    counts: { modules: 3, responses: 2 },
    conflicts: [],
  });
  expect(existsSync(join(outDir, 'src/pages/shop/b.shtml.ts'))).toBe(true);

  writeFiles(root, { 'inc/top.inc': 'changed<!--#echo var="SERVER_NAME" -->' });
  expect(ssic('migrate', root, '-o', outDir)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('Kept your src/pages/inc/top.inc.ts'),
  });
  expect(read('src/pages/inc/top.inc.ts')).toBe(edited);
  expect(read('src/pages/inc/top.inc.ts.new')).toContain('changed');
});

test('bad input gets a message, and a failed run changes nothing', async () => {
  const root = siteFolder('a');
  symlinkSync('nowhere', join(root, 'dangling.shtml'));
  writeFileSync(Buffer.from(`${root}/caf\xe9.shtml`, 'latin1'), 'b');
  writeFileSync(Buffer.from(`${root}/caf\xe9.gif`, 'latin1'), 'c');
  const outDir = join(scratch(), 'project');
  expect(ssic('migrate', root, '-o', outDir)).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('dangling.shtml:1:1: warning[skipped-file]'),
  });
  const before = readFiles(outDir);
  expect(Object.keys(before)).toEqual(expect.arrayContaining(['src/pages/caf~e9.shtml.ts', 'files/caf%E9.gif']));

  writeFiles(root, { 'index.shtml': 'changed' });
  await expect(migrate(root, { outDir, requests: 'no-such' })).rejects.toThrow('cannot be read');
  await expect(migrate(root, { outDir, only: ['no-such'] })).rejects.toThrow('no folder no-such');
  expect(readFiles(outDir)).toEqual(before);
  await expect(migrate(root, { outDir: join(root, 'out') })).rejects.toThrow('inside the site');
  await expect(migrate(root, { outDir: writeFiles(scratch(), { 'mine.txt': '' }) })).rejects.toThrow('holds mine.txt');
});
