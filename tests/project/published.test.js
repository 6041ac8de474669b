// What leaves a site by each way out, and what must not.
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { build, checkSite, exportSite, migrate, openSite } from '../../src/index.ts';
import { loadNatively, scratch, siteFolder } from '../support/harness.js';
import { readFiles } from '../support/sites.js';

const SECRET = 'hunter2';
const ACCOUNT = `${SECRET}:{SHA}qUqP5cyxm6YcTAhz05Hph5gvu9M=\n`;
const BEE_PAGE = `<script language="bee">var key = "${SECRET}";</script>`;
const each = (names, text) => Object.fromEntries(names.map((name) => [name, text]));

const WITHHELD = {
  ...each(['a/passwd', 'users.txt', 'b/groups.html', 'c/my users', 'd/Keys.TXT', 'e/old.list', 'moved.dat'], ACCOUNT),
  ...each(['users.txt.bak', 'users - Copy.txt', 'a/passwd~', 'htpasswd.txt', 'a/passwd.org'], ACCOUNT),
  ...each(['htaccess.txt', 'a/_htaccess', 'htaccess.bak'], `AuthUserFile /home/${SECRET}`),
  ...each(
    [
      'ssic.config.json.bak',
      'ssic.config - Copy.json',
      'Copy of ssic.config.json',
      'SSIC.CONFIG.JSON~',
      'ssic.config (2).json',
    ],
    `{ "${SECRET}": 1 }`,
  ),
  ...each(
    ['lib.bs_old', 'lib.bs.1', 'lib.bs-2004', 'lib.bs~', '#lib.bs#', 'lib.bsold', 'lib.bs.org'],
    `var a = "${SECRET}";`,
  ),
  ...each(['code/p.bas_old', 'code/p.bas.txt', 'code/p.BAS.orig'], `Sub Main\nPrint "${SECRET}"\nEnd Sub`),
  ...each(['form.php_old', 'form.php.dist', 'form.php5.save', 'form.php (copy)'], `<?php ${SECRET}`),
  ...each(['b.htm_old', 'b.htm.bak', 'b.html.txt', 'b.htm2', 'b.htm.org'], BEE_PAGE),
  ...each(['s.shtml.bak', 's.shtml_old'], `<!--#set var="key" value="${SECRET}" -->`),
};
const LINKS = { 'x.txt': 's.shtml', 'y.css': 'x.txt', 'z.txt': 'users.txt', 'w.txt': 'ssic.config.json.bak' };
const PUBLIC = {
  '.well-known/security.txt': 'Contact: mailto:a@example.org',
  'plain.html.bak': '<p>An old page',
  'users.html': '<p>Our users',
  'about-htaccess.txt': 'What such a file is for.',
  'game.bas': '10 PRINT "HI"\n20 GOTO 10',
};

function site() {
  const root = siteFolder({
    ...WITHHELD,
    ...PUBLIC,
    'index.shtml': '<!--#echo var="DOCUMENT_NAME" -->',
    's.shtml': '<!--#set var="key" value="hunter" --><!--#set var="more" value="2" -->',
    'a/.htaccess': 'AuthUserFile /home/me/www/a/passwd\nAuthGroupFile /home/me/www/b/groups.html',
    'c/.htaccess': 'authuserfile "/srv/c/my users"\n<Files x>\nAuthUserFile ../users.txt\n</Files>',
    'd/.htaccess': 'AuthUserFile C:\\Inetpub\\wwwroot\\d\\keys.txt',
    'e/.htaccess': '# AuthUserFile /gone/old.list',
    'ssic.config.json': '{ "passwordFiles": { "/etc/old": "moved.dat" } }',
  });
  for (const [name, target] of Object.entries(LINKS)) symlinkSync(target, join(root, name));
  return root;
}

const get = (served, name, headers) =>
  served.fetch(new Request(`http://localhost/${name.split('/').map(encodeURIComponent).join('/')}`, { headers }));
const textsIn = (folder) => Object.entries(readFiles(folder)).map(([name, { base64 }]) => [name, atob(base64)]);

