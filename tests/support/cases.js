import { readFileSync, readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { join } from 'node:path';

export const FIXTURES = fileURLToPath(new URL('../../fixtures', import.meta.url));

export function readCases() {
  const folder = join(FIXTURES, 'conformance');
  return readdirSync(folder)
    .filter((name) => name.endsWith('.json'))
    .flatMap((name) => JSON.parse(readFileSync(join(folder, name), 'utf8')));
}

const trim = (text) => text.replace(/^[ \t\r\n]+|[ \t\r\n]+$/g, '');

/** By a case's `compare`. */
export const NORMALISE = { exact: (text) => text, trim, words: (text) => trim(text).replace(/[ \t\r\n]+/g, ' ') };
