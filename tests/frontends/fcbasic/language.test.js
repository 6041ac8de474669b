import { expect, test } from 'vitest';
import { readBuiltins } from '../../../scripts/read-builtins.js';
import { runPage } from './support.js';

/** One for each entry of the manual that needs no port. */
const ENTRIES = {
  'Beep, PlaySound': ['Beep : PlaySound(7) : Print 1', '1'],
  'Call, Sub': [
    'Sub Main\nDim n As Long\nCall Add(n, n + 2)\nPrint n\nEnd Sub\nSub Add(ByRef a As Long, ByVal b As Long)\na = a + b\nEnd Sub',
    '2',
  ],
  Const: ['Const A = 2, B As String = A * 2, C = Now\nPrint B & Year(C)', '42003'],
  'Dim, Option Base': [
    'Option Base 1\nDim a(3) As Long, b(2 To 4, 5) As Date\nPrint LBound(a); UBound(a); UBound(b, 2)',
    '135',
  ],
  'Do, Exit': ['Dim n As Long\nDo\nn = n + 1\nIf n = 3 Then Exit Loop\nLoop Until n > 9\nPrint n', '3'],
  'DoEvents, GiveTime': ['DoEvents(1, 2) : GiveTime : Print 1', '1'],
  'Randomize, by the clock': ['Dim x As Double\nRandomize\nx = Rnd : Randomize Timer : Print x = Rnd', '-1'],
  'Format, with characters to copy': [
    'Print Format(#1/2/2003 13:05#, "hh:00 "); Format(3, "Rs. 0.00")',
    '13:00 Rs. 3.00',
  ],
  'Print, with an exact half': ['Print 0.5 ^ 22; " "; 100000000000000.5', '2.38418579101562E-07 100000000000000'],
  End: ['Print 1 : End : Print 2', '1'],
  'Erase, ReDim': [
    'Dim a(2, 2) As Long\na(1, 1) = 7 : ReDim Preserve a(3, 3)\nPrint a(1, 1); : Erase a : Print a(1, 1)',
    '70',
  ],
  For: ['Dim c As Currency\nFor c = 0.3 To 0.1 Step -0.1 : Print c; " "; : Next c\nPrint c', '0.3 0.2 0.1 0'],
  Function: ['Function Half(n As Long) As Double\nHalf = n / 2\nEnd Function\nSub Main\nPrint Half(3)\nEnd Sub', '1.5'],
  'Gosub, Goto': ['Gosub 20 : Goto Done\n20 Print "a"; : Return\nDone: Print "b"', 'ab'],
  If: ['If Len("ab") Then\nPrint 1\nElseIf TRUE Then\nPrint 2\nElse\nPrint 3\nEnd If', '2'],
  'Let, Rem': ["Dim n As Long : Let n = 1 : Rem n = 2\nPrint n ' and no more", '1'],
  'Load, Unload': [
    'Load Card\nCard.Title = "t"\nPrint Card.who; Card.Title; Card.List.Column(1) + 1;\nUnload Card : Print Card.who',
    'a bt1',
  ],
  MsgBox: ['MsgBox("Go?", fcYesNo, "Ask") : Print MsgBoxResponse = fcNo', '-1'],
  'On Error': [
    'On Error Goto Oops\nErr.Raise(99, "", "mine")\nEnd\nOops: Print Err; Err.Description : Resume Next',
    '99mine',
  ],
  'On Error, into For': ['Dim i As Long\nOn Error Resume Next\nGoto In\nFor i = 1 To 2\nIn:\nNext\nPrint Err', '92'],
  Print: ['Print 1, "b"; 2;\nPrint , 3', `1${' '.repeat(13)}b2${' '.repeat(12)}3`],
  Randomize: ['Dim x As Double\nRandomize 5 : x = Rnd : Randomize 5 : Print x = Rnd; x = Rnd', '-10'],
  'Select Case': [
    'Select Case 2 + 3\nCase 1, Is > 8: Print 1\nCase 4 To 6: Print 2\nCase Else: Print 3\nEnd Select',
    '2',
  ],
  Sleep: ['Sleep(0.01) : Sleep(Now - 1) : Print 1', '1'],
  Sort: ['Dim a(3) As Currency\na(0) = 9 : a(1) = 10 : Sort(a, fcDescending) : Print a(0); a(1); a(2)', '1090'],
  'Type, String': [
    'Type T\nTag As String * 2\nEnd Type\nDim a As T, b As T\na.Tag = "xyz" : b = a : a.Tag = "q" : Print a.Tag; b.Tag',
    'qxy',
  ],
  While: ['Dim n As Long\nWhile n < 4 : n = n + 3 : Wend : Print n', '6'],
  '& * + - / \\ Mod ^': [
    'Print 1 & 2; 3 * 4; 5 + 6; "a" + "b"; 7 - 9; 1 / 4; 9.9 \\ 2; 9 Mod 5; 2 ^ 5',
    '121211ab-20.254432',
  ],
  '< <= <> = > >=': ['Print 1 < 1; 1 <= 1; 1 <> 1; 1 = 1; 1 > 1; 1 >= 1', '0-10-10-1'],
  'And Not Or Xor': ['Print 1 And 2; Not 5; 0 Or 3; 1 Xor 2', '-10-10'],
  Currency: [
    'Dim c As Currency\nc = -922337203685477.5808 : Print c\nOn Error Resume Next : c = c - 0.0001 : Print Err',
    '-922337203685477.5808\n6',
  ],
  Date: ['Dim d As Date\nd = "March 1, 2000" : Print d - 0.5', '2/29/2000 12:00:00 PM'],
  'Double, Single': ['Dim s As Single, d As Double\ns = 1E-5 : d = s : Print d; s = d', '1E-05-1'],
  'Integer, Long': [
    'Dim i As Integer\ni = 2147483647 : On Error Resume Next : i = i + 1 : Print i; Err',
    '21474836476',
  ],
};

