import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { TraceMap, eachMapping } from '@jridgewell/trace-mapping';
import { describe, expect, test } from 'vitest';
import { build, checkSite, compile, openSite } from '../../src/index.ts';
import { readRequests } from '../../src/commands/test/request-files.ts';
import { ssic } from '../support/cli.js';
import { RUNNERS, renderPage, scratch, siteFolder } from '../support/harness.js';
import { UTF16, asFile, savedAs } from '../support/saved.js';

const ECHO = '<!--#echo var="SERVER_NAME" -->';
const utf8 = (body) => Buffer.from(body).toString();
const placesOf = (diagnostics) =>
  diagnostics.map(({ code, file, line, column }) => `${code} ${file}:${line}:${column}`);

describe('UTF-16', () => {
  const SITE = {
    'page.shtml': `é𝄞${ECHO}`,
    'directive.inc': `ü${ECHO}`,
    'text.inc': '<b>日本</b> text',
    'shop.htm': '<bee var="a" value="ß">${a}',
    'library.bs': 'function hello { display "héllo"; }',
    'main.bas': 'Sub Main()\nPrint Greeting()\nEnd Sub\n',
    'module.bas': 'Function Greeting() As String\nGreeting = "hé"\nEnd Function\n',
  };
  const USERS = {
    'outer.shtml': '<!--#include file="directive.inc" -->|<!--#include file="text.inc" -->',
    'computed.shtml': '<!--#include file="${QUERY_STRING}.inc" -->',
    'user.htm': '<script language="BEE">include "library.bs"; hello;</script>',
    'ssic.config.json': '{ "charset": "iso-8859-1" }',
  };
  const siteIn = (save) =>
    siteFolder({
      ...USERS,
      ...Object.fromEntries(Object.entries(SITE).map(([name, text]) => [name, asFile(save(text))])),
    });

  test.for([...Object.keys(UTF16).map((form) => [form, 'openSite']), ['little-endian', 'bundle']])(
    '%s is sent as UTF-8 by %s',
    async ([form, runner]) => {
      const site = await RUNNERS[runner](siteIn(UTF16[form]));
      const answer = async (url) => {
        const { body, headers } = await site.render(url);
        return [utf8(body), headers['content-type']];
      };
      expect(await answer('/page.shtml')).toEqual(['é𝄞localhost', 'text/html; charset=utf-8']);
      expect(await answer('/shop.htm')).toEqual(['ß', 'text/html; charset=utf-8']);
      expect(await answer('/main.bas')).toEqual([expect.stringMatching(/^hé\s+$/), 'text/html; charset=utf-8']);
      // The page names the character set, and not its parts.
      expect(await answer('/outer.shtml')).toEqual(['ülocalhost|<b>日本</b> text', 'text/html; charset=iso-8859-1']);
      expect((await answer('/computed.shtml?text'))[0]).toBe('<b>日本</b> text');
      expect((await answer('/user.htm'))[0]).toBe('héllo');
      expect(Buffer.from((await site.render('/text.inc')).body)).toEqual(UTF16[form](SITE['text.inc']));
    },
  );

  test('each file that a page uses gets a warning', async () => {
    const site = await openSite(siteIn(UTF16['big-endian']));
    const warned = async (url) => placesOf((await site.render(url)).diagnostics).toSorted();
    expect(await warned('/outer.shtml')).toEqual(['utf-16-source directive.inc:1:1', 'utf-16-text text.inc:1:1']);
    expect(await warned('/user.htm')).toEqual(['utf-16-source library.bs:1:1']);
    expect(await warned('/main.bas')).toEqual(['utf-16-source main.bas:1:1', 'utf-16-source module.bas:1:1']);
  });

  test('a file that is not a template is included as it stands, with a warning', async () => {
    const bytes = UTF16['little-endian']('note');
    const page = await renderPage({ 'index.shtml': '<!--#include file="a.txt" -->', 'a.txt': asFile(bytes) });
    expect([page.text, page.codes]).toEqual([bytes.toString('latin1'), ['utf-16-included']]);
  });

  test('stray NULs do not make a file UTF-16', async () => {
    const page = await renderPage(`a\0b\0${ECHO}\0\0\0\0`);
    expect([page.text, page.codes]).toEqual(['a\0b\0localhost\0\0\0\0', []]);
  });

  test('the source of a program stays hidden', async () => {
    const site = await openSite(siteFolder({ form: asFile(UTF16['little-endian']('<?php $secret = 1;')) }));
    expect((await site.fetch(new Request('http://localhost/form'))).status).toBe(403);
  });
});

