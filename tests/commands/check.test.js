import { chmodSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkSite } from '../../src/index.ts';
import { ssic } from '../support/cli.js';
import { scratch, siteFolder } from '../support/harness.js';
import { readFiles } from '../support/sites.js';

const found = ({ diagnostics }) => diagnostics.map(({ file, line, code }) => `${file}:${line} ${code}`);
const page = (body) => `<html>${body}</html>`;

test('says what makes each page dynamic, also through a fragment', async () => {
  const files = {
    'plain.shtml': '<!--#echo var="LAST_MODIFIED" --><!--#echo var="DOCUMENT_URI" -->',
    'query.shtml': '<!--#set var="n" value="q" --><!--#include virtual="/${n}.inc" -->',
    'q.inc': '<!--#echo var="QUERY_STRING" -->',
    'agent.shtml': '<!--#if expr="$HTTP_USER_AGENT = /MSIE/" -->old<!--#endif --><!--#echo var="DATE_GMT" -->',
    'host.shtml': '<!--#echo var="SERVER_NAME" -->',
  };
  const needsOf = ({ pages }) => Object.fromEntries(pages.map(({ file, needs }) => [file, needs]));
  const report = await checkSite(siteFolder(files));
  expect(needsOf(report)).toEqual({
    'plain.shtml': [],
    'query.shtml': ['query'],
    'agent.shtml': ['clock', 'header:user-agent'],
    'host.shtml': ['site-url'],
  });
  expect(report).toMatchObject({
    fragments: ['q.inc'],
    includes: [{ from: 'query.shtml', to: 'q.inc' }],
    diagnostics: [],
  });
  expect(needsOf(await checkSite(siteFolder(files), { siteUrl: 'https://example.org' }))['host.shtml']).toEqual([]);
});

test('finds each kind of trouble in its place', async () => {
  const root = siteFolder({
    'index.shtml': [
      '<!--#include virtual="/none.inc" -->',
      '<!--#include virtual="/inc/A.inc" -->',
      '<!--#set var="title" value="$QUERY_STRING" --><!--#echo var="titel" -->',
      '<!--#echo var="title" --><!--#echo encoding="none" var="DOCUMENT_NAME" -->',
      '<!--#echo encoding="none" var="title" -->',
      '<!-- #include file="x.inc" --><form action="cgi-bin/mail.pl">',
      '<!--#if expr="$title = x" --><!--#include virtual="/inc/a.inc" --><!--#endif -->',
    ].join('\n'),
    'inc/a.inc': '<!--#include virtual="/inc/b.inc" -->',
    'inc/b.inc': '<!--#include virtual="/inc/a.inc" -->',
    '.htaccess': '# old\nphp_flag x on\n<Files *.log>\nRequire host example.org\n</Files>',
    'inc/old.inc': 'old',
    'cgi-bin/mail.pl': 'password',
  });
  symlinkSync('loop', join(root, 'loop'));
  const report = await checkSite(root);
  expect(found(report)).toEqual([
    '.htaccess:2 htaccess-ignored',
    '.htaccess:4 htaccess-denies',
    'cgi-bin/mail.pl:1 program-to-replace',
    'inc/a.inc:1 include-cycle',
    'inc/old.inc:1 unused-fragment',
    'index.shtml:1 ssi-missing-file',
    'index.shtml:2 wrong-case-include',
    'index.shtml:3 unset-variable',
    'index.shtml:5 unescaped-input',
    'index.shtml:6 spaced-directive',
    'loop:1 skipped-file',
  ]);
  expect(JSON.stringify(report)).not.toContain('password');
});

test.for([
  ['nginx', '<!--#echo var="arg_a" -->\n<!--#echo var="arg_a" encoding="none" -->'],
  ['firstclass', '<!--#echo var="DOCUMENT_NAME" -->\n<!--#echo var="QUERY_STRING" -->'],
  ['bee', '${form%a|htmldisp}\n${form%a}'],
])('unescaped input in %s', async ([dialect, text]) => {
  const report = await checkSite(siteFolder(text), { dialect });
  expect(found(report).filter((each) => each.endsWith('unescaped-input'))).toEqual(['index.shtml:2 unescaped-input']);
});

test('BEE and BASIC pages are compiled, and not run', async () => {
  const root = siteFolder({
    'a.htm': '<script language="bee">include "Lib.bs"; n = 1;</script>${n|plural:item}\n${nmu}',
    'lib.bs': 'm = 1;',
    'b.bas': 'Sub Main\n  Print (\nEnd Sub\n',
  });
  const before = readFiles(root);
  const report = await checkSite(root);
  expect(found(report)).toEqual(
    expect.arrayContaining(['a.htm:1 wrong-case-include', 'a.htm:1 inferred-rule', 'a.htm:2 unset-variable']),
  );
  expect(report.diagnostics).toContainEqual(expect.objectContaining({ file: 'b.bas', line: 2, severity: 'error' }));
  expect(readFiles(root)).toEqual(before);
});