test.for(Object.entries(ENTRIES))('%s', async ([, [source, wanted]]) => {
  const { text, status } = await runPage(source, { url: '/main.bas?who=a+b' });
  expect({ status, text }).toEqual({ status: 200, text: `${wanted}\n` });
});

test('the examples of the reference', async () => {
  const examples = readBuiltins()
    .get('fcbasic')
    .flatMap(({ tags }) => tags.example ?? [])
    .map((each) => each.split(' => '));
  const { text } = await runPage(examples.map(([expression]) => `Print ${expression}`).join('\n'));
  expect(text.split('\n').slice(0, -1)).toEqual(examples.map(([, result]) => result));
});

test('one run reports every compile error, each with a hint', async () => {
  const lines = [
    ['Option Base 2', 'bad-option-base'],
    ['Option Base 1', 'second-option-base'],
    ['Const K = 1'],
    ['Dim big(2000, 2000) As Long', 'array-too-large'],
    ['Type T : A As Long : End Type'],
    ['Sub Bump(ByRef n As Long) : End Sub'],
    ['Sub Main()'],
    ['Dim r As T, s As String, i As Long'],
    ['Print (1', 'syntax'],
    ['Print nobody', 'unknown-name'],
    ['Dim v As Variant', 'unknown-type'],
    ['r.B = 1', 'unknown-member'],
    ['Goto Nowhere', 'unknown-label'],
    ['Dim s As Long', 'duplicate-name'],
    ['Here:'],
    ['Here:', 'duplicate-label'],
    ['Dim bare', 'missing-type'],
    ['K = 2', 'assignment-to-constant'],
    ['Option Base 0', 'local-option'],
    ['Bump(1, 2)', 'argument-count'],
    ['big(1) = 1', 'index-count'],
    ['Bump(s)', 'byref-mismatch'],
    ['Print r', 'not-a-value'],
    ['Sort(big)', 'bad-sort-argument'],
    ['Wend', 'stray-closer'],
    ['For i = 1 To 2 : Next s', 'wrong-next'],
    ['Exit For', 'stray-exit'],
    ['Do', 'unclosed-block'],
    ['End Sub'],
  ];
  const { faults, diagnostics, status } = await runPage(lines.map(([line]) => line).join('\n'));
  expect(faults).toEqual(lines.flatMap(([, code], index) => (code ? `${code}@${index + 1}` : [])));
  expect([status, diagnostics.every(({ hint }) => hint)]).toEqual([500, true]);
  expect((await runPage('Dim n As Long')).diagnostics.at(-1)).toMatchObject({
    severity: 'error',
    code: 'basic-no-main',
  });
});

