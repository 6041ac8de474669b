import { expect, test } from 'vitest';
import { compile } from '../../src/index.ts';
import { RUNNERS, renderText, siteFolder } from '../support/harness.js';
import { ERR } from '../support/sites.js';

test('folding copies a constant only so often, and the page is the same', async () => {
  const page = `<!--#set var="a" value="${'x'.repeat(1000)}" -->${'<!--#echo var="a" -->'.repeat(4000)}`;
  expect(compile(page, { filename: 'index.shtml', dialect: 'apache' }).code.length).toBeLessThan(1_500_000);
  expect(await renderText(page)).toBe('x'.repeat(4_000_000));
});

test('folding leaves a long chain of files, which then ends as on Apache', async () => {
  const link = (n) => [`${n || 'index'}.shtml`, `x<!--#include file="${n + 1}.shtml" -->`];
  const files = Object.fromEntries(Array.from({ length: 3000 }, (_, n) => link(n)));
  expect(await renderText(files, { dialect: 'apache' })).toBe(`${'x'.repeat(11)}${ERR}`);
});

test('text of many pieces is escaped as a short one is', async () => {
  // The first cut falls inside `${`, and the others inside a character of four bytes and beside escapes.
  const text = `${'x'.repeat(65_535)}\${a}${'😀`\\ '.repeat(250_000)}`;
  const site = await RUNNERS.bundle(siteFolder(text), { dialect: 'apache' });
  expect(Buffer.from((await site.render('/')).body).equals(Buffer.from(text))).toBe(true);
});