test('--fix changes only the broken directives, and --dry-run nothing', () => {
  const lines = [
    [
      '\xcf\xf0\xe8 <!--#include virtual="/INC/Menu.inc?X" -->',
      '\xcf\xf0\xe8 <!--#include virtual="/inc/menu.inc?X" -->',
    ],
    ["<!--#include file='..\\inc\\menu.inc'-->", "<!--#include virtual='../inc/menu.inc'-->"],
    ['<!--# echo var="DOCUMENT_NAME" -->', '<!--#echo var="DOCUMENT_NAME" -->'],
    ['<!--#include virtual="/inc/menu.inc" -->'],
    ['<!--#include virtual="/inc/TWIN.inc" -->'],
    ['<!--#include virtual=\x93/inc/menu.inc\x94 -->', '<!--#include virtual="/inc/menu.inc" -->'],
  ];
  const [before, after] = [0, -1].map((side) => lines.map((pair) => pair.at(side)).join('\r\n'));
  const root = siteFolder({ 'a/index.shtml': '', 'inc/menu.inc': 'm', 'inc/twin.inc': '', 'inc/Twin.inc': '' });
  const file = join(root, 'a/index.shtml');
  writeFileSync(file, before, 'latin1');
  chmodSync(file, 0o750);

  const dry = ssic('check', root, '--fix', '--dry-run');
  expect(dry.stdout).toContain("\n+<!--#include virtual='../inc/menu.inc'-->\r\n");
  expect(readFileSync(file, 'latin1')).toBe(before);
  const fixed = ssic('check', root, '--fix');
  expect(fixed.stderr).toContain('Repaired 4 directives in 1 file.');
  expect(fixed.stdout).toContain('Found 1 error');
  expect([readFileSync(file, 'latin1'), statSync(file).mode & 0o777]).toEqual([after, 0o750]);
});

test('the config sets severities, and so the exit code', () => {
  const statusWith = (severities) =>
    ssic(
      'check',
      siteFolder({
        'index.shtml': page('<!--#include file="x" -->'),
        'ssic.config.json': JSON.stringify({ severities }),
      }),
    ).status;
  expect([{}, { 'ssi-missing-file': 'warning' }, { 'ssi-missing-file': 'loud' }].map(statusWith)).toEqual([1, 0, 2]);
});

test('JSON and SARIF name the place', () => {
  const root = siteFolder({ 'a b.shtml': '\n <!--#include file="x" -->' });
  const out = join(scratch(), 'report.sarif');
  const [diagnostic] = JSON.parse(ssic('check', root, '--format', 'json').stdout).diagnostics;
  expect(diagnostic).toMatchObject({ file: 'a b.shtml', line: 2, column: 2, code: 'ssi-missing-file' });
  ssic('check', root, '--format', 'sarif', '-o', out);
  expect(JSON.parse(readFileSync(out, 'utf8')).runs[0].results).toMatchObject([
    {
      ruleId: 'ssi-missing-file',
      level: 'error',
      locations: [
        { physicalLocation: { artifactLocation: { uri: 'a%20b.shtml' }, region: { startLine: 2, startColumn: 2 } } },
      ],
    },
  ]);
});

test('warns of a DirectoryIndex that hides the index file', async () => {
  const foundWith = async (names) =>
    found(await checkSite(siteFolder({ '.htaccess': `DirectoryIndex ${names}`, 'index.html': 'a' })));
  expect(await foundWith('none.html')).toEqual(['.htaccess:1 htaccess-hides-index']);
  expect(await foundWith('none.html index.html')).toEqual([]);
});

test.for([
  ['apache', `<!--#if expr="%{QUERY_STRING} =~ /(a+)+\\1b/" -->a<!--#endif -->`],
  ['apache22', '<!--#if expr="$QUERY_STRING = /(a+)+(?=b)/" -->a<!--#endif -->'],
  ['nginx', '<!--#if expr="$args = /(a+)+(?=b)/" -->a<!--#endif -->'],
  ['firstclass', '<!--#if expr="$QUERY_STRING == /\\(a+\\)+\\1b/" -->a<!--#endif -->'],
])('a pattern that needs backtracking is reported in %s', async ([dialect, text]) => {
  const report = await checkSite(siteFolder(`\n${text}`), { dialect });
  expect(found(report)).toContain('index.shtml:2 backtracking-pattern');
});
