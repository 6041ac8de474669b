import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { build } from '../../src/index.ts';
import { visitOf } from '../../src/server/visits.ts';
import { startServing } from '../support/cli.js';
import { RUNNERS, scratch, siteFolder } from '../support/harness.js';
import { REQUESTS, answersFrom, writeRuledSite } from '../support/htaccess-site.js';

const get = (site, path, headers) => site.fetch(new Request(`http://localhost${path}`, { headers }));

test.for(['source', 'build'])("ssic serve gives Apache's answers from a %s", async (form) => {
  const [root, outDir] = [writeRuledSite(join(scratch(), 'site')), join(scratch(), 'out')];
  if (form === 'build') await build(root, { outDir });
  const { url } = await startServing(form === 'build' ? outDir : root);
  expect(await answersFrom(new URL(url).port)).toEqual(REQUESTS);
});

test('a constant page under constant rules is given its headers once', async () => {
  const site = await RUNNERS.openSite(siteFolder({ '.htaccess': 'Header set X-Site harbour', 'index.shtml': 'page' }));
  const [, , third, fourth] = Array.from({ length: 4 }, () => site.answer(visitOf('/')));
  expect(third.headers['x-site']).toBe('harbour');
  expect(fourth).toBe(third);
});

test('a site with no rules bundles no code for them', async () => {
  const outDir = join(scratch(), 'out');
  await build(siteFolder('plain'), { outDir });
  expect(readFileSync(join(outDir, 'index.mjs'), 'utf8')).not.toMatch(/www-authenticate|bcrypt/i);
});

const IN_DOUBT = {
  'a host name': 'Order allow,deny\nAllow from all\nDeny from .example.org',
  'an expression': "Require expr osenv('SITE') == 'live'",
  'a negated unknown': '<RequireAll>\nRequire all granted\nRequire not host example.org\n</RequireAll>',
  'an <If>': '<If "%{SSL_CLIENT_VERIFY} != 1">\nRequire all denied\n</If>',
  'an unknown variable': 'Deny from env=spam',
  'an unknown condition': 'RewriteEngine on\nRewriteCond %{SSL:SSL_CIPHER_USEKEYSIZE} >25\nRewriteRule . - [F]',
  'a bad pattern': '<FilesMatch "(">\nDeny from all\n</FilesMatch>',
  'an open section': '<Files x>\nDeny from all',
  'UTF-16': 'D\0e\0n\0y\0',
  'no realm': 'Require valid-user',
  'an address that fetch does not know': 'Require ip 127.0.0.1',
};