async function expectScreened(served) {
  const given = [];
  for (const name of [...Object.keys(WITHHELD), ...Object.keys(LINKS)])
    if (![403, 404].includes((await get(served, name)).status)) given.push(name);
  expect(given).toEqual([]);
  for (const [name, text] of Object.entries(PUBLIC)) expect(await (await get(served, name)).text()).toBe(text);
}

describe('passwords, copies and links to templates', () => {
  test('are not served from the source', async () => expectScreened(await openSite(site())));

  test('are not served from a build, which names what it left out', async () => {
    const outDir = join(scratch(), 'out');
    const { diagnostics } = await build(site(), { outDir });
    await expectScreened(loadNatively(join(outDir, 'index.mjs')).createSite());
    const reasonFor = (name) => diagnostics.find(({ file }) => file === name)?.message;
    expect(['users.txt', 'b.htm_old', 'x.txt'].map(reasonFor)).toEqual([
      expect.stringContaining('a file of passwords'),
      expect.stringContaining('a copy of a template'),
      expect.stringContaining('a link to a template'),
    ]);
  });

  test('are not exported', async () => {
    const outDir = join(scratch(), 'out');
    await exportSite(site(), { outDir });
    const texts = textsIn(outDir);
    expect(texts.filter(([name, text]) => text.includes(SECRET) || name in LINKS)).toEqual([]);
    expect(Object.fromEntries(texts)).toMatchObject(PUBLIC);
  });

  test("are not among a migrated project's files", { timeout: 180_000 }, async () => {
    const outDir = join(scratch(), 'project');
    await migrate(site(), { outDir });
    const names = textsIn(outDir).map(([name]) => name);
    const hasFile = (name) => names.some((path) => path.replace(/\.ts$/, '').endsWith(`/${name}`));
    expect([...Object.keys(WITHHELD), ...Object.keys(LINKS)].filter(hasFile)).toEqual([]);
    expect(Object.keys(PUBLIC).filter(hasFile)).toEqual(Object.keys(PUBLIC));
  });

  test('are not included', async () => {
    const root = siteFolder({
      '.htaccess': 'AuthUserFile /www/users.txt',
      'users.txt': ACCOUNT,
      'index.shtml': '<!--#include virtual="/$QUERY_STRING" -->',
    });
    expect(await (await (await openSite(root)).fetch(new Request('http://localhost/?users.txt'))).text()).toMatch(
      /error/,
    );
  });
});

/** The status of a file under each of the texts, and what `check` says of each. */
async function under(texts) {
  const files = texts.flatMap((text, index) => [
    [`${index}/.htaccess`, text],
    [`${index}/deeper/.htaccess`, 'Require all granted'],
    [`${index}/deeper/a.txt`, 'a'],
  ]);
  const root = siteFolder(Object.fromEntries(files));
  const [served, { diagnostics }] = [await openSite(root), await checkSite(root)];
  return Promise.all(
    texts.map(async (text, index) => {
      const { code, hint } = diagnostics.find(({ file }) => file === `${index}/.htaccess`) ?? {};
      return { text, status: (await get(served, `${index}/deeper/a.txt`)).status, code, hint };
    }),
  );
}

test('a line that may be a damaged access rule closes its folder and those below, with a hint', async () => {
  const hints = {
    'Requre valid-user': 'Did you mean "Require"?',
    'Rquire user ann': 'Did you mean "Require"?',
    'Dney from all': 'Did you mean "Deny"?',
    'Denyfrom all': /name|Deny/,
    'Requirevalid-user': /name|Require/,
    'Forbid from all': /name/,
    'Order allow,deny\n\u00a0Deny from all': /may not see/,
    'Order allow,deny\n\uFEFFDeny from all': /may not see/,
    '\u200bRequire all denied': /may not see/,
    'Deny\u00a0from all': /may not see/,
    '// Deny from all': /starts a comment/,
    'Deny from': /Complete/,
    '<Fils a.txt>\nRequire all denied\n</Fils>': 'Did you mean "<Files"?',
    '<Limit GTE>\nRequire valid-user\n</Limit>': /spelling/,
    'AuthUsrFile /x': 'Did you mean "AuthUserFile"?',
    'RewriteEngine on\nRewritRule ^ - [F]': 'Did you mean "RewriteRule"?',
    'RewriteEngine no\nRewriteRule ^ - [F]': /spelling/,
  };
  expect(await under(Object.keys(hints))).toEqual(
    Object.entries(hints).map(([text, hint]) => ({
      text,
      status: 403,
      code: 'htaccess-denies',
      hint: typeof hint === 'string' ? expect.stringContaining(hint) : expect.stringMatching(hint),
    })),
  );
});

