import { existsSync } from 'node:fs';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { DATA_FOLDER, type PortOptions, openPorts } from '../host/ports/index.js';
import { fromUnicode } from '../runtime/bytes.js';
import type { Template } from '../runtime/files.js';
import type { Diagnostic, RunOptions } from '../server/api.js';
import { toDiagnostics } from '../server/reply.js';
import { Server } from '../server/server.js';
import { instantiate } from './instantiate.js';
import { Project } from './project.js';
import { UsageError } from './usage-error.js';

export interface RunFileOptions extends RunOptions, Pick<PortOptions, 'terminal'> {
  readonly root?: string;
  /** The folder for `File` and `CopyFile`. By default the config's, or else the current one. */
  readonly files?: string;
  readonly debug?: boolean;
  readonly alwaysDispatch?: boolean;
  /** Takes what the compiler finds, before the program starts. */
  readonly onCompiled?: (diagnostics: Diagnostic[]) => void;
}

/** Runs a program for the person who owns it: with no time limit and no counters, and with every port granted. */
export async function runBasicFile(
  file: string,
  options: RunFileOptions,
): Promise<{ body: Uint8Array; diagnostics: Diagnostic[] }> {
  const { root = dirname(file), alwaysDispatch, onCompiled } = options;
  if (!existsSync(file)) throw new UsageError(`There is no file at ${file}.`);
  const project = new Project(root, { dialect: 'fcbasic' });
  const segments = relative(root, file).split(sep);
  if (project.files.find(fromUnicode(`/${segments.join('/')}`))?.kind !== 'script')
    throw new UsageError(`${basename(file)} is not a .bas file inside ${root}.`);

  const loaded = new Map<string, Template>();
  function template(path: string): Template {
    const known = loaded.get(path);
    if (known) return known;
    const { output, reports } = project.compile(path, 'requested', instantiate, { counter: undefined, alwaysDispatch });
    onCompiled?.(toDiagnostics(reports));
    loaded.set(path, output(template));
    return template(path);
  }

  const { basic: config, limits } = project.settings;
  const files = options.files === undefined ? (config?.files ?? resolve()) : resolve(options.files);
  const basic = { files, databases: ['*'], mail: true, debug: options.debug ?? config?.debug };
  const ports = openPorts({ ...project.config.ports, ...options, dataDir: options.dataDir ?? join(root, DATA_FOLDER) });
  const store = {
    ...project.files,
    template,
    ports,
    textOf: () => '',
    read: () => ({ size: 0, body: new Uint8Array() }),
  };
  const server = new Server(store, { ...project.settings, basic, limits: { ...limits, seconds: Infinity } }, options);
  return server.render(`/${segments.map(encodeURIComponent).join('/')}`).finally(() => server.close());
}
