import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runBasicFile } from '../../../src/commands/run/basic-run.js';
import { siteFolder } from '../../support/harness.js';
import { runPage } from './support.js';

const times = (count, make, separator = '\n') =>
  Array.from({ length: count }, (_, index) => make(index)).join(separator);
const keyOf = (name) => `"limits.${name}"`;
const DIVE = 'Sub Main\nDive 1\nEnd Sub\nSub Dive(n As Long)\nIf n < 30 Then Dive n + 1\nEnd Sub';
const MODULES = { 'main.bas': 'A', 'a.bas': 'Sub A\nB\nEnd Sub', 'b.bas': 'Sub B\nEnd Sub' };

test.for([
  ['statements', 3, 'Print 1\nPrint 2 : Print 3\nPrint 4', '3:1'],
  ['statements', 3, `Print 1\nPrint ${times(99, () => '1', '+')}`, '2:63'],
  ['statements', 3, `Print ${','.repeat(99)}`, '1:37'],
  ['statements', 5, MODULES, '1:1'],
  [
    'statements',
    50,
    `Type T0 : A As Long : End Type\n${times(5, (n) => `Type T${n + 1} : A As T${n} : B As T${n} : End Type`)}`,
    '6:6',
  ],
  ['nesting', 2, 'Do\nDo\n  Do\nLoop\nLoop\nLoop', '3:3'],
  ['nesting', 2, 'Print (((1)))', '1:10'],
  ['nesting', 2, 'Print Not - -1', '1:14'],
  ['nesting', 2, 'If TRUE Then If TRUE Then If TRUE Then End', '1:40'],
  ['nesting', 1, 'Const A = B\nConst B = C\nConst C = 1\nSub Main\nEnd Sub', '2:11'],
  ['includes', 1, MODULES, '1:1'],
  ['includeDepth', 1, MODULES, '1:1'],
  ['callDepth', 29, DIVE, '5:16'],
  ['callDepth', 5, 'Dim n As Long\nAgain: n = n + 1\nIf n < 7 Then Gosub Again', '3:15'],
  ['stringBytes', 7, 'Dim s As String\ns = "abcd"\ns = s & s', '3:5'],
  ['stringBytes', 7, 'Dim s As String\nDo : s = s & Len(s) : Loop', '2:10'],
  ['stringBytes', 7, 'Print Space(8)', '1:7'],
  ['stringBytes', 7, 'Print Replace("aaaa", "a", "bb")', '1:7'],
  ['arrayElements', 9, 'Dim a(2, 5) As Long\nPrint', '1:5'],
  ['arrayElements', 9, 'Dim a() As Long\nReDim a(10)', '2:7'],
  ['outputBytes', 9, 'On Error Resume Next\nDo\n  Print "ab"\nLoop', '3:3'],
])('limits.%s, at %d: %s', async ([name, limit, files, place]) => {
  const { status, diagnostics } = await runPage(files, { config: { limits: { [name]: limit } } });
  const refusals = diagnostics.map(({ line, column, hint }) => [`${line}:${column}`, hint]);
  expect([status, refusals[0]]).toEqual([500, [place, expect.stringMatching(keyOf(name))]]);
});

test('a program may reach a limit, and a limit can be raised', async () => {
  const config = { limits: { callDepth: 30, stringBytes: 8, arrayElements: 2_000_000 } };
  const source = DIVE.replace('Dive 1', 'Dim a(2000000) As Long\nDive 1 : Print Len(Space(8)); UBound(a)');
  expect(await runPage(source, { config })).toMatchObject({ text: '81999999\n', diagnostics: [] });
});

test.for([
  ['seconds', 0.05, 'Do : Loop'],
  ['seconds', 0.05, 'Sleep 5'],
  [
    'seconds',
    0.5,
    'Dim a(200000) As String, s As String\ns = String(200000, "a")\nFor i = 0 To 199999 : a(i) = Left(s, 199000 + i * 7 Mod 1000) : Next\nSort(a)',
  ],
  ['memoryBytes', 20_000_000, 'Dim a(999) As String\nFor i = 0 To 999 : a(i) = UCase(String(1000000, "a")) : Next'],
  ['memoryBytes', 20_000_000, 'Type T : A(1000000) As Double : End Type\nDim a() As T\nReDim a(999)'],
])('On Error does not get past limits.%s', async ([name, limit, body]) => {
  const source = `Dim i As Long\nOn Error Resume Next\n${body}\nPrint "on"`;
  expect(await runPage(source, { config: { limits: { [name]: limit } } })).toMatchObject({
    status: 500,
    text: expect.not.stringContaining('on\n'),
    diagnostics: [{ hint: expect.stringMatching(keyOf(name)) }],
  });
});

