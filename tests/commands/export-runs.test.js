import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { exportSite } from '../../src/index.ts';
import { Spool } from '../../src/commands/export/spool.ts';
import { scratch, siteFolder } from '../support/harness.js';

test('a BASIC page that runs a later one exports both', async () => {
  const outDir = join(scratch(), 'out');
  const files = {
    'a.bas': 'Sub Main()\nPrint "a"\nRunApp("z")\nEnd Sub\n',
    'z.bas': 'Sub Main()\nPrint "z"\nEnd Sub\n',
  };
  expect((await exportSite(siteFolder(files), { outDir })).counts.pages).toBe(2);
  expect(readFileSync(join(outDir, 'z.bas'), 'utf8').trim()).toBe('z');
});

test('a page that fails is not said to depend on the clock', async () => {
  const { isWritten, diagnostics } = await exportSite(siteFolder({ 'a.bas': 'Sub Main(\n' }), {
    outDir: join(scratch(), 'out'),
  });
  expect([isWritten, diagnostics.filter(({ code }) => code === 'export-dynamic-page')]).toEqual([false, []]);
});

test('a fragment is exported if a link spells its name with an escape', async () => {
  const files = {
    'index.shtml': '<!--#include file="a.inc" --><!--#include file="b.inc" --><a href="%61.inc">',
    'a.inc': 'a',
    'b.inc': 'b',
  };
  const { leftOut } = await exportSite(siteFolder(files), { outDir: join(scratch(), 'out') });
  expect(leftOut).toEqual([{ file: 'b.inc', reason: 'fragment' }]);
});

test('replies past the bound of the spool come back whole, in any order', () => {
  const spool = new Spool(8);
  const texts = ['first', 'second', '', 'the fourth'];
  const readers = texts.map((text) => spool.add(Buffer.from(text)));
  expect(readers.toReversed().map((read) => read().toString())).toEqual(texts.toReversed());
  spool.close();
});