test("other modules' directives stay warnings", async () => {
  const texts = [
    'php_value memory_limit 64M',
    'php_flag display_errors off',
    'SecFilterEngine Off',
    'CheckSpelling on',
    'Action php /cgi-bin/php',
    'Dav off',
    'AuthBasicAuthoritative off',
    'AuthPAM_Enabled off',
    'LimitRequestBody 1000',
    'AllowMethods GET',
    'PassengerEnabled off',
    'ModPagespeed off',
    'mod_gzip_on Yes',
  ];
  expect(await under(texts)).toMatchObject(texts.map((text) => ({ text, status: 200, code: 'htaccess-ignored' })));
});

test('.HTACCESS holds on a lenient site, and is named on any other', async () => {
  const files = { 'a/.HTACCESS': 'Require all denied', 'a/a.txt': 'a' };
  const lenient = await openSite(siteFolder({ ...files, 'ssic.config.json': '{ "lenient": true }' }));
  expect((await get(lenient, 'a/a.txt')).status).toBe(403);
  expect((await checkSite(siteFolder(files))).diagnostics).toMatchObject([
    { code: 'htaccess-misnamed', file: 'a/.HTACCESS' },
  ]);
});

test.for(['\n', '\r\n', '\r'])('a continued line of an .htaccess whose lines end in %j', async (end) => {
  const lines = ['# Moved', 'Redirect 301 /old \\', '  /new', 'Nonsense', ''];
  const root = siteFolder({ '.htaccess': lines.join(end) });
  expect((await get(await openSite(root), 'old')).headers.get('location')).toBe('/new');
  expect((await checkSite(root)).diagnostics).toMatchObject([{ line: 4 }]);
});

test.for(['C:\\Apache\\htdocs\\Keys\\.htpasswd', '"c:/my site/keys/.htpasswd"', '\\\\server\\www\\keys\\.htpasswd'])(
  'the file of passwords %s is found in the site',
  async (path) => {
    const files = { '.htaccess': `AuthName x\nAuthUserFile ${path}\nRequire valid-user`, 'keys/.htpasswd': ACCOUNT };
    const served = await openSite(siteFolder({ ...files, 'a.txt': 'a' }));
    const statusWith = async (password) =>
      (await get(served, 'a.txt', { authorization: `Basic ${btoa(`${SECRET}:${password}`)}` })).status;
    expect([await statusWith('test'), await statusWith('wrong')]).toEqual([200, 401]);
  },
);

test('in an SSI site, a .bas file is a download unless it is a program or a part of one', async () => {
  const root = siteFolder({
    'index.shtml': 'home',
    'game.bas': PUBLIC['game.bas'],
    'app/main.bas': 'Sub Main\nPrint Greeting()\nEnd Sub',
    'app/words.bas': 'Function Greeting() As String\nGreeting = "Hello"\nEnd Function',
    'app/demo.bas': 'SCREEN 13\nCIRCLE (5, 5), 3',
    'page.bas': 'Print "<p>Hello"',
  });
  const [served, { diagnostics }] = [await openSite(root), await checkSite(root)];
  const textOf = async (name) => (await (await get(served, name)).text()).trim();
  expect(await Promise.all(['game.bas', 'app/demo.bas', 'app/main.bas', 'page.bas'].map(textOf))).toEqual([
    PUBLIC['game.bas'],
    'SCREEN 13\nCIRCLE (5, 5), 3',
    'Hello',
    '<p>Hello',
  ]);
  expect(await textOf('app/words.bas')).not.toContain('Function');
  const downloads = diagnostics.filter(({ code }) => code === 'basic-download').map(({ file }) => file);
  expect(downloads.toSorted()).toEqual(['app/demo.bas', 'game.bas']);
  expect((await checkSite(siteFolder({ 'index.shtml': 'home', 'game.bas': PUBLIC['game.bas'] }))).dialect.name).toBe(
    'apache',
  );
});