test.for([
  ['Again: n = n + 1 : Gosub Again', '28 10001'],
  ['s = "x" : Do : s = s & s : n = n + 1 : Loop', '7 25'],
])("a procedure's own handler traps %s", async ([body, wanted]) => {
  const source = `Dim n As Long, s As String\nOn Error Goto Oops\n${body}\nOops: Print Err; " "; n;`;
  expect((await runPage(source)).text).toBe(wanted);
});

test('a recursion that traps its own errors is stopped by the time limit', async () => {
  const source = 'Sub Main\nOn Error Resume Next\nCall Main : Call Main\nEnd Sub';
  expect((await runPage(source, { config: { limits: { seconds: 0.1 } } })).faults).toEqual(['time-limit@1']);
});

test('Resume Next goes on after a Gosub that is too deep', async () => {
  const source = 'On Error Resume Next\nGosub Again : End\nAgain: Print "a"; : Gosub Again : Print Err; : Return';
  expect((await runPage(source, { config: { limits: { callDepth: 2 } } })).text).toBe('aa2828');
});

test.for([
  ['sums', `Print ${times(3000, () => 'n', ' + ')}`, '6000'],
  ['joins', `Print Len(${times(3000, () => 'n', ' & ')} & "x")`, '3001'],
  ['tests', `Print ${times(3000, (index) => `n <> ${index + 3}`, ' And ')}`, '-1'],
  ['Case items', `Select Case n\nCase ${times(3000, (index) => 3001 - index, ', ')} : Print 1\nEnd Select`, '1'],
  [
    'ElseIfs',
    `If n = 0 Then\n${times(3000, (index) => `ElseIf n = ${3000 - index} Then\nn = ${index}`)}\nEnd If\nPrint n`,
    '2998',
  ],
])('a long chain of %s is not nesting', async ([, body, wanted]) => {
  const { text } = await runPage(`Dim n As Long\nn = 2\n${body}`);
  expect(text).toBe(`${wanted}\n`);
});

test('Print may have more zones than a call may have arguments', async () => {
  const { text, logged } = await runPage(`Print "a"${','.repeat(70_000)}"b"\nConsole 1${','.repeat(200)} : Console 2`);
  expect([text, logged]).toEqual([`${'a'.padEnd(14 * 70_000)}b\n`, [`${'1'.padEnd(14 * 200)}2`]]);
});

test.for([
  ['arguments', `Dim q As DBStatement\nq.ExecuteSQL(${times(32_768, () => '1', ',')})`],
  ['arguments without brackets', `Dim q As DBStatement\nq.ExecuteSQL ${times(32_768, () => '1', ',')}`],
  ['parameters', `\nSub A(${times(32_768, (index) => `a${index} As Long`, ',')})\nEnd Sub`],
])('a list of %s has a ceiling', async ([, source]) => {
  const { diagnostics } = await runPage(source);
  expect(diagnostics[0]).toMatchObject({ code: 'limit', line: 2, message: expect.stringContaining(' 32767 ') });
});

test('nesting has a ceiling, however high the config puts it', async () => {
  const { diagnostics } = await runPage(`Print ${'('.repeat(9999)}`, { config: { limits: { nesting: 99_999 } } });
  expect(diagnostics[0]).toMatchObject({
    code: 'limit',
    message: expect.stringContaining(' 250 '),
    hint: expect.stringContaining('limits.nesting'),
  });
});

test('in the terminal, time, output and memory have no limit, and the rest do', async () => {
  const limits = { seconds: 0.001, outputBytes: 3, memoryBytes: 1000, stringBytes: 9 };
  const root = siteFolder({
    'a.bas': 'Dim a(1000000) As Double\nSleep 0.01 : Print "long";\nPrint Space(10)',
    'ssic.config.json': JSON.stringify({ limits }),
  });
  const { body, diagnostics } = await runBasicFile(join(root, 'a.bas'), {});
  expect([Buffer.from(body).toString(), diagnostics]).toMatchObject([
    'long',
    [{ line: 3, message: 'Error 7: Out of memory.' }],
  ]);
});