describe.for(Object.entries(RUNNERS))('%s', ([, open]) => {
  test('an access rule that cannot be evaluated denies', async () => {
    const files = Object.values(IN_DOUBT).flatMap((text, index) => [
      [`${index}/.htaccess`, text],
      [`${index}/a.txt`, 'a'],
    ]);
    const site = await open(siteFolder({ ...Object.fromEntries(files), 'a.txt': 'a' }));
    for (const [index, name] of Object.keys(IN_DOUBT).entries())
      expect([name, (await get(site, `/${index}/a.txt`)).status]).toEqual([name, 403]);
    expect((await get(site, '/a.txt')).status).toBe(200);
    expect((await site.render('/0/a.txt')).status).toBe(200);
  });

  test("one visitor's answer is never kept for another", async () => {
    const site = await open(
      siteFolder({
        'agent/.htaccess': 'BrowserMatch robot out\nOrder allow,deny\nAllow from all\nDeny from env=out',
        'query/.htaccess': `<If "%{QUERY_STRING} == 'robot'">\nRequire all denied\n</If>`,
        'header/.htaccess': 'Header set X-Agent "expr=%{HTTP_USER_AGENT}"',
        ...Object.fromEntries(['agent', 'query', 'header'].map((folder) => [`${folder}/index.shtml`, 'page'])),
      }),
    );
    for (const name of ['ann', 'ann', 'ann', 'robot', 'ann']) {
      const ask = (folder) => get(site, `/${folder}/?${name}`, { 'user-agent': name });
      const status = name === 'robot' ? 403 : 200;
      expect([(await ask('agent')).status, (await ask('query')).status]).toEqual([status, status]);
      expect((await ask('header')).headers.get('x-agent')).toBe(name);
    }
  });

  test('the Expires of a page that is kept follows the clock', async () => {
    const root = siteFolder({ '.htaccess': 'ExpiresActive On\nExpiresDefault A60', 'index.shtml': 'page' });
    const site = await open(root, { now: undefined });
    vi.useFakeTimers({ toFake: ['Date'] });
    onTestFinished(() => vi.useRealTimers());
    for (const seconds of [0, 0, 0, 1, 1, 7]) {
      vi.setSystemTime(seconds * 1000);
      expect(Date.parse((await get(site, '/')).headers.get('expires'))).toBe((seconds + 60) * 1000);
    }
  });

  test('fetch can be told the address', async () => {
    const root = siteFolder({ '.htaccess': 'Require ip 10.1', 'index.shtml': '<!--#echo var="REMOTE_ADDR" -->' });
    const site = await open(root, { clientAddress: (request) => request.headers.get('x-real-ip') });
    expect(await (await get(site, '/', { 'x-real-ip': '10.1.2.3' })).text()).toBe('10.1.2.3');
    expect((await get(site, '/', { 'x-real-ip': '10.2.2.3' })).status).toBe(403);
  });

  test('a rewrite that refuses by address denies where that is not known', async () => {
    const root = siteFolder({
      '.htaccess': 'RewriteEngine on\nRewriteCond %{REMOTE_ADDR} !^127\\.\nRewriteRule ^ - [F]',
      'a.txt': 'a',
    });
    const sites = [await open(root), await open(root, { clientAddress: () => '127.0.0.1' })];
    expect(await Promise.all(sites.map(async (site) => (await get(site, '/a.txt')).status))).toEqual([403, 200]);
  });

  test('links do not lead round the rules, and a dangling .htaccess denies', async () => {
    const root = siteFolder({ 'shut/.htaccess': 'Require all denied', 'shut/a.txt': 'a', 'odd/a.txt': 'a' });
    symlinkSync('shut/a.txt', join(root, 'link.txt'));
    symlinkSync('nowhere', join(root, 'odd/.htaccess'));
    const site = await open(root);
    expect([(await get(site, '/link.txt')).status, (await get(site, '/odd/a.txt')).status]).toEqual([403, 403]);
  });

  test('a password file is read from the site or the config, never from its old path', async () => {
    const old = join(scratch(), 'passwd');
    writeFileSync(old, 'ann:{SHA}qUqP5cyxm6YcTAhz05Hph5gvu9M=\n');
    const files = { '.htaccess': `AuthName x\nAuthUserFile ${old}\nRequire valid-user`, 'index.html': 'in' };
    const statusWith = async (config) => {
      const site = await open(siteFolder({ ...files, 'ssic.config.json': JSON.stringify(config) }));
      return (await get(site, '/', { authorization: `Basic ${btoa('ann:test')}` })).status;
    };
    expect([await statusWith({}), await statusWith({ passwordFiles: { [old]: old } })]).toEqual([401, 200]);
  });

  test("a visitor's path cannot add a header or choose another host", async () => {
    const site = await open(siteFolder({ '.htaccess': 'RewriteEngine on\nRewriteRule ^go(.*) /$1 [R,NE]' }));
    const locationOf = async (path) => (await get(site, path)).headers.get('location');
    expect(await locationOf('/go%0D%0Ax:%20y')).toBe('/%0D%0Ax:%20y');
    expect(await locationOf('/go/example.org')).toBe('/example.org');
    expect(await locationOf('/go%5Cexample.org')).toBe('/%5Cexample.org');
  });

  test("no rule makes a program's source public, and the config can turn all rules off", async () => {
    const files = { '.htaccess': 'AddType text/html .php\nAddHandler cgi-script .x', 'a.php': '<?', 'a.x': 'x' };
    const site = await open(siteFolder(files));
    expect([(await get(site, '/a.php')).status, (await get(site, '/a.x')).status]).toEqual([403, 403]);
    const without = await open(siteFolder({ ...files, 'ssic.config.json': '{ "htaccess": false }' }));
    expect((await get(without, '/a.x')).status).toBe(200);
  });
});

test.for([
  ['with a BOM and a final Ctrl-Z', '\uFEFFRequire all granted\x1a', 200, undefined],
  ['as UTF-16', { base64: Buffer.from('\uFEFFRequire all granted', 'utf16le').toString('base64') }, 403, /UTF-16/],
  ['with curly quotes', 'AuthName \u201cMembers\u201d', 200, /curly/],
  ['with a no-break space', 'Redirect\u00a0/a /b', 200, /no-break space/],
  ['with one in an access rule', 'Require\u00a0valid-user', 403, /no plain space/],
])('an .htaccess saved %s', async ([, content, status, named]) => {
  const root = siteFolder({ '.htaccess': content, 'index.html': 'home' });
  const { diagnostics } = await build(root, { outDir: join(scratch(), 'out') });
  expect(diagnostics.map(({ message }) => message).join()).toMatch(named ?? /^$/);
  expect((await (await RUNNERS.openSite(root)).fetch(new Request('http://localhost/'))).status).toBe(status);
});
