import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { RUNNERS, scratch, siteFolder } from '../../support/harness.js';
import { convert } from '../../support/plain.js';
import { RANDOM_PROGRAMS } from '../../support/random-programs.js';
import { latin1, makeScratch, removeScratch, writeFiles } from '../../support/sites.js';
import * as jumps from './random-jumps.js';
import { loopingProgram } from './random-loops.js';
import * as values from './random-values.js';
import { DATABASE_PROGRAM } from './support.js';

const QUERIES = ['', '?a%C3', '?%C3%A9'];

async function answerOf(site, url) {
  const { status, body, diagnostics } = await site.render(url);
  const errors = diagnostics.filter(({ severity }) => severity === 'error').map(({ message }) => message);
  return { url, status, body: latin1(body), errors };
}

/** Converts a site, checks that it answers as its source does, and gives its code. */
async function proven(files, urls, config = {}) {
  const root = siteFolder({ ...files, 'ssic.config.json': JSON.stringify({ dialect: 'fcbasic', ...config }) });
  const converted = await convert(root);
  const quiet = { log() {} };
  const sites = [await RUNNERS.openSite(root, { ...quiet, dataDir: scratch() }), converted.open(quiet)];
  try {
    for (const url of urls) expect(await answerOf(sites[1], url)).toEqual(await answerOf(sites[0], url));
    return converted;
  } finally {
    for (const site of sites) await site.close();
    converted.remove();
  }
}

test('random programs answer as they did', async () => {
  const sample = (arbitrary, numRuns) => fc.sample(arbitrary, { seed: 13, numRuns });
  const programs = [
    ...sample(jumps.program, 12),
    ...sample(values.program, 25),
    ...sample(RANDOM_PROGRAMS.fcbasic, 12).map(({ files }) => files['main.bas']),
    ...[1, 2, 3, 4].map((seed) => loopingProgram(seed, seed)),
  ];
  const files = Object.fromEntries(programs.map((source, index) => [`${index}/main.bas`, source]));
  const { exactModules } = await proven(
    files,
    Object.keys(files).flatMap((name) => QUERIES.map((query) => `/${name}${query}`)),
  );
  expect(exactModules).toEqual([]);
});

test('databases, files and mail work as they did', async () => {
  const files = {
    'data.bas': DATABASE_PROGRAM,
    'file.bas': `Dim f As File, m As Email
      f.OpenFile("é.txt", fcWrite) : f.WriteLine("café") : f.Write(Chr(200)) : f.CloseFile
      CopyFile("é.txt", "b.txt", TRUE) : f.OpenFile("b.txt", fcRead)
      Do Until f.EOF : Print f.ReadLine, f.Position, Len(f.Data) : Loop
      m.To = "a@example.org" : m.Subject = "é" : Print m.Subject
      On Error Resume Next
      m.Cc = "x" & fcLF & "y" : m.Send : Print Err; Err.Description
      RunApp("next", "né")`,
    'next.bas': 'Print StartupString, FCAppLaunchMethod = FCAppLaunched',
  };
  const basic = { databases: ['shop'], files: 'files', mail: true, urls: ['data.bas', 'file.bas'] };
  expect((await proven(files, ['/data.bas', '/file.bas'], { basic })).exactModules).toEqual([]);
});

test('text in another character set reads as letters, and still counts bytes', async () => {
  const source =
    'Dim s As String\r\ns = "caf\xe9 \x80"\r\nPrint Len(s), Left(s, 4), Asc(Right(s, 1)), s < "caf\xe9 \xff"\r\n';
  const { code } = await proven({ 'main.bas': { base64: Buffer.from(source, 'latin1').toString('base64') } }, [
    '/main.bas',
  ]);
  expect(code['main.bas']).toContain("'café €'");
  expect(code['basic-text']).toContain("textFunctions('windows-1252')");
});

