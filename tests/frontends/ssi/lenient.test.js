import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { checkSite, exportSite, migrate } from '../../../src/index.ts';
import { RUNNERS, renderPage, scratch, siteFolder } from '../../support/harness.js';
import { openMigrated } from '../../support/migrated.js';
import { ERR, latin1 } from '../../support/sites.js';

const config = (more) => ({ 'ssic.config.json': JSON.stringify({ lenient: true, ...more }) });
const bytes = (text) => ({ base64: btoa(text) });
const PARTS = { 'Inc/Menu.inc': 'M<!--#include file="SUB.TXT" -->', 'Inc/sub.txt': 's' };

describe.for(Object.entries(RUNNERS))('a lenient site in %s', ([, open]) => {
  test.for(['apache', 'nginx', 'firstclass'])('resolves constant and computed paths in %s', async (dialect) => {
    const page = [
      '<!--#include virtual="/INC/menu.INC" -->',
      '<!--#include virtual="\\inc\\Menu.inc" -->',
      '<!--#include file="inc\\menu.inc" -->',
      `<!--#include virtual="/inc/$${dialect === 'nginx' ? 'args' : 'QUERY_STRING'}" -->`,
    ].join('|');
    const site = await open(siteFolder({ ...config({ dialect }), ...PARTS, 'index.shtml': page }));
    const { body, diagnostics } = await site.render('/index.shtml?MENU.inc');
    expect([latin1(body), diagnostics]).toEqual(['Ms|Ms|Ms|Ms', []]);
  });

  test('gives the facts of a file, and takes a spaced include', async () => {
    const page =
      '<!--#config timefmt="%Y" --><!--#fsize file="INC\\sub.txt" --><!--#flastmod virtual="/$QUERY_STRING" -->' +
      '<!-- #INCLUDE FILE="inc/menu.inc" --><!-- #echo var="a" -->';
    const site = await open(siteFolder({ ...config(), ...PARTS, 'index.shtml': page }));
    const { body, diagnostics } = await site.render('/index.shtml?inc/SUB.txt');
    expect([latin1(body), diagnostics]).toEqual(['  1 2001Ms<!-- #echo var="a" -->', []]);
  });

  test('answers a URL in any case, unless two files fit', async () => {
    const files = {
      ...config(),
      'Docs/INDEX.HTM': 'index',
      'Docs/Logo.GIF': 'gif',
      'a.txt': 'lower',
      'A.txt': 'upper',
    };
    const site = await open(siteFolder(files));
    const get = async (path) => {
      const response = await site.fetch(new Request(`http://localhost${path}`));
      return response.ok ? response.text() : response.status;
    };
    const paths = ['/docs/', '/DOCS/logo.gif', '/docs', '/a.txt', '/A.txt', '/A.TXT'];
    expect(await Promise.all(paths.map(get))).toEqual(['index', 'gif', 301, 'lower', 'upper', 404]);
  });

  test('keeps hidden files, programs and what .htaccess guards out of reach', async () => {
    const site = await open(
      siteFolder({
        ...config(),
        '.htaccess':
          '<Files notes.txt>\nRequire all denied\n</Files>\nRedirect /Closed/old /new\n' +
          'RewriteEngine on\nRewriteCond %{REQUEST_FILENAME} -f\nRewriteRule ^ - [L]',
        'closed/.htaccess': 'Require all denied',
        'rewritten/.htaccess': 'RewriteEngine on\nRewriteRule . - [F]',
        ...Object.fromEntries(
          ['notes.txt', 'closed/a.txt', 'rewritten/a.txt', '.git/a.txt', 'form.php'].map((name) => [name, 'secret']),
        ),
        'index.shtml': '<!--#include virtual="$QUERY_STRING" -->',
      }),
    );
    const statuses = {
      '/NOTES.TXT': 403,
      '/Closed/A.txt': 403,
      '/CLOSED/none.txt': 403,
      '/Closed/old': 302,
      '/REWRITTEN/a.txt': 403,
      '/.GIT/a.txt': 404,
      '/.HTACCESS': 404,
      '/SSIC.config.json': 404,
      '/Form.PHP': 403,
    };
    for (const [path, status] of Object.entries(statuses))
      expect([path, (await site.fetch(new Request(`http://localhost${path}`))).status]).toEqual([path, status]);
    for (const path of [
      '/NOTES.TXT',
      '\\Closed\\a.txt',
      '\\.git\\a.txt',
      '/SSIC.config.json',
      '/Form.PHP',
      '..\\site\\x',
    ])
      expect(latin1((await site.render(`/index.shtml?${path}`)).body)).toBe(ERR);
  });
});

