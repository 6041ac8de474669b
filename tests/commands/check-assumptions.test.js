import { expect, test } from 'vitest';
import { checkSite } from '../../src/index.ts';
import { ssic } from '../support/cli.js';
import { siteFolder } from '../support/harness.js';

const ECHO = '<!--#echo var="DOCUMENT_NAME" -->';
const SITE = {
  'index.shtml': '<!--#include file="menu.html" -->',
  'index.shtml~': ECHO,
  'menu.html': ECHO,
  'plain.html': 'plain',
  'sheet.xls': '',
  'song.mid': '',
  '.todo': '',
  'a/.cache/b.txt': '',
  'a/b.txt': '',
  '.well-known/security.txt': '',
  'cgi-bin/count.txt': '1',
};

async function assumed(files) {
  const { assumptions } = await checkSite(siteFolder(files));
  return Object.fromEntries(assumptions.map((each) => [each.code, each.files]));
}

test('check names the files for which the old server may have answered otherwise', async () => {
  expect(await assumed(SITE)).toEqual({
    parsed: ['index.shtml~', 'menu.html'],
    typed: ['song.mid'],
    hidden: ['.todo', 'a/.cache'],
    private: ['cgi-bin/count.txt'],
  });
  expect(ssic('check', siteFolder(SITE)).stdout).toMatch(/Content-Type for \.mid\..*\n {2}Files \(1\): song\.mid/);
});

test('a rule or the config settles an assumption', async () => {
  const files = { 'index.shtml': ECHO, 'menu.html': ECHO, 'song.mid': '' };
  expect(await assumed({ ...files, '.htaccess': 'AddType audio/midi .mid\nAddHandler server-parsed .html' })).toEqual(
    {},
  );
  expect(await assumed({ ...files, 'ssic.config.json': '{ "parsed": [".shtml"] }' })).toEqual({ typed: ['song.mid'] });
});
