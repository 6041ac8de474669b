import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { build, openSite } from '../../../src/index.ts';
import { script } from '../../support/bee.js';
import { RUNNERS, scratch, siteFolder } from '../../support/harness.js';
import { latin1, readFiles } from '../../support/sites.js';

const textOf = async (site, url, init) => Buffer.from((await site.render(url, init)).body).toString();

describe.for(Object.keys(RUNNERS))('%s', (runner) => {
  const open = (files, options) => RUNNERS[runner](siteFolder(files), options);

  test('form has the fields of the query and of a POST, as bytes', async () => {
    const site = await open({ 'index.htm': '<bee value="{sys%form|list:(@key=@value);()} {form%tag|list}">' });
    expect(await textOf(site, '/?a=1&tag[]=x&tag[]=y&a=2')).toBe("a=2;tag=x,y '0'=>'x','1'=>'y'");
    const headers = { 'content-type': 'application/x-www-form-urlencoded' };
    const posted = await site.fetch(
      new Request('http://localhost/?a=1&b=1', { method: 'POST', headers, body: 'b=caf%E9+noir' }),
    );
    expect(latin1(await posted.arrayBuffer())).toBe('a=1;b=caf\xe9 noir ');
    const body = new FormData();
    body.set('note', 'é\r\n--x');
    body.set('photo', new Blob(['data']), 'me.png');
    expect(await textOf(site, '/', { method: 'POST', body })).toBe('note=é\r\n--x;photo=me.png ');
  });

  test('session does not leak into the next request', async () => {
    const site = await open({ 'index.htm': '[${session%a}]<bee var=session%a value="{form%a}">${session%a}' });
    expect([await textOf(site, '/?a=1'), await textOf(site, '/?a=2')]).toEqual(['[]1', '[]2']);
  });

  test('file describes what is in the site, and nothing else', async () => {
    const page =
      script(`p = "{form%p}"; foreach ((array)exists,isdir,size,mimetype,basename,dirname,mtime,content) display "{file%d/{p}&{foreach}}|";
      display "{file%{sys%croft:wwwdir}/a.php&content}{file%/etc/passwd&exists}{file%../../.env&exists}{file%{sys%croft:wwwdir}/index.htm&isfile}";`);
    const site = await open({
      'index.htm': page,
      'files/d/a.txt': '{p}',
      'files/top.txt': 'top',
      'a.php': 'secret',
      '.env': 'secret',
      'ssic.config.json': '{ "bee": { "fileDir": "files" } }',
    });
    expect(await textOf(site, '/?p=a.txt')).toBe('1|0|3|text/plain|a.txt|d|981173106|{p}|001');
    expect(await textOf(site, '/?p=../top.txt')).toBe('0|0|||top.txt|d/..|||001');
  });

  test('an include reaches no program and nothing outside, and a library is never served', async () => {
    const site = await open({
      'index.htm': '<beeinclude "inc/{form%p}">',
      'out.htm': '<beeinclude "../x.htm">',
      'inc/a.txt': '${=fine}',
      'inc/a.php': 'secret',
      'inc/.env': 'secret',
      'lib.bs': 'display secret;',
    });
    expect(await textOf(site, '/?p=a.txt')).toBe('fine');
    for (const url of ['/?p=a.php', '/?p=.env', '/?p=../lib.bs', '/?p=none', '/out.htm']) {
      expect(await site.render(url), url).toMatchObject({ status: 500, diagnostics: [{ code: 'bee-bad-include' }] });
    }
    expect((await site.render('/lib.bs')).status).toBe(403);
  });

  test('in a mixed site each page has its own language, and fragments follow their page', async () => {
    const site = await open({
      'a.htm': '<bee var=x value=1><beeinclude part.inc>',
      'b.shtml': '<!--#set var="x" value="2" --><!--#include file="part.inc" -->',
      'c.shtml': '<!--#include file="a.htm" -->',
      'part.inc': '${x}<!--#echo var="x" -->',
      'plain.html': '${x}',
    });
    const pages = await Promise.all(['/a.htm', '/b.shtml', '/c.shtml', '/plain.html'].map((url) => textOf(site, url)));
    expect(pages).toEqual(['1<!--#echo var="x" -->', '${x}2', '<bee var=x value=1><beeinclude part.inc>', '${x}']);
  });

  test("the site's module supplies conversions and commands, whose output is data", async () => {
    const module = `export const conversions = { Slug: (text, glue) => text.toLowerCase().replaceAll(' ', glue), keysOf: (_, __, call) => [...call.getArray('arg%values').keys()] };
      export const commands = { output({ to }, call) { call.write('<' + to + '>'); call.set('status%function', 7); return { macro: '{secret}' }; } };`;
    const page = script(
      'secret = no; m =! "{secret}"; a = "(array)k=>1" conv=keysof; display "{=CAFÉ Noir|slug:-}{a:0}"; output To=é; display "{result%output:macro}{status%output}";',
    );
    const site = await open({
      'index.htm': page,
      'site.mjs': module,
      'ssic.config.json': '{ "bee": { "module": "site.mjs" } }',
    });
    expect([await textOf(site, '/'), (await site.render('/')).diagnostics]).toEqual(['café-noirk<é>{secret}7', []]);
    expect((await site.render('/site.mjs')).status).toBe(403);
  });

  test("an async function of the site's module is waited for, also through functions and includes", async () => {
    const site = await open({
      'index.htm': '<beeinclude lib.txt><beef>${result%later}',
      'lib.txt': '<beefunction f>${=a|twice}<beelater n=2></beefunction>',
      'site.mjs': `const pause = () => new Promise((done) => setTimeout(done));
        export const conversions = { twice: async (text) => (await pause(), text + text) };
        export const commands = { async later({ n }, call) { await pause(); call.write('-'); return n; } };`,
      'ssic.config.json': '{ "bee": { "module": "site.mjs" } }',
    });
    expect(await textOf(site, '/')).toBe('aa-2');
  });

  test('the example takes an order', async () => {
    const site = await open(readFiles('examples/bakery'));
    expect(await textOf(site, '/?sort=price')).toMatch(/<title>Today’s bread.*Bread roll.*Sourdough/s);
    const order = await site.render('/order.htm', {
      method: 'POST',
      body: new URLSearchParams({ name: '<Jo>', qty_rye: '2', qty_roll: '3' }),
    });
    expect([latin1(order.body), order.diagnostics]).toEqual([
      expect.stringMatching(/Thank you, &lt;Jo&gt;.*5 items.*\$17\.40/s),
      [],
    ]);
  });
});