test('a lenient site is exported whole', async () => {
  const root = siteFolder({ ...config(), ...PARTS, 'index.shtml': '<!-- #include virtual="\\inc\\menu.inc" -->' });
  const outDir = join(scratch(), 'out');
  await exportSite(root, { outDir });
  expect(readFileSync(join(outDir, 'index.shtml'), 'latin1')).toBe('Ms');
});

test('a migrated project stays lenient', async () => {
  const page = '<!-- #include virtual="\\inc\\menu.inc" --><!--#include virtual="$QUERY_STRING" -->';
  const outDir = join(scratch(), 'project');
  await migrate(siteFolder({ ...config(), ...PARTS, 'index.shtml': page }), { outDir });
  const site = await openMigrated(outDir);
  expect(await (await site.fetch(new Request('http://localhost/INDEX.shtml?inc/SUB.txt'))).text()).toBe('Mss');
});

test.for([
  ['a Mac took apart', 'cafe\xcc\x81.txt', 'CAF\xc3\x89.txt', undefined],
  ['is UTF-8 in a page in windows-1252', 'caf\xc3\xa9.txt', 'caf\xe9.txt', undefined],
  ['is windows-1252 in a page in UTF-8', 'caf\xe9.txt', 'caf\xc3\xa9.txt', undefined],
  ['is UTF-8 in a page in Mac Roman', 'caf\xc3\xa9.txt', 'caf\x8e.txt', 'macintosh'],
  ['is UTF-8 in a page in Shift_JIS', '\xe8\xa1\xa8.txt', '\x95\\.txt', 'Shift_JIS'],
])('a name that %s is reported, or else resolved', async ([, onDisk, written, charset]) => {
  for (const lenient of [false, true]) {
    const root = siteFolder({
      ...config({ lenient, charset }),
      'a.shtml': bytes(`<!--#include file="${written}" -->`),
    });
    writeFileSync(Buffer.from(`${root}/${onDisk}`, 'latin1'), 'found');
    const { body, diagnostics } = await (await RUNNERS.openSite(root)).render('/a.shtml');
    expect(latin1(body)).toBe(lenient ? 'found' : ERR);
    expect(diagnostics.map(({ message }) => message)).toEqual(lenient ? [] : [expect.stringContaining('accents')]);
  }
});

test.for([
  ['<!--#include virtual="/inc/SUB.txt" -->', ERR, 'only on a server that ignores case'],
  ['<!--#include virtual="/inc/$QUERY_STRING" -->', ERR, '"/inc/sub.txt" leads to "/Inc/sub.txt"'],
  ['<!--#fsize file="Inc\\sub.txt" -->', ERR, 'takes a backslash for a slash'],
  ['<!-- #include file="Inc/sub.txt" -->', '<!-- #include file="Inc/sub.txt" -->', 'this is a plain comment'],
])('by default, %s is reported', async ([page, text, message]) => {
  expect(await renderPage({ ...PARTS, 'index.shtml': page }, { url: '/index.shtml?sub.txt' })).toMatchObject({
    text,
    diagnostics: [{ message: expect.stringContaining(message), hint: expect.stringContaining('"lenient"') }],
  });
});

test.for([false, true])('check reports links in the wrong case, unless the site is lenient: %s', async (lenient) => {
  const root = siteFolder({
    ...config({ lenient }),
    'index.html': '<img src="LOGO.gif"><a href="no.htm">',
    'logo.gif': '',
  });
  expect((await checkSite(root)).diagnostics.map(({ code }) => code)).toEqual(
    lenient ? ['dead-link'] : ['wrong-case-link', 'dead-link'],
  );
});

test.for([
  ['bee', '<beeinclude "inc\\top.inc"><beeinclude "inc\\nav.inc">'],
  ['firstclass', '<!--#include file="inc\\top.inc" --><!--#include file="inc\\nav.inc" -->'],
])('a backslash that %s reads as an escape is a slash too', async ([dialect, page]) => {
  const files = { 'index.shtml': page, 'inc/top.inc': 'T', 'inc/nav.inc': 'N' };
  expect((await renderPage({ ...files, ...config({ dialect }) })).text).toBe('TN');
  expect((await renderPage(files, { dialect })).diagnostics[0].message).toContain('takes a backslash for a slash');
});
