import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { build } from '../../src/index.ts';
import { RUNNERS, scratch, siteFolder } from '../support/harness.js';
import { latin1, readFiles, writeFiles } from '../support/sites.js';

const SECRET = 'hunter2';
const PROGRAMS = [
  'a.php',
  'A.PHP',
  'a.php.bak',
  'a.php~',
  'a.cgi',
  'a.pl',
  'cgi-bin/counter',
  'db.inc',
  'to-program.txt',
  'cgi-bin/count',
  'cgi-bin/c.exe',
  'cgi-bin/s.js',
  'short.inc',
  'asp.inc',
];
const HIDDEN = ['.env', '.git/config', 'ssic.config.json', 'to-dotfile.txt'];
const OUTSIDE = [
  '../secret.txt',
  '%2e%2e/secret.txt',
  '..%2fsecret.txt',
  '..%5csecret.txt',
  'd/../../secret.txt',
  '../site-twin/secret.txt',
  'out.txt',
  'up/secret.txt',
  'ok.txt%00',
];

function hostileSite() {
  const root = siteFolder({
    'virtual.shtml': '<!--#include virtual="/$QUERY_STRING" -->',
    'file.shtml': '<!--#include file="$QUERY_STRING" -->',
    'literal.shtml': [...PROGRAMS, ...HIDDEN, ...OUTSIDE].map((path) => `<!--#include virtual="/${path}" -->`).join(''),
    'exec.shtml': '<!--#exec cmd="cat .env" --><!--#exec cgi="a.cgi" -->',
    'ok.txt': 'fine',
    'd/index.pl.html': 'Polish',
    'ssic.config.json': `{ "firstclass": { "listBase": 0 } }`,
    ...Object.fromEntries(['.env', '.git/config', ...PROGRAMS.slice(0, 6)].map((name) => [name, SECRET])),
    'cgi-bin/counter': `#!/bin/sh\n${SECRET}`,
    'cgi-bin/data.txt': 'data',
    'cgi-bin/count': `\x7fELF${SECRET}`,
    'cgi-bin/c.exe': `MZ${SECRET}`,
    'cgi-bin/s.js': `#!node\n${SECRET}`,
    'short.inc': `<? ${SECRET}`,
    'asp.inc': `<% ${SECRET}`,
    'www.example.pl.pdf': 'Polish',
    'db.inc': `<?php ${SECRET}`,
  });
  writeFiles(join(root, '..'), { 'secret.txt': SECRET, 'site-twin/secret.txt': SECRET });
  const links = {
    'out.txt': '../secret.txt',
    up: '..',
    'to-dotfile.txt': '.env',
    'to-program.txt': 'a.php',
    'inside.txt': 'ok.txt',
    loop: 'loop',
    again: '.',
  };
  for (const [name, target] of Object.entries(links)) symlinkSync(target, join(root, name));
  return root;
}

describe.for(Object.keys(RUNNERS))('%s', (runner) => {
  test.for(['apache', 'nginx', 'firstclass'])(
    'includes reach no program, dotfile or outside file: %s',
    async (dialect) => {
      const site = await RUNNERS[runner](hostileSite(), { dialect });
      const onlyErrors = /^(\[an error occurred while processing th\w+ directive\])+$/;
      for (const page of ['virtual', 'file']) {
        for (const path of ['ok.txt', 'inside.txt'])
          expect(latin1((await site.render(`/${page}.shtml?${path}`)).body)).toBe('fine');
        for (const path of [...PROGRAMS, ...HIDDEN, ...OUTSIDE]) {
          const { body, diagnostics } = await site.render(`/${page}.shtml?${path}`);
          expect(latin1(body), path).toMatch(onlyErrors);
          expect(diagnostics, path).toMatchObject([{ severity: 'error', file: `${page}.shtml`, line: 1, column: 1 }]);
        }
      }
      for (const page of ['literal', 'exec'])
        expect(latin1((await site.render(`/${page}.shtml`)).body)).toMatch(onlyErrors);
    },
  );

  test('URLs reach none of them', async () => {
    const site = await RUNNERS[runner](hostileSite());
    for (const path of [...PROGRAMS, 'cgi-bin/data.txt'])
      expect((await site.render(`/${path}`)).status, path).toBe(403);
    for (const path of [...HIDDEN, ...OUTSIDE, '%2eenv', 'SSIC.CONFIG.JSON', 'loop']) {
      expect([400, 404], path).toContain((await site.render(`/${path}`)).status);
      expect([400, 404], path).toContain((await site.fetch(new Request(`http://localhost/${path}`))).status);
    }
    for (const url of ['/d/index.pl.html', '/www.example.pl.pdf'])
      expect(latin1((await site.render(url)).body)).toBe('Polish');
  });

  test('a page that includes itself without end is stopped, and the next one is served', async () => {
    const site = await RUNNERS[runner](
      siteFolder({ 'a.shtml': '<!--#include file="a.shtml" -->'.repeat(2), 'b.shtml': 'b' }),
      { dialect: 'nginx' },
    );
    const { status, diagnostics } = await site.render('/a.shtml');
    expect([status, diagnostics.at(-1).code]).toEqual([500, 'too-many-includes']);
    expect((await site.render('/b.shtml')).status).toBe(200);
  });

  test("a visitor's text is not a directive", async () => {
    const site = await RUNNERS[runner](
      siteFolder('<!--#set var="a" value="$HTTP_X_A" --><!--#echo encoding="none" var="a" -->'),
    );
    const text = '<!--#printenv -->$HTTP_HOST';
    expect(latin1((await site.render('/', { headers: { 'x-a': text } })).body)).toBe(text);
  });
});

test('a build holds none of them, and names the links that it left out', async () => {
  const outDir = scratch();
  const { diagnostics } = await build(hostileSite(), { outDir });
  const everything = Object.values(readFiles(outDir))
    .map(({ base64 }) => atob(base64))
    .join('');
  expect(everything).toContain(btoa('fine'));
  for (const form of [SECRET, btoa(SECRET), btoa(`<?php ${SECRET}`)]) expect(everything).not.toContain(form);
  const skipped = diagnostics.filter(({ code }) => code === 'skipped-file').map(({ file }) => file);
  expect(skipped).toEqual(['again', 'loop', 'out.txt', 'to-dotfile.txt', 'up']);
});
