import { mkdirSync, readFileSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { build } from '../../../src/index.ts';
import { fromPort, toPort } from '../../../src/runtime/ports/index.js';
import { ssic } from '../../support/cli.js';
import { loadNatively, scratch, siteFolder } from '../../support/harness.js';
import { DATABASE_OUTPUT, DATABASE_PROGRAM, runPage } from './support.js';

const failing = (...lines) =>
  `On Error Resume Next\n${lines.map((line) => `${line} : Print Err; " "; : Err.Clear`).join('\n')}`;

test('Console, Report and Debug go to the log', async () => {
  const source = 'Console "a"; : Console 1 : Report "b" : Debug "c"';
  expect((await runPage(source)).logged).toEqual(['a1', 'b']);
  expect((await runPage(source, { config: { basic: { debug: true } } })).logged).toEqual(['a1', 'b', 'c']);
});

test('BatchAdmin needs a hook', async () => {
  expect((await runPage(failing('BatchAdmin("list")'))).text).toBe('445 ');
  expect((await runPage('Print BatchAdmin("list", 3)', { batchAdmin: (line) => line.toUpperCase() })).text).toBe(
    'LIS\n',
  );
});

test.for(['openSite', 'bundle'])('RunApp and modules, through %s', async (way) => {
  const files = {
    'main.bas': 'n = 5 : RunApp("Next", "go") : Print n',
    'next.bas': 'Print n; StartupString\nPrint Share(n)',
    'lib.bas': 'Dim n As Long\nFunction Share(parts As Long) As Long\nShare = 6 \\ parts\nEnd Function',
  };
  expect(await runPage(files, { way })).toMatchObject({
    status: 500,
    text: '5\n0go\n',
    diagnostics: [{ file: 'lib.bas', line: 3 }],
  });
});

test('a page reaches nothing that is not granted, and its source is not served', async () => {
  const source = `Dim f As File, db As DBConnection, m As Email\n${failing('f.OpenFile("a", fcWrite)', 'db.OpenConnection("a")', 'm.Send', 'CopyFile("a", "b", TRUE)')}`;
  expect((await runPage(source)).text).toBe('70 70 70 70 ');
  expect((await runPage({ 'main.bas': source, 'main.bas.bak': source }, { url: '/main.bas.bak' })).status).toBe(403);
});

test('File and CopyFile work inside their folder', async () => {
  const dataDir = scratch();
  mkdirSync(join(dataDir, 'own'));
  writeFileSync(join(dataDir, 'other'), 'x');
  symlinkSync(join(dataDir, 'other'), join(dataDir, 'own/link'));
  const source = `Dim f As File
    f.OpenFile("C:\\a.txt", fcWrite) : f.Write("one" & fcCRLF) : f.WriteLine("two") : f.CloseFile
    CopyFile("a.txt", "b.txt", FALSE) : f.OpenFile("b.txt", fcRead)
    Do Until f.EOF : Print f.ReadLine; "|"; : Loop
    f.Position(fcEnd, -3) : f.Read(2) : Print f.Data
    ${failing('f.Write("x")', 'CopyFile("a.txt", "b.txt", FALSE)', 'f.OpenFile("no", fcRead)', 'f.OpenFile("../other", fcRead)', 'f.OpenFile("link", fcRead)')}`;
  expect((await runPage(source, { dataDir, config: { basic: { files: 'own' } } })).text).toBe(
    'one|two|wo\n54 58 53 70 70 ',
  );
});

test('DBConnection, DBStatement and RowCount, on SQLite', async () => {
  const config = { basic: { databases: ['shop'] } };
  expect(await runPage(DATABASE_PROGRAM, { config })).toMatchObject({ text: DATABASE_OUTPUT, diagnostics: [] });
  const attach = `Dim db As DBConnection, q As DBStatement\ndb.OpenConnection("shop") : q.OpenStatement(db)\n${failing(`q.ExecuteSQL("/**/ attach ':memory:' as b")`)}`;
  expect((await runPage(attach, { config })).text).toBe('70 ');
});

test.for(['openSite', 'bundle'])('Email goes to the outbox, and a header cannot be split, through %s', async (way) => {
  const source = `Dim m As Email\nm.To = "a@example.org" : m.Subject = "Tide" : m.Body = "High" : m.Send\n${failing('m.Subject = "a" & fcLF & "Bcc: b" : m.Send')}`;
  const { text, dataDir } = await runPage(source, { way, config: { basic: { mail: true } } });
  const messages = readdirSync(join(dataDir, 'outbox')).map((name) =>
    readFileSync(join(dataDir, 'outbox', name), 'utf8'),
  );
  expect([text, messages]).toEqual(['5 ', [expect.stringMatching(/To: a@example.org[^]*Subject: Tide[^]*High/)]]);
});

test('any bytes come back from a port', () => {
  expect(toPort('caf\xc3\xa9')).toBe('café');
  for (const bytes of ['\xe9\xc3\xa9\x81', '\xef\x9f\xa9'])
    for (const charset of ['utf-8', 'windows-1252']) expect(fromPort(toPort(bytes, charset), charset)).toBe(bytes);
});

test('ssic run prints the example, and fails with the place of an error', () => {
  const report = ssic('run', 'examples/ledger/report.bas', 'East', '--data-dir', scratch());
  expect([report.stderr, report.stdout.split('\n').at(-2)]).toEqual(['', '2 boats       total             578.75']);
  const failed = ssic('run', join(siteFolder({ 'a.bas': 'Print "so far"\nPrint 1 / 0' }), 'a.bas'));
  expect(failed).toMatchObject({
    status: 1,
    stdout: 'so far\n',
    stderr: expect.stringMatching(/^a.bas:2:7: .*Error 11/),
  });
});

test('TypeScript can import a module, with its types', async () => {
  const folder = scratch();
  const source =
    'Type Boat\nName As String\nFees(1 To 2) As Currency\nEnd Type\nFunction Sum(ByRef b As Boat, ByRef calls As Long) As Currency\nb.Name = b.Name & "é" : calls = calls + 1\nSum = b.Fees(1) + b.Fees(2)\nEnd Function';
  await build(siteFolder({ 'lib.bas': source }), { outDir: join(folder, 'out') });
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(resolve(), join(folder, 'node_modules/ssic'));
  const [boat, calls] = [{ Name: 'Zo', Fees: [1n, 2n] }, { value: 0 }];
  expect([loadNatively(join(folder, 'out/modules/lib.bas.js')).Sum(boat, calls), boat.Name, calls.value]).toEqual([
    3n,
    'Zoé',
    1,
  ]);

  const user = join(folder, 'user.mts');
  writeFileSync(
    user,
    "import { type Boat, Sum } from './out/modules/lib.bas.js';\ndeclare const b: Boat;\nexport const right: bigint = Sum(b, { value: 1 });\nSum(b, 1);",
  );
  const ts = createRequire(import.meta.url)('typescript');
  const program = ts.createProgram([user], { strict: true, module: ts.ModuleKind.NodeNext, types: [] });
  expect(ts.getPreEmitDiagnostics(program).map(({ code }) => code)).toEqual([2345]);
});