test('a bar that one file stores can name a conversion in the braces of another', async () => {
  const files = {
    'index.htm': script('include a.bs; m = "{a=x{bar}" ; var m conv="succeed:}"; display "{m}";'),
    'a.bs': 'bar = "|uppercase";',
  };
  expect(await textOf(await RUNNERS.openSite(siteFolder(files)), '/')).toBe('X');
});

test('a module that is missing or wrong is a clear error', async () => {
  const config = { 'ssic.config.json': '{ "bee": { "module": "m.mjs" } }' };
  await expect(openSite(siteFolder(config))).rejects.toThrow('m.mjs, which does not exist');
  await expect(openSite(siteFolder({ ...config, 'm.mjs': 'export const commands = { a: 1 };' }))).rejects.toThrow(
    '"a" that is not a function',
  );
});

test.for([
  [
    'known conversions',
    '<bee var=a value=x>${a|lowercase}<beeif "{a|strlen} > 1">${a|substr:0,{n}}</beeif>',
    ['lowercase', 'substr'],
    ['strtotime', 'printf', 'expandText'],
  ],
  ['a computed key', '${price:{code}|round:2}', ['round'], ['strtotime', 'expandText']],
  ['a stored macro', '<bee var=t !value="{a|trim}">${t}', ['strtotime', 'expandText'], []],
  ['a stored brace with no bar', '<bee var=t value="p { top: 0 }">${t}', ['expandText'], ['strtotime']],
  ['a computed conversion', '${a|{f}}', ['strtotime'], []],
])('a bundle holds only the conversions that it can reach: %s', async ([, page, present, absent]) => {
  const outDir = scratch();
  await build(siteFolder({ 'index.htm': page }), { dialect: 'bee', outDir });
  const bundle = readFileSync(join(outDir, 'index.mjs'), 'utf8');
  expect([...present, ...absent].filter((name) => bundle.includes(`function ${name}(`))).toEqual(present);
});
