import { mkdirSync, mkdtempSync, readFileSync, readdirSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative } from 'node:path';

/** The world in which every conformance case runs. */
export const WORLD = { now: new Date('2003-04-01T12:00:00Z'), timeZone: 'UTC', seed: 1 };
const MODIFIED = new Date('2001-02-03T04:05:06Z');

export const ERR = '[an error occurred while processing this directive]';
export const NGINX_ERR = '[an error occurred while processing the directive]';

/** A string is saved as UTF-8. */
export const toBytes = (content) =>
  content.base64 === undefined ? Buffer.from(content) : Buffer.from(content.base64, 'base64');

/** Latin-1 keeps a comparison byte for byte. */
export const latin1 = (bytes) => Buffer.from(bytes).toString('latin1');

export function writeFiles(root, files) {
  mkdirSync(root, { recursive: true });
  for (const [path, content] of Object.entries(files)) {
    const file = join(root, path);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, toBytes(content));
    utimesSync(file, MODIFIED, MODIFIED);
  }
  return root;
}

export const makeScratch = () => mkdtempSync(join(tmpdir(), 'ssic-test-'));
export const removeScratch = (folder) => rmSync(folder, { recursive: true, force: true });

/** The files under a folder, in the form that `writeFiles` takes. */
export function readFiles(root) {
  const paths = readdirSync(root, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));
  return Object.fromEntries(paths.map((path) => [relative(root, path), { base64: readFileSync(path, 'base64') }]));
}
