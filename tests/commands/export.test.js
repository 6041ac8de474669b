import { existsSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { exportSite } from '../../src/index.ts';
import { replaceExport } from '../../src/commands/export/export-folder.ts';
import { ssic } from '../support/cli.js';
import { scratch, siteFolder } from '../support/harness.js';
import { readFiles, writeFiles } from '../support/sites.js';

function textsIn(folder) {
  const entries = Object.entries(readFiles(folder)).filter(([name]) => name !== '.ssic-export.json');
  return Object.fromEntries(entries.map(([name, { base64 }]) => [name, atob(base64)]));
}

async function exported(files, options) {
  const outDir = join(scratch(), 'out');
  const result = await exportSite(siteFolder(files), { outDir, ...options });
  return { ...result, codes: result.diagnostics.map(({ code }) => code), texts: existsSync(outDir) && textsIn(outDir) };
}

test('writes what a stranger could get, and lists the rest', async () => {
  const { texts, leftOut, diagnostics } = await exported({
    '.htaccess': 'RewriteEngine on\nRewriteRule \\.log$ - [F]\n',
    'index.html': '<!--#include file="menu.html" --><!--#include file="news.html" --><a href="news.html">',
    'menu.html': 'menu',
    'news.html': 'news',
    'ask.shtml': '<!--#echo var="QUERY_STRING" -->',
    'logo.gif': { base64: '/wA=' },
    'a.log': 'x',
    'mail.php': '<?',
    'club/.htaccess': 'AuthName x\nRequire valid-user',
    'club/list.txt': 'x',
  });
  expect(texts).toEqual({
    'index.html': 'menunews<a href="news.html">',
    'news.html': 'news',
    'ask.shtml': '',
    'logo.gif': '\xff\0',
  });
  expect(leftOut.map(({ file, reason }) => `${file} ${reason}`)).toEqual([
    'a.log protected',
    'mail.php program',
    'menu.html fragment',
    'club/list.txt protected',
  ]);
  expect(diagnostics).toContainEqual(expect.objectContaining({ file: 'ask.shtml', code: 'export-dynamic-page' }));
});

test('--html renames pages, rewrites only the links to them, and writes redirects', async () => {
  const markup = (own) => `<a href="a%20b.${own}?x=a.shtml#top">a b.shtml</a><A HREF=/d/index.${own}>
    <a href="https://example.org/a%20b.${own}"><a href="https://other.example/a%20b.shtml"><a href="none.shtml">
    <!-- <a href="d/index.shtml"> --><option value='d/index.${own}'><b onclick="go('d/index.${own}')">
    <meta http-equiv=refresh content="5; URL=d/index.${own}">
    <script>// 'd/index.shtml'
    document.write("<a href=\\"d/index.${own}\\">")</script>`;
  const { texts, counts } = await exported(
    {
      '.htaccess': 'Redirect 301 /old /d/',
      'index.shtml': markup('shtml'),
      'a b.shtml': '<base href="/d/"><a href="index.shtml">',
      'd/index.shtml': { base64: btoa('\xcf <a href="../index.shtml">') },
      'js/menu.js': 'go("d/index.shtml", `/index.shtml`, "none.shtml")',
    },
    { html: true, siteUrl: 'https://example.org' },
  );
  expect(texts).toMatchObject({
    'index.html': markup('html'),
    'a b.html': '<base href="/d/"><a href="index.html">',
    'd/index.html': '\xcf <a href="../index.html">',
    'js/menu.js': 'go("d/index.html", `/index.html`, "none.shtml")',
    _redirects: expect.stringContaining(
      '/old /d/ 301\n/a%20b.shtml /a%20b.html 301\n/index.shtml /index.html 301\n/d/index.shtml /d/index.html 301\n',
    ),
  });
  expect(texts['redirects.nginx.conf']).toContain('location = "/a b.shtml" { return 301 "/a%20b.html$is_args$args"; }');
  expect(JSON.parse(texts['vercel.json']).redirects[0]).toEqual({
    source: '/old',
    destination: '/d/',
    statusCode: 301,
  });
  expect(counts).toEqual({ pages: 3, assets: 1, renamed: 3, links: 11 });
});

test('one page never takes the place of another', async () => {
  const files = { 'a.shtml': 'new <a href="a.shtml">', 'a.html': 'old', 'b.shtml': 'b' };
  expect(await exported(files, { html: true })).toMatchObject({
    isWritten: false,
    codes: ['export-name-clash'],
    texts: false,
  });
  const { texts } = await exported(files, { html: true, keepClashing: true });
  expect(texts).toMatchObject({ 'a.shtml': files['a.shtml'], 'a.html': 'old', 'b.html': 'b' });
});

test('a second export replaces only the first, and a failed one leaves it whole', async () => {
  const out = writeFiles(join(scratch(), 'out'), { CNAME: 'mine' });
  expect(ssic('export', siteFolder({ 'a.html': 'a', 'd/b.html': 'b' }), '-o', out).status).toBe(0);
  expect(ssic('export', siteFolder({ 'a.html': 'A' }), '-o', out).status).toBe(0);
  const broken = ssic('export', siteFolder({ 'a.html': 'x', 'b.htm': '<beeif "1">' }), '-o', out);
  expect([broken.status, broken.stderr]).toEqual([1, expect.stringContaining('Nothing was written')]);
  const clash = ssic('export', siteFolder({ 'a.html': 'x', CNAME: 'theirs' }), '-o', out);
  expect([clash.status, clash.stderr]).toEqual([2, expect.stringContaining('CNAME is in the way')]);
  const fail = (place) => {
    writeFileSync(place('/a.html'), 'half');
    throw new Error('disk full');
  };
  await expect(replaceExport(out, fail)).rejects.toThrow('disk full');
  expect(textsIn(out)).toEqual({ CNAME: 'mine', 'a.html': 'A' });
});

test('odd names and links are handled, and a folder in or around the site is refused', async () => {
  const [root, outDir] = [siteFolder({ 'a.html': 'a' }), join(scratch(), 'out')];
  writeFileSync(Buffer.from(`${root}/\xe9%.shtml`, 'latin1'), 'e');
  symlinkSync('nowhere', join(root, 'dangling'));
  const { diagnostics } = await exportSite(root, { outDir });
  expect(readFileSync(Buffer.from(`${outDir}/\xe9%.shtml`, 'latin1'), 'utf8')).toBe('e');
  expect(diagnostics).toMatchObject([{ file: 'dangling', code: 'skipped-file' }]);
  await expect(exportSite(root, { outDir: join(root, 'out') })).rejects.toThrow('inside the site');
  await expect(exportSite(root, { outDir: join(root, '..') })).rejects.toThrow('holds the site');
});