test('a module is one file, unless it means something else in each program', async () => {
  const program = (name) => `Const WHO = "${name}"\nSub Main\nCount\nCount\nPrint calls\nGreet\nEnd Sub`;
  const { code, fallbacks } = await proven(
    {
      'a.bas': program('a'),
      'b.bas': program('b'),
      'counter.bas': 'Dim calls As Long\nConst STARTED = Now\nSub Count\ncalls = calls + Year(STARTED)\nEnd Sub',
      'greeter.bas': 'Sub Greet\nPrint WHO\nEnd Sub',
    },
    ['/a.bas', '/b.bas', '/a.bas?again'],
  );
  expect(code['a.bas']).toMatch(/import \{ Count, .*\} from '.\/counter.bas.js'/);
  expect([code['a.bas'].includes('function Count'), code['a.bas'].includes('function Greet')]).toEqual([false, true]);
  expect(fallbacks.map(({ construct }) => construct)).toEqual([
    expect.stringContaining('something else in each program'),
  ]);
});

test('a loop that never ends is stopped', async () => {
  const files = { 'main.bas': 'Dim n As Long\nOn Error Resume Next\nDo While n <> 1\nn = (n + 2) Mod 8\nLoop' };
  await proven(files, ['/main.bas'], { limits: { seconds: 0.05 } });
});

describe('how the code reads', () => {
  const sub = (body) =>
    `Sub Work(n As Long, s As String)\nDim i As Long, x As Double, m As Currency, a(9) As Long\n${body}\nEnd Sub`;
  const cases = [
    [
      'a loop under On Error',
      sub('On Error Resume Next\nFor i = 0 To UBound(a) : Print 1 / i : Next'),
      'for (i = 0; i <= a.uBound(); i++) { app.attempt(',
    ],
    [
      'a counted loop',
      sub('For i = 0 To Len(s) - 1 : Print i : Next'),
      'for (let i = 0; i < len(s); i++) { app.print(i); }',
    ],
    [
      'a check that can fire',
      sub('Print n * 2, Len(s) + 1, n Mod 2, 7 \\ n'),
      'long(n * 2), len(s) + 1, n % 2, quotient(7, n)',
    ],
    [
      'an amount',
      sub('m = 0.15 : If m * n > 3 Then Print "x" & m'),
      "const m = currency('0.15'); if (m.times(n).gt(3)) { app.print(`x${m}`);",
    ],
    ['a loop with no evident end', sub('Do While n <> 1 : n = n \\ 2 : Loop'), 'while (n !== 1) { checkTime();'],
    [
      'texts',
      sub('Print s = "a", s < "b", s < StartupString'),
      "s === 'a' ? -1 : 0, s < 'b' ? -1 : 0, strComp(s, app.startupString) < 0",
    ],
    [
      'a statement that may fail',
      sub('On Error Resume Next\ni = 1\nPrint a(n + i)'),
      'app.attempt(() => app.print(a.get(long(n + i))));',
    ],
    [
      'a truth value',
      'Function IsEven(n As Long) As Boolean\nIsEven = n Mod 2 = 0\nEnd Function',
      'IsEven(n: number): boolean { return n % 2 === 0; }',
    ],
    [
      'a type',
      "Type Boat\nName As String ' As painted.\nSeen As Date\nEnd Type",
      'interface Boat { // As painted. Name: string; Seen: BasicDate; }',
    ],
    [
      'a commented variable',
      `\nDim total As Long ' So far.\nSub Main\ntotal = 1\nEnd Sub`,
      'interface Variables { // So far. total: number; }',
    ],
    [
      'a commented local',
      "Sub Work\nDim k As Long ' The key.\nPrint 1\nk = Val(Time)\nPrint k\nEnd Sub",
      '// The key. const k =',
    ],
    [
      'what a call may have changed',
      sub('Do While i = 0\nGosub Up\nIf i = 2 Then Print 1\nLoop\nExit Sub\nUp: i = n : Return'),
      'Up(); if ((i as number) === 2)',
    ],
    ['a constant that is compared', `Const MODE = 1\n${sub('If MODE = 2 Then Print n')}`, 'const MODE: number = 1;'],
  ];
  let root, converted;
  beforeAll(async () => {
    root = writeFiles(makeScratch(), Object.fromEntries(cases.map(([, source], index) => [`${index}/m.bas`, source])));
    converted = await convert(root, { dialect: 'fcbasic' });
  });
  afterAll(() => {
    converted.remove();
    removeScratch(root);
  });

  test.for(cases.map(([name, , code], index) => [name, code, index]))('%s', ([, code, index]) => {
    expect(converted.code[`${index}/m.bas`].replace(/\s+/g, ' ').replace(/\( /g, '(')).toContain(code);
  });
});
