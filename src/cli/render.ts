import { statSync } from 'node:fs';
import { dirname, relative, sep } from 'node:path';
import { fromUnicode } from '../text/bytes.js';
import type { RunOptions } from '../server/api.js';
import { serverFor } from '../project/load/open-site.js';
import { type CompileOptions, Project } from '../project/project.js';
import { UsageError } from '../project/usage-error.js';
import { exitCodeFor, sayDiagnostics } from './diagnostics.js';
import { say, sayDialect } from './terminal.js';

export interface RenderFlags extends CompileOptions, RunOptions {
  readonly root?: string;
  readonly query?: string;
  readonly header?: [string, string][];
  readonly emit?: 'ir' | 'js';
  readonly strict?: boolean;
}

export async function runRender(file: string, flags: RenderFlags): Promise<number> {
  const { root = dirname(file), query, header: headers, emit, strict } = flags;
  if (!statSync(file, { throwIfNoEntry: false })?.isFile()) throw new UsageError(`There is no file at ${file}.`);
  const segments = relative(root, file).split(sep);
  if (segments[0] === '..') throw new UsageError(`${file} is not inside the root ${root}.`);
  const project = new Project(root, flags);
  const path = fromUnicode(`/${segments.join('/')}`);
  const kind = project.files.find(path)?.kind;
  if (kind !== 'template' && kind !== 'script' && kind !== 'static') {
    throw new UsageError(
      `${file} is never served: it is a program, a dotfile, the config, or a link that leads out of the site.`,
    );
  }
  sayDialect(project.dialect);
  // A reader such as `head` may leave before the page ends.
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });

  if (emit) {
    const { text, diagnostics } = (await import('../commands/render/inspect.js')).inspect(project, path, emit);
    process.stdout.write(text);
    sayDiagnostics(diagnostics, root);
    return exitCodeFor(diagnostics, strict);
  }
  const url = `/${segments.map((name) => name.replace(/[%?#]/g, encodeURIComponent)).join('/')}${query === undefined ? '' : `?${query.replace(/^\?/, '')}`}`;
  const { status, body, diagnostics } = await serverFor(project, flags).render(url, { headers });
  if (status === 200 || diagnostics.some(({ code }) => code === 'basic-run-time-error')) process.stdout.write(body);
  sayDiagnostics(diagnostics, root);
  if (flags.root === undefined && diagnostics.some(({ code }) => /missing-file|refused-path|bad-include/.test(code))) {
    say(`The site's root was taken to be ${root}. If it is further up, name it with --root.`);
  }
  return status === 200 ? exitCodeFor(diagnostics, strict) : 1;
}
