import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { readDump } from '../../src/commands/import/dump-reader.ts';
import { importDump } from '../../src/commands/import/import.ts';
import { ssic } from '../support/cli.js';
import { scratch } from '../support/harness.js';
import { goldenDataSuite } from './golden-data.suite.js';
import { OLD_DUMP, expectOldRows, importSuite, rowsIn, saved } from './import.suite.js';

const BYTES = readFileSync(OLD_DUMP);
const TEXT = BYTES.toString('latin1');
const TABLE = 'create table t (a text, b int);\n';

describe('into SQLite', () => importSuite(() => ({})));
describe('for a golden test', () => goldenDataSuite(() => ({})));

test.for([
  ['gzipped', gzipSync(BYTES)],
  ['in UTF-8 with a mark, though it says Latin-1', `\ufeff/*!40101 SET NAMES latin1 */;\n${TEXT}`],
  ['in UTF-16 with CRLF, as PowerShell saves it', Buffer.from(`\ufeff${TEXT.replaceAll('\n', '\r\n')}`, 'utf16le')],
])('the dump %s', async ([, content]) => {
  const options = { dataDir: scratch() };
  await importDump(saved(content), options);
  await expectOldRows(options);
});

test.for([
  ['SET NAMES cp1251;', undefined, '\xc4\xe0', 'Да'],
  ['', 'windows-1250', '\xb3\xf3d\x9f', 'łódź'],
  ['SET NAMES sjis;', undefined, '\x95\\', '表'],
])('a character set is named by %s %s', async ([start, encoding, bytes, text]) => {
  const options = { dataDir: scratch(), encoding };
  await importDump(saved(Buffer.from(`${start}${TABLE}insert into t values ('${bytes}', 1);`, 'latin1')), options);
  expect(await rowsIn(options, 'select a from t')).toEqual([[[text]]]);
});

test.for([
  [`${TABLE}insert into t values ('a', 1),\n('b`, 3, 'cut short'],
  [`${TABLE}insert into t values ('a', 1),\n('b', now());`, 3, 'cannot be read at " now());"'],
  [`${TABLE}\ninsert into t values ('a');`, 3, '1 values, for 2 columns'],
  [`${TABLE}insert into u values (1);`, 2, 'does not make that table'],
  [`use a;\n${TABLE}use b;`, 3, 'second database'],
  [`${TABLE}delete from t;`, 2, 'Only tables and their rows'],
  ['\ncreate table t (a point);', 2, '--database mysql://'],
  ['-- nothing\n', 1, 'makes no table'],
])('a fault has its line: %s', async ([content, line, message]) => {
  await expect(importDump(saved(content), { dataDir: scratch() })).rejects.toMatchObject({
    line,
    message: expect.stringContaining(message),
  });
});

test('a packed file that cannot be read is named for what it is', async () => {
  const options = { dataDir: scratch() };
  await expect(importDump(saved(gzipSync(BYTES).subarray(0, 600)), options)).rejects.toThrow('cut short');
  await expect(importDump(saved('PK\x03\x04'), options)).rejects.toThrow('is zip');
});

test('the rows are the same wherever the reading of a long file pauses', async () => {
  const row = String.raw`(-12.5e3,NULL,'a\\\'''b;)',0x41ff,_binary 'x',b'11')`;
  const text = `insert into t values ${Array(4000).fill(row).join(',\n')};\nselect ';'; -- end`;
  for (let size = 140_000; size < 140_000 + row.length + 2; size++) {
    const parts = [];
    for await (const part of readDump([text.slice(0, size), text.slice(size)])) parts.push(part);
    const rows = new Set(parts.flatMap((part) => part.rows ?? []).map((each) => JSON.stringify(each)));
    expect([parts.length, parts.at(-1).line, ...rows]).toEqual([
      4001,
      4001,
      JSON.stringify([{ number: '-12.5e3' }, null, "a\\''b;)", 'A\xff', 'x', { number: '3' }]),
    ]);
  }
});

test('the command reports each table, and a fault with its place', () => {
  const args = ['import', OLD_DUMP, '--data-dir', scratch()];
  expect(ssic(...args)).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/singer: 5 rows\n[^]*Imported 3 tables with 8 rows.*windows-1252/),
  });
  expect(ssic(...args)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/dump-4\.0\.sql:12: error: .*\nNothing was imported/),
  });
});
