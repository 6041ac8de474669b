import { type Problem, quote } from '../../runtime/core/problem.js';

/** An exported page is frozen as one plain request saw it, though it can vary. */
export const frozenPage = (needs: string): Problem => ({
  severity: 'warning',
  code: 'export-dynamic-page',
  message: `This page depends on ${needs}. It is exported as one plain request saw it.`,
});

/** Two files would have the same name in an export. Nothing is written. */
export const nameClash = (path: string, other: string): Problem => ({
  severity: 'error',
  code: 'export-name-clash',
  message: `As ${quote(path)}, this page would take the place of ${quote(other)}.`,
  hint: 'Say which wins with --prefer, or pass --keep-clashing to leave such pages their names.',
});

/** A static host will not do something that the old server did. */
export const lostOnStaticHost = (what: string, hint?: string): Problem => ({
  severity: 'warning',
  code: 'export-lost-behaviour',
  message: what,
  hint,
});

/** A file, or the number of files or of rules, is more than the host takes. */
export const overHostLimit = (what: string, hint: string): Problem => ({
  severity: 'warning',
  code: 'export-host-limit',
  message: what,
  hint,
});

/** The host calls all text UTF-8, and some files are in another character set. */
export const wrongCharset = (host: string, count: number): Problem => ({
  severity: 'warning',
  code: 'export-wrong-charset',
  message: `${host} sends all text as UTF-8, so browsers will show wrong characters. Files that are not UTF-8, like this one: ${count}.`,
  hint: 'Export with --utf8, which converts them.',
});

/** A file of a build for `--target worker` is larger than Cloudflare takes. */
export const tooLargeForWorker = (): Problem => ({
  severity: 'warning',
  code: 'worker-file-too-large',
  message: 'Cloudflare Workers take no file over 25 MiB, so Wrangler will refuse to deploy this build.',
  hint: 'Keep the file elsewhere, such as in R2, and add a Redirect to it.',
});
