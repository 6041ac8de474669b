import { expect, test } from 'vitest';
import { chooseDialect } from '../../src/project/files/detect.ts';
import { siteFolder } from '../support/harness.js';
import { writeFiles } from '../support/sites.js';

const NGINX = '<!--# block name="a" --><!--# endblock -->';
const pages = (folder, count, text) =>
  Object.fromEntries(Array.from({ length: count }, (_, n) => [`${folder}/${1000 + n}.shtml`, text]));

test('on a large site, a lone sign is still found, and so are signs that lie past the first thousand files', () => {
  const root = siteFolder({ ...pages('a', 1010, 'plain'), 'a/1900.shtml': NGINX });
  expect(chooseDialect(root, {})).toMatchObject({ name: 'nginx', reason: expect.stringContaining('a/1900.shtml') });
  writeFiles(root, { 'a/1900.shtml': 'plain', ...pages('z', 50, NGINX) });
  expect(chooseDialect(root, {})).toMatchObject({ name: 'nginx', reason: expect.stringContaining('z/1000.shtml') });
});
