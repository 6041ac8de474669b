// What a webmaster reads: the verdict, the next steps, and findings that lead to the right line.
import { mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import picocolors from 'picocolors';
import { describe, expect, test } from 'vitest';
import { MAX_RESULTS, sarifOf } from '../../src/commands/check/report/sarif.ts';
import { textOf } from '../../src/commands/check/report/text-report.ts';
import { checkSite } from '../../src/index.ts';
import { siteFolder } from '../support/harness.js';

const colours = picocolors.createColors(false);
const page = (body) => `<html>${body}</html>`;
const include = (path) => `<!--#include virtual="${path}" -->`;
const check = (files) => checkSite(siteFolder(files));
const textFor = async (files, all = false) => textOf(await check(files), { colours, all });
const found = ({ diagnostics }) => diagnostics.map(({ file, line, code }) => `${file}:${line} ${code}`);

describe('the verdict', () => {
  const bee = '<script language="bee">n = 1;</script>';
  test.for([
    [
      'a static SSI site',
      { 'index.shtml': page(include('a.inc')), 'a.inc': '' },
      /^Ready for ssic export: [^]*export SITE -o OUT --host NAME[^]*--to eleventy/,
    ],
    [
      'a missing include',
      { 'index.shtml': page(include('a.inc')) },
      /^Not ready: the site has 1 error on 1 page\.[^]*1\. Mend 1 error by hand[^]*Found 1 error and 0 warnings/,
    ],
    [
      'a program',
      { 'index.shtml': page('<form action="cgi-bin/mail.pl">'), 'cgi-bin/mail.pl': '' },
      /^Not ready: the site has 1 program that ssic does not run\.[^]*1\. Replace the programs/,
    ],
    [
      'a page that prints its address',
      { 'index.shtml': page('<!--#echo var="SERVER_NAME" -->') },
      /^Ready for ssic export, once [^]*1\. Set "url"[^]*--host/,
    ],
  ])('of %s', async ([, files, expected]) => expect(await textFor(files)).toMatch(expected));

  test.for([
    ['a dynamic SSI site', { 'index.shtml': page('<!--#echo var="QUERY_STRING" -->') }],
    ['a BEE site', { 'index.htm': `${bee}\${form%a|htmldisp}` }],
    ['BASIC that does not compile', { 'a.bas': 'Sub Main\n  Print (\nEnd Sub\n' }],
  ])('of %s advises no static files', async ([, files]) => {
    const text = await textFor(files);
    expect(text).toContain('ssic migrate SITE -o OUT.');
    expect(text).not.toMatch(/export|eleventy/);
  });

  test("sums up ssic's own guesses in one line, in the author's words", async () => {
    const files = { 'index.htm': `${bee}\${n|plural:item} \${n|htmldisp}` };
    const text = await textFor(files);
    expect(text).toMatch(/^The manuals leave details open for 2 functions that the site uses \(plural, htmldisp\)/m);
    expect(text).not.toContain('inferred-rule');
    expect(text).toContain('Found 0 errors and 0 warnings');
    expect(await textFor(files, true)).toMatch(/inferred-rule.*"htmldisp"/);
  });
});

test('a hundred faults fit a screen, under a heading that names no one file', async () => {
  const files = Object.fromEntries(Array.from({ length: 100 }, (_, n) => [`${n}.shtml`, page(include(`${n}.inc`))]));
  const text = await textFor(files);
  expect(text).toContain('\n100 errors: A directive names a file that the site does not have.\n');
  expect(text).toContain('... and 95 more, which --all shows');
  expect(text.split('\n').length).toBeLessThan(40);
  expect((await textFor(files, true)).match(/ssi-missing-file/g)).toHaveLength(100);
});

test('a fault in a fragment lists the pages that meet it', async () => {
  const { diagnostics } = await check({
    'a.shtml': page(include('outer.inc')),
    'b.shtml': page(include('inner.inc')),
    'c.shtml': page(`<!--#if expr="false" -->${include('inner.inc')}<!--#endif -->`),
    'outer.inc': include('inner.inc'),
    'inner.inc': include('none.inc'),
  });
  expect(diagnostics).toMatchObject([{ file: 'inner.inc', pages: ['a.shtml', 'b.shtml'] }]);
});

test('a misspelt include gets the real name, and its fragment is not called unused', async () => {
  const { diagnostics } = await check({ 'index.shtml': page(include('/inc/foter.inc')), 'inc/footer.inc': 'x' });
  expect(diagnostics).toMatchObject([{ code: 'ssi-missing-file', hint: 'Did you mean "/inc/footer.inc"?' }]);
});

describe('links', () => {
  test('a dead one is reported once, where it is written', async () => {
    const report = await check({
      'a.shtml': page(`${include('/menu.inc')}\n<img src="logo.png"><link rel=stylesheet href=none.css>`),
      'd/b.shtml': page(include('/menu.inc')),
      'menu.inc': '<a href="/a.shtml">\n<a href="gone.html#top">\n<a href="/<!--#echo var="DOCUMENT_NAME" -->.old">',
      'logo.gif': '',
    });
    expect(report.diagnostics).toMatchObject([
      { file: 'a.shtml', line: 2, column: 11, code: 'missing-picture', hint: 'Did you mean "/logo.gif"?' },
      { file: 'a.shtml', line: 2, code: 'missing-resource' },
      { file: 'menu.inc', line: 2, column: 10, code: 'dead-link', pages: ['a.shtml', 'd/b.shtml'] },
      { file: 'menu.inc', line: 3, code: 'dead-link' },
      { file: 'menu.inc', line: 3, code: 'dead-link' },
    ]);
  });

  test("the site's rules decide", async () => {
    const report = await check({
      '.htaccess': [
        'Redirect /old.html /index.shtml',
        'Redirect /lost.html /nowhere.html',
        'Redirect /away.html https://example.org/',
        'RewriteEngine On',
        'RewriteRule ^item/\\d+$ index.shtml',
      ].join('\n'),
      'index.shtml': page(
        ['old.html', 'lost.html', 'away.html', 'item/7', 'd'].map((to) => `<a href="${to}">\n`).join(''),
      ),
      'd/index.html': page(''),
    });
    expect(found(report)).toEqual(['index.shtml:2 dead-link']);
    expect(report.diagnostics[0].message).toContain('"/lost.html" is redirected to "/nowhere.html"');
  });

  test('a folder needs an index file, or a listing', async () => {
    const files = {
      'index.shtml': page('<a href="a/">\n<a href="b/">'),
      'a/x.gif': '',
      'b/.htaccess': 'Options +Indexes',
    };
    expect((await check(files)).diagnostics).toMatchObject([
      { line: 1, message: expect.stringContaining('"/a/" has no index') },
    ]);
  });

  test('handlers, scripts, comments, other sites and text areas have none', async () => {
    const body = `<a onclick="track('Firefox')" href="#">a</a><script>load("x.js"); '<a href="y.html">'</script>
      <!-- <a href="old.html"> --><a href="mailto:a@example.org"><a href="//example.org/a"><a href="javascript:go('z.html')">
      <textarea><a href="sample.html"></textarea><p title="<img src=no.gif>">`;
    expect(found(await check({ 'index.shtml': page(body), 'firefox/index.html': page('') }))).toEqual([]);
  });

  test("BEE's include is no link to its fragment", async () => {
    const files = { 'index.htm': '<script language="bee">include "top.htm";</script>', 'top.htm': '<h1>${=a}</h1>' };
    expect((await check(files)).fragments).toEqual(['top.htm']);
  });
});

describe('SARIF', () => {
  test("has paths from the repository's root, and rules with descriptions", async () => {
    const root = siteFolder({ 'a.shtml': include('x') });
    mkdirSync(join(dirname(root), '.git'));
    const [{ tool, results }] = sarifOf(await checkSite(root), root).runs;
    expect(results[0].locations[0].physicalLocation.artifactLocation.uri).toBe('site/a.shtml');
    expect(tool.driver.rules).toMatchObject([
      { id: 'ssi-missing-file', shortDescription: { text: 'A directive names a file that the site does not have.' } },
    ]);
  });

  test('keeps the errors when there is more than GitHub takes', () => {
    const finding = { file: 'a', line: 1, column: 1, message: 'm', code: 'dead-link', severity: 'warning' };
    const diagnostics = [...Array(MAX_RESULTS).fill(finding), { ...finding, severity: 'error' }];
    const [{ results }] = sarifOf({ diagnostics }, siteFolder({})).runs;
    expect([results.length, results[0].level]).toEqual([25_000, 'error']);
  });
});