test.for(['', 'Gosub Again : Exit Sub\nAgain: Gosub Again : Return', 'On Error Resume\nErr.Raise 28'])(
  'a runaway is error 28: %s',
  async (start) => {
    const { text, diagnostics } = await runPage(
      `Sub Main\nPrint "so far"\n${start}\nDive\nEnd Sub\nSub Dive\nDive\nEnd Sub`,
    );
    expect([text, diagnostics.map(({ message }) => message)]).toEqual(['so far\n', ['Error 28: Out of stack space.']]);
  },
);

test('a parameter hides a constant that is declared later', async () => {
  const source = 'Sub P(N As Long)\nDim a(N) As Long\nPrint UBound(a)\nEnd Sub\nConst N = 3\nSub Main\nP(9)\nEnd Sub';
  expect((await runPage(source)).text).toBe('8\n');
});

test('a recursion that waits is error 28 too', async () => {
  expect(
    (await runPage('Sub Main\nBatchAdmin("")\nMain\nEnd Sub', { batchAdmin: () => '' })).diagnostics,
  ).toMatchObject([{ line: 3, message: 'Error 28: Out of stack space.' }]);
});

test.for([
  ['Goto', 'Goto Past\nConst K = n * 2\nPast: Print K; : n = 5 : Print K', '66'],
  ['If', 'If n = 0 Then\nConst A = n + 1, K = A * A\nEnd If\nPrint K', '16'],
  ['a loop, which takes it once', 'Do\nConst K = n\nn = n + 1\nLoop Until n = 9\nPrint K', '3'],
])('a Const that is computed keeps its value in spite of %s', async ([, body, wanted]) => {
  expect((await runPage(`Dim n As Long\nn = 3\n${body}`)).text).toBe(`${wanted}\n`);
});

test.for([
  ['ReDim all(5)', '0 7'],
  ['ReDim all(-2 To 1)', '0 7'],
  ['ReDim Preserve all(1 To 5)', '4 7'],
  ['Erase all', '0 7'],
  ['all = others', '9 7'],
])('a record that was passed ByRef is still the element after %s', async ([change, wanted]) => {
  const source = `Type T : N As Long : End Type\nDim all(2) As T, others(3) As T
    Sub Change(ByRef r As T)\n${change} : Print r.N; " "; : r.N = 7\nEnd Sub
    Sub Main\nall(1).N = 4 : others(1).N = 9 : Change(all(1)) : Print all(1).N\nEnd Sub`;
  expect((await runPage(source)).text).toBe(`${wanted}\n`);
});

test('Public, Private and Global stand only outside procedures', async () => {
  const inside = 'Sub Main\nPublic a As Long\nPrivate Const B = 1\nDo : Global Dim c As Long : Loop\nEnd Sub';
  expect((await runPage(inside)).faults).toEqual(['syntax@2', 'syntax@3', 'syntax@4']);
  expect((await runPage('Public a As Long\nPrint a')).text).toBe('0\n');
});

test('an array of strings converts to one of another length, but not ByRef', async () => {
  const source = (
    passing,
  ) => `Sub Wide(${passing} a() As String) : a(0) = a(0) & "cd" : Print a(0); : Narrow(a) : End Sub
    Sub Narrow(a() As String * 3) : Print " "; a(0); : End Sub
    Sub Main : Dim a(1) As String * 2 : a(0) = "abc" : Wide(a) : Print " "; a(0) : End Sub`;
  expect((await runPage(source('ByVal'))).text).toBe('abcd abc ab\n');
  expect((await runPage(source('ByRef'))).faults).toEqual(['byref-mismatch@3']);
});

test('Replace finds matches at the edges of its batches', async () => {
  const source =
    'Dim s As String\ns = Replace(String(16385, "a"), "aa", "b") : Print Len(s); Right(s, 2); Replace("a", "a", "")';
  expect((await runPage(source)).text).toBe('8193ba\n');
});
