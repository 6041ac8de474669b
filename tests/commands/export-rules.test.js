// What an export says and writes for its host. The server tests ask the hosts themselves.
import { readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { proveExport } from '../../src/commands/test/export-proof.ts';
import { build, exportSite } from '../../src/index.ts';
import { ssic } from '../support/cli.js';
import { scratch, siteFolder } from '../support/harness.js';
import { readFiles, writeFiles } from '../support/sites.js';

async function exported(files, options) {
  const [root, outDir] = [siteFolder(files), join(scratch(), 'out')];
  const result = await exportSite(root, { outDir, ...options });
  const texts = Object.fromEntries(Object.entries(readFiles(outDir)).map(([name, { base64 }]) => [name, atob(base64)]));
  const said = result.diagnostics.map(({ file, line, message }) => `${file}:${line} ${message}`);
  return { ...result, root, outDir, texts, said };
}

const bytes = (text) => ({ base64: btoa(text) });

test('each rule that a host loses is named with its line and the reason', async () => {
  const lines = [
    'RewriteEngine on',
    'RewriteCond %{HTTP_USER_AGENT} Mobile',
    'RewriteRule ^$ /m.html [R]',
    'RewriteRule ^item/(.*)$ index.shtml?id=$1',
    'Redirect /a.html http://plain.example/',
    'ErrorDocument 403 /m.html',
    'Header set X-Who "%{REMOTE_ADDR}e"',
    'Options +Indexes',
  ];
  const { said } = await exported(
    { '.htaccess': lines.join('\n'), 'index.shtml': '', 'm.html': '' },
    { host: 'vercel' },
  );
  expect(said.toSorted()).toEqual([
    '.htaccess:3 This rule is lost on Vercel: it depends on more of the request than its path.',
    '.htaccess:4 This rule is lost on Vercel: it leads to a program, or to a page with a query.',
    '.htaccess:6 This rule is lost on Vercel: it has an error page only for 404.',
    '.htaccess:7 This rule is lost on Vercel: it depends on more of the request than its path.',
    '.htaccess:8 This rule is lost on Vercel: an export has no listings of folders.',
  ]);
});

test('without a host, the shared files cover what is under a moved folder, and do not loop', async () => {
  const rules = 'Redirect /old /new\nRedirect 301 /index.html /index.shtml\nRedirect /about /about.shtml';
  const { texts } = await exported(
    { '.htaccess': rules, 'index.shtml': '', 'about.shtml': '', 'c++.shtml': '' },
    { html: true },
  );
  expect(texts._redirects.split('\n').toSorted()).toEqual([
    '',
    '/.ssic-export.json /.not-served 200',
    '/about.shtml /about.html 301',
    '/c++.shtml /c++.html 301',
    '/index.shtml /index.html 301',
    '/old /new 302',
    '/old/* /new/:splat 302',
    '/redirects.nginx.conf /.not-served 200',
  ]);
});

test('pages read a copy of the data folder', async () => {
  const data = writeFiles(join(scratch(), 'data'), { 'files/note.txt': 'kept\n' });
  const program = 'Sub Main\nDim f As File\nf.OpenFile("note.txt", fcRead)\nPrint f.ReadLine\nEnd Sub';
  const { texts } = await exported(
    { 'ssic.config.json': '{ "basic": { "files": "files" } }', 'a.bas': program },
    { data },
  );
  expect(texts['a.bas']).toContain('kept');
});

test('GitHub Pages warns of text that is not UTF-8, and --utf8 converts it', async () => {
  const files = { 'a.html': bytes('<meta charset="windows-1251">\xcf\xf0'), 'b.txt': bytes('\xcf\xf0') };
  const plain = await exported(files, { host: 'github-pages' });
  expect(plain.diagnostics).toMatchObject([{ code: 'export-wrong-charset' }]);
  expect(plain.texts['.nojekyll']).toBe('');
  const { diagnostics, outDir } = await exported(files, { host: 'github-pages', utf8: true });
  expect(diagnostics).toEqual([]);
  expect(['a.html', 'b.txt'].map((name) => readFileSync(join(outDir, name), 'utf8'))).toEqual([
    '<meta charset="utf-8">Пр',
    'Пр',
  ]);
});

test('"exclude" leaves files out, and "prefer" settles twins', async () => {
  const files = {
    'ssic.config.json': '{ "exclude": ["drafts/", "*.psd"] }',
    'drafts/x.shtml': '<!--#broken -->',
    'art/logo.psd': '',
    'a.shtml': 'new',
    'a.html': 'old',
  };
  const { texts, leftOut, diagnostics } = await exported(files, { html: true, host: 'netlify', prefer: 'shtml' });
  expect(texts['a.html']).toBe('new');
  expect(diagnostics).toEqual([]);
  expect(leftOut.map(({ file, reason }) => `${file} ${reason}`).toSorted()).toEqual([
    'a.html superseded',
    'art/logo.psd excluded',
    'drafts/x.shtml excluded',
  ]);
  const other = await exported(files, { host: 'netlify', prefer: 'html' });
  expect([other.texts['a.html'], other.texts['a.shtml']]).toEqual(['old', undefined]);
  expect(other.texts._redirects).toContain('/a.shtml /a.html 301');
});

test('a file that is too large for Cloudflare is named, also in a build for a worker', async () => {
  const root = siteFolder({ 'film.mp4': '' });
  truncateSync(join(root, 'film.mp4'), 25 * 2 ** 20 + 1);
  const { diagnostics } = await exportSite(root, { outDir: join(scratch(), 'out'), host: 'cloudflare' });
  expect(diagnostics).toMatchObject([{ file: 'film.mp4', code: 'export-host-limit' }]);
  const built = await build(root, { outDir: join(scratch(), 'out'), target: 'worker' });
  expect(built.diagnostics).toMatchObject([{ file: 'film.mp4', code: 'worker-file-too-large' }]);
});

test('the proof knows fragments, renames and redirects, and finds what is changed, missing or leaked', async () => {
  const { root, outDir } = await exported(
    {
      '.htaccess': 'Redirect /old.html /b.shtml',
      'index.shtml': '<!--#include file="top.inc" --><a href="b.shtml">',
      'top.inc': 'top',
      'b.shtml': 'b',
      'c.txt': 'c',
      'mail.php': '<?php',
    },
    { html: true, host: 'netlify' },
  );
  const failures = async () =>
    (await proveExport(root, outDir, { golden: join(root, '.golden') })).results.flatMap(({ name, outcome }) =>
      outcome === 'same' ? [] : name,
    );
  expect(await failures()).toEqual([]);
  rmSync(join(outDir, 'c.txt'));
  writeFiles(outDir, { 'b.html': 'B', 'mail.php': '<?php', _redirects: '' });
  expect((await failures()).toSorted()).toEqual([
    '/b.shtml',
    '/c.txt',
    '/mail.php',
    '/old.html',
    'the file _redirects',
  ]);
});

test('the summary fits a screen and ends with the pages that hold error text', () => {
  const pages = Array.from({ length: 40 }, (_, index) => [
    `p${index}.shtml`,
    '<!--#include file="no" --><!--#echo var="REMOTE_ADDR" -->',
  ]);
  const [root, out] = [siteFolder(Object.fromEntries(pages)), join(scratch(), 'out')];
  const lines = ssic('export', root, '-o', out, '--host', 'nginx').stderr.trimEnd().split('\n');
  expect(lines.length).toBeLessThan(20);
  expect(lines.at(-1)).toMatch(/^40 pages hold error text/);
  expect(ssic('test', root, '--export', out)).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('Passed: 41 responses'),
  });
});

test("the first release's record still opens, and a damaged one is refused", async () => {
  const [root, outDir] = [siteFolder('page'), writeFiles(join(scratch(), 'out'), { 'was.html': '' })];
  writeFileSync(join(outDir, '.ssic-export.json'), '{"version":1,"names":["was.html"]}\n');
  await exportSite(root, { outDir });
  expect(Object.keys(readFiles(outDir))).toEqual(['.ssic-export.json', 'index.shtml']);
  writeFileSync(join(outDir, '.ssic-export.json'), '{"version":1,"names":[".git"]}\n');
  await expect(exportSite(root, { outDir })).rejects.toThrow('is damaged');
});