describe('detection', () => {
  test.for([
    ['nginx', 'INDEX.SHTML', UTF16['big-endian with no mark']('<!--# echo var="a" default="b" -->')],
    ['bee', 'INDEX.HTM', savedAs('é\r<BEEIF "1">\ra\r</BEEIF>\x1a', 'macroman')],
    ['bee', 'LIBRARY.BS', savedAs('', 'utf8')],
    ['fcbasic', 'MAIN.BAS', savedAs('PRINT 1', 'utf8')],
    ['firstclass', 'INDEX.SHM', savedAs('表示\r<!--#SET VAR="a"\rEXPR="1" -->', 'shift_jis')],
    ['apache22', '.htaccess', savedAs('\uFEFFSSILegacyExprParser On\r', 'utf8')],
  ])('finds %s in %s', async ([name, file, bytes]) => {
    expect((await openSite(siteFolder({ [file]: asFile(bytes) }))).dialect.name).toBe(name);
  });
});

describe('a fault is shown as an editor shows it', () => {
  const FAULT = '<!--#ecko -->';
  const CASES = [
    ['utf8', '日本 𝄞 é', 8],
    ['utf16', 'été', 3],
    ['windows-1252', '“CAFÉ” à 5 €', 12],
    ['windows-1251', 'Новости «ДНЯ»', 13],
    ['windows-1250', '<meta charset=windows-1250>Łódź', 31],
    ['macroman', 'l’été à Genève', 14],
    ['shift_jis', '表示するページ', 14],
  ];
  const saved = (encoding, text) => savedAs(`first\rsecond\r${text}${FAULT}\r`, encoding);

  test.for(CASES)('in its place and its source map, in %s', ([encoding, text]) => {
    const { diagnostics, map } = compile(saved(encoding, text), { filename: 'a.shtml', optimise: false });
    const column = Array.from(text).length + 1;
    expect(diagnostics.at(-1)).toMatchObject({ severity: 'error', line: 3, column });
    expect(map.sourcesContent).toEqual([`first\nsecond\n${text}${FAULT}\n`]);
    const mapped = [];
    eachMapping(new TraceMap(map), ({ originalLine, originalColumn }) => mapped.push([originalLine, originalColumn]));
    expect(mapped).toContainEqual([3, column - 1]);
  });

  test('in the report of check', async () => {
    const files = CASES.map(([encoding, text], index) => [`${index}.shtml`, asFile(saved(encoding, text))]);
    const { diagnostics } = await checkSite(siteFolder(Object.fromEntries(files)));
    expect(diagnostics.filter(({ severity }) => severity === 'error').map(({ source }) => source)).toEqual(
      CASES.map(([, text]) => text + FAULT),
    );
  });

  test('in its frame', () => {
    const files = CASES.map(([encoding, text]) => [`${encoding}.shtml`, asFile(saved(encoding, text))]);
    const { stderr } = ssic('build', siteFolder(Object.fromEntries(files)), '-o', join(scratch(), 'out'));
    for (const [, text, cells] of CASES)
      expect(stderr).toContain(`> 3 | ${text}${FAULT}\n    | ${' '.repeat(cells)}${'^'.repeat(FAULT.length)}\n`);
  });
});

