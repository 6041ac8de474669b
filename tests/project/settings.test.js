import { execFileSync } from 'node:child_process';
import { symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { build, openSite } from '../../src/index.ts';
import { RUNNERS, siteFolder } from '../support/harness.js';
import { ERR, latin1, writeFiles } from '../support/sites.js';

const withConfig = (config, files) => siteFolder({ ...files, 'ssic.config.json': JSON.stringify(config) });
const textOf = async (site, url) => latin1((await site.render(url)).body);

describe.for(Object.entries(RUNNERS))('%s', ([, open]) => {
  test('an alias shows another folder, and nothing beside it', async () => {
    const root = withConfig(
      { aliases: { '/lib/shared/': '../common' } },
      { 'index.shtml': '<!--#include virtual="/lib/shared/a.inc" -->' },
    );
    writeFiles(join(root, '..'), {
      'common/a.inc': '<!--#include file="b.txt" -->',
      'common/b.txt': 'b',
      'c.txt': 'c',
    });
    symlinkSync('../c.txt', join(root, '../common/out.txt'));
    const site = await open(root);
    expect([await textOf(site, '/'), await textOf(site, '/lib/shared/b.txt')]).toEqual(['b', 'b']);
    expect((await site.render('/lib/shared/out.txt')).status).toBe(404);
  });

  test('hooks stand in for programs', async () => {
    const hooks = {
      '/cgi-bin/count.pl': { module: 'hooks.mjs', export: 'count' },
      '/cgi-bin/motto.cgi': { text: '<!--#printenv -->' },
      '/cgi-bin/late.pl': { module: 'hooks.mjs', export: 'late' },
      'uname -s': { text: 'SunOS' },
    };
    const site = await open(
      withConfig(
        { hooks },
        {
          'hooks.mjs': `let n = 0; export const late = async () => 'x';
            export const count = ({ query, page, variable }) => [++n, query, page, variable('who')].join();`,
          'cgi-bin/count.pl': '#!/usr/bin/perl',
          'index.shtml': '<!--#set var="who" value="me" --><!--#include virtual="cgi-bin/count.pl?a=1" -->',
          'exec.shtml': '<!--#exec cgi="cgi-bin/motto.cgi" --> <!--#exec cmd="uname -s" --> <!--#exec cmd="ls" -->',
        },
      ),
    );
    for (const n of [1, 2, 3]) expect(await textOf(site, '/')).toBe(`${n},a=1,/index.shtml,me`);
    expect(await textOf(site, '/cgi-bin/count.pl?b')).toBe('4,b,/cgi-bin/count.pl,');
    expect(await textOf(site, '/exec.shtml')).toBe(`<!--#printenv --> SunOS ${ERR}`);
    expect((await site.render('/hooks.mjs')).status).toBe(403);
    expect((await site.render('/cgi-bin/late.pl')).status).toBe(500);
  });

  test("the site's address and character set are settings", async () => {
    const page = '<!--#echo var="SERVER_NAME" -->:<!--#echo var="SERVER_PORT" -->';
    const site = await open(withConfig({ url: 'https://www.example.org', charset: 'koi8-r' }, { 'index.shtml': page }));
    const response = await site.fetch(new Request('http://localhost:8080/'));
    expect([await response.text(), await textOf(site, '/')]).toEqual(['www.example.org:443', 'www.example.org:443']);
    expect(response.headers.get('content-type')).toBe('text/html; charset=koi8-r');
  });

  test('file times come from git, except for files that have changed since', async () => {
    const page = '<!--#config timefmt="%Y" --><!--#echo var="LAST_MODIFIED" -->';
    const root = siteFolder({ 'a.shtml': page, 'é b.shtml': page, 'c.shtml': page });
    const commit = (year) => {
      const options = { cwd: join(root, '..'), env: { ...process.env, GIT_COMMITTER_DATE: `${year}-06-01T00:00:00Z` } };
      for (const args of ['init -q', 'add -A', '-c user.name=a -c user.email=a@example.org commit -qm x'])
        execFileSync('git', args.split(' '), options);
    };
    commit(1998);
    writeFileSync(join(root, 'é b.shtml'), `${page}.`);
    commit(1999);
    writeFiles(root, { 'c.shtml': `${page}!` });
    const site = await open(root, { fileTimes: 'git' });
    const texts = await Promise.all(['/a.shtml', '/é b.shtml', '/c.shtml'].map((url) => textOf(site, url)));
    expect(texts).toEqual(['1998', '1999.', '2001!']);
  });
});

test.for([
  [{ aliases: { '/x': 'nowhere' } }, /no folder at .*nowhere, which the alias \/x names/],
  [{ hooks: { '/a.pl': { module: 'none.js' } } }, /hook module .*none\.js cannot be loaded/],
  [{ hooks: { '/a.pl': 'text' } }, /ssic\.config\.json:1: "hooks" must be/],
  [{ url: 'https://example.org/sub' }, /"url" must be an address with no path/],
  [{ fileTimes: 'git' }, /cannot be taken from git/],
])('%j is refused', async ([config, message]) => {
  await expect(openSite(withConfig(config, {}))).rejects.toThrow(message);
});

test("a build cannot go into an alias's folder", async () => {
  const root = withConfig({ aliases: { '/x': '../common' } }, {});
  writeFiles(join(root, '../common'), {});
  await expect(build(root, { outDir: join(root, '../common/out') })).rejects.toThrow(/inside the site/);
});
