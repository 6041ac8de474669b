import { describe, expect, test } from 'vitest';
import { compile, openSite } from '../../src/index.ts';
import { renderText, siteFolder } from '../support/harness.js';

describe('detection', () => {
  const include = '<!--#include virtual="/a.html" -->';

  test.for([
    ['apache', 'Nothing but ${this}'],
    ['apache', include],
    ['apache', `${include}${include}<!--# include virtual="/slip.html" -->`],
    ['apache', '<!--#if expr="%{HTTP_HOST} =~ /a/" -->'],
    ['apache', `<!--#if expr="v('a') == 'b'" -->`],
    ['apache22', '<!--#if expr="$a = b" -->'],
    ['apache22', `<!--#if expr="'\${a}' = /-z x/" -->`],
    ['apache22', `<!--#set var="http_root" value="/x" --><!--#if expr="$http_root = '/x'" -->`],
    ['apache', `<x-fc-card>${include}`],
    ['apache', `<!--#set var="a" expr="1" -->${include.repeat(30)}`],
    ['bee', '<beeif "1">a</beeif>'],
    ['bee', '<script language=BEE>exit;</script>'],
    ['apache', '<beef> and <beer>'],
    ['nginx', '<!--# include virtual="/a.html" -->'],
    ['nginx', '<!--#if expr="$arg_page = 1" -->'],
    ['nginx', '<!--#echo var="a" default="b" -->'],
    ['firstclass', '<a href="<X-FC-LOGIN>">'],
    ['firstclass', '<!--#set var="a" expr="$b + 1" -->'],
    ['firstclass', '<!--#if expr="@length($a) > 1" -->'],
  ])('%s for %s', async ([name, text]) => {
    expect((await openSite(siteFolder({ 'd/a.shtml': text }))).dialect).toMatchObject({ name, isDetected: true });
    expect(compile(text, { filename: 'a.shtml' }).dialect.name).toBe(name);
  });

  test('directives in .html files count against FirstClass, which would not parse them', async () => {
    const root = siteFolder({ 'a.shtml': '<!--#set var="a" expr="1" -->', 'b.html': include });
    expect((await openSite(root)).dialect.name).toBe('apache');
  });

  test('.htaccess can declare the legacy syntax', async () => {
    expect((await openSite(siteFolder({ '.htaccess': 'SSILegacyExprParser On\n' }))).dialect.name).toBe('apache22');
  });

  test("Apache's two syntaxes can be mixed", async () => {
    const files = {
      'index.shtml': `<!--#if expr="$DOCUMENT_NAME = /(i)/" --><!--#echo var="1" --><!--#endif --><!--#if expr="-z v('a')" -->z<!--#endif --><!--#include file="a.inc" -->`,
      'a.inc': `<!--#if expr="%{IS_SUBREQ} == 'true'" -->s<!--#endif -->`,
    };
    expect(await renderText(files)).toBe('izs');
  });
});

describe('the config', () => {
  test('chooses the dialect, unless the caller does', async () => {
    const root = siteFolder({ 'ssic.config.json': '\uFEFF{ "version": 1, "dialect": "nginx" }' });
    expect((await openSite(root)).dialect).toMatchObject({ name: 'nginx', isDetected: false });
    expect((await openSite(root, { dialect: 'apache' })).dialect.name).toBe('apache');
    await expect(openSite(root, { dialect: 'iis' })).rejects.toThrow('no dialect "iis"');
  });

  test('sets the parsed files, the index, the programs, the zone and the variables', async () => {
    const config = {
      parsed: ['.TPL'],
      index: ['home.tpl'],
      programs: [],
      timeZone: 'Asia/Tokyo',
      documentRoot: '/srv',
      variables: { Site: 'x' },
    };
    const files = {
      'ssic.config.json': JSON.stringify(config),
      'home.tpl': `<!--#config timefmt="%H" -->${['site', 'SCRIPT_FILENAME', 'DATE_LOCAL'].map((name) => `<!--#echo var="${name}" -->`).join(' ')}<!--#include file="a.html" file="a.py" -->`,
      'a.html': '<!--#raw -->',
      'a.py': 'pass',
    };
    expect(await renderText(files, { url: '/', timeZone: undefined })).toBe('x /srv/home.tpl 21<!--#raw -->pass');
  });

  test.for([
    ['{\n"dialekt": "nginx"}', ':2: There is no setting "dialekt". Did you mean "dialect"?'],
    ['{"firstclass":\n{\n"listBase": 2}}', ':3: "firstclass.listBase" must be 0 or 1.'],
    ['{"version": 2}', ':1: "version" must be 1'],
    ['{\n"parsed": [".a",,],\n"index": []\n}', ':2: This is not valid JSON'],
    ['{\n"index": [],\n"parsed": []', ':3: This is not valid JSON'],
    ['[]', ':1: The config must be an object.'],
  ])('is refused with its line: %j', async ([text, message]) => {
    await expect(openSite(siteFolder({ 'ssic.config.json': text }))).rejects.toThrow(`ssic.config.json${message}`);
  });
});