describe('limits.fileBytes', () => {
  const CONFIG = { 'ssic.config.json': '{ "limits": { "fileBytes": 50 } }' };
  const LONG = 'x'.repeat(51);

  test.for(Object.keys(RUNNERS))('refuses a page, a fragment and a module, in %s', async (runner) => {
    const site = await RUNNERS[runner](
      siteFolder({
        ...CONFIG,
        'fits.shtml': 'x'.repeat(50),
        'long.shtml': LONG,
        'long.txt': LONG,
        'outer.shtml': '<!--#include file="long.shtml" -->',
        'code/main.bas': 'Print Elsewhere()',
        'code/long.bas': `'${LONG}`,
      }),
    );
    for (const [url, file] of [
      ['/long.shtml', 'long.shtml'],
      ['/outer.shtml', 'long.shtml'],
      ['/code/main.bas', 'code/long.bas'],
    ]) {
      const { status, diagnostics } = await site.render(url);
      expect(status).toBe(500);
      expect(diagnostics[0]).toMatchObject({
        code: 'limit',
        line: 1,
        message: `This is past the limit of 50 bytes for the file "${file}".`,
        hint: expect.stringContaining('"limits.fileBytes"'),
      });
    }
    expect((await site.render('/fits.shtml')).status).toBe(200);
    expect(await (await site.fetch(new Request('http://localhost/long.txt'))).text()).toBe(LONG);
  });

  test('is checked before the file is read', async () => {
    const root = siteFolder('');
    // No string could hold this, and it takes no room on the disk.
    truncateSync(join(root, 'index.shtml'), 2 ** 32);
    const results = [await build(root, { outDir: join(scratch(), 'out') }), await checkSite(root)];
    for (const { diagnostics } of results) expect(placesOf(diagnostics)).toEqual(['limit index.shtml:1:1']);
  });

  test('can be given to compile() and openSite()', async () => {
    const codesFor = (limits) =>
      compile('é'.repeat(30), { filename: 'a.shtml', limits }).diagnostics.map((d) => d.code);
    expect([59, 60, undefined].map((fileBytes) => codesFor({ fileBytes }))).toEqual([['limit'], [], []]);
    expect(() => codesFor({ filebytes: 1 })).toThrow('Did you mean "fileBytes"?');
    expect((await renderPage({ ...CONFIG, 'index.shtml': LONG }, { limits: { fileBytes: 51 } })).text).toBe(LONG);
  });
});

describe("a site's other files", () => {
  const FORMS = {
    ...UTF16,
    'with a BOM and CRLF': (text) => Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`),
    'with CR and a Ctrl-Z': (text) => Buffer.from(`${text.replaceAll('\n', '\r')}\x1a`),
  };
  const requestsIn = (bytes) => readRequests(join(siteFolder({ list: asFile(bytes) }), 'list'));

  test.for(Object.keys(FORMS))('are read %s', async (form) => {
    const save = FORMS[form];
    expect(requestsIn(save('/a\n/é'))).toEqual([{ url: '/a' }, { url: '/%C3%A9' }]);
    expect(requestsIn(save('// Pages\n["/a",\n"/é",]'))).toEqual([{ url: '/a' }, { url: '/é' }]);

    const site = await openSite(
      siteFolder({
        'ssic.config.json': asFile(save('{\n"variables": { "name": "Zoë" }\n}')),
        '.htaccess': 'AuthType Basic\nAuthName x\nAuthUserFile /.htpasswd\nRequire valid-user\n',
        '.htpasswd': asFile(save('ann:{SHA}5en6G6MezRroT3XKqkdPOmY/BfQ=\nbob:{SHA}5en6G6MezRroT3XKqkdPOmY/BfQ=')),
        'index.shtml': '<!--#echo encoding="none" var="name" -->',
      }),
    );
    const visit = (login) =>
      site.fetch(new Request('http://localhost/', { headers: { authorization: `Basic ${btoa(login)}` } }));
    for (const login of ['ann:secret', 'bob:secret']) expect(await (await visit(login)).text()).toBe('Zoë');
    expect((await visit('ann:wrong')).status).toBe(401);
  });

  test('a pasted character in a list of requests is named', () => {
    expect(() => requestsIn(savedAs('/a\nGET\u00a0/b', 'utf8'))).toThrow('list:2: This is a no-break space');
    expect(() => requestsIn(savedAs('[\n“/a”]', 'macroman'))).toThrow('list:2: This is a curly quote');
  });
});
