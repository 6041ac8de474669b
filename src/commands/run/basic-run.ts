import { dirname, join, relative, sep } from 'node:path';
import { processMemory } from '../../host/memory.js';
import { DATA_FOLDER, type PortOptions, openPorts } from '../../host/ports/index.js';
import type { Template } from '../../runtime/core/files.js';
import type { Diagnostic, RunOptions } from '../../server/api.js';
import { toDiagnostics } from '../../server/reply.js';
import { Server } from '../../server/server.js';
import { instantiate } from '../../project/load/instantiate.js';
import { openProgram } from './open-program.js';
import { type OwnChoices, ownSettings } from './own-settings.js';

export interface RunFileOptions extends RunOptions, OwnChoices, Pick<PortOptions, 'terminal'> {
  readonly root?: string;
  /** Takes what the compiler finds, before the program starts. */
  readonly onCompiled?: (diagnostics: Diagnostic[]) => void;
}

/** Runs a program for the person who owns it: with no counters, no limit on time, output or memory, and every port granted. */
export async function runBasicFile(
  file: string,
  options: RunFileOptions,
): Promise<{ body: Uint8Array; diagnostics: Diagnostic[] }> {
  const { root = dirname(file), onCompiled } = options;
  const { project } = openProgram(file, root);
  const segments = relative(root, file).split(sep);

  const loaded = new Map<string, Template>();
  function template(path: string): Template {
    const known = loaded.get(path);
    if (known) return known;
    const { output, reports } = project.compile(path, 'requested', instantiate, { isStoppable: false });
    onCompiled?.(toDiagnostics(reports));
    loaded.set(path, output(template));
    return template(path);
  }

  const ports = openPorts({ ...project.config.ports, ...options, dataDir: options.dataDir ?? join(root, DATA_FOLDER) });
  const store = {
    ...project.files,
    template,
    ports,
    memory: processMemory,
    textOf: () => '',
    read: () => ({ size: 0, body: new Uint8Array() }),
  };
  const server = new Server(store, ownSettings(project.settings, options), options);
  const page = await server.render(`/${segments.map(encodeURIComponent).join('/')}`).finally(() => server.close());
  return { ...page, diagnostics: page.diagnostics.map(withoutMemoryLimit) };
}

/** A program is still stopped before the engine's heap is full, and no setting of the config would help it. */
function withoutMemoryLimit(diagnostic: Diagnostic): Diagnostic {
  if (!diagnostic.hint?.includes('"limits.memoryBytes"')) return diagnostic;
  const hint = 'Give Node more, as with NODE_OPTIONS=--max-old-space-size=8192.';
  return { ...diagnostic, message: 'The program has run out of memory.', hint };
}
