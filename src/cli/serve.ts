import type { Diagnostic, RunOptions } from '../server/api.js';
import type { CompileOptions } from '../site/project.js';
import { serve } from '../tools/serve.js';
import { sayDiagnostics } from './diagnostics.js';
import { colours, say, sayDialect } from './terminal.js';

export interface ServeFlags extends CompileOptions, RunOptions {
  readonly port: number;
  readonly host: string;
}

/** Serves until the process is told to stop. */
export async function runServe(folder: string, flags: ServeFlags): Promise<number> {
  // A fault is logged once for each place, however many visitors meet it.
  const logged = new Set<string>();
  let source: { dialect: string } | undefined;

  function isNew({ file, line, column, code }: Diagnostic): boolean {
    const key = `${file}:${line}:${column}:${code}`;
    return !logged.has(key) && Boolean(logged.add(key));
  }

  const serving = await serve(folder, {
    ...flags,
    onOpen(dialect) {
      if (dialect.name !== source?.dialect) sayDialect(dialect);
      source = { dialect: dialect.name };
      logged.clear();
    },
    onDiagnostics: (diagnostics) => sayDiagnostics(diagnostics.filter(isNew), source && folder),
    onError: (error) => say(`${colours.red('error')}: ${error instanceof Error ? error.message : String(error)}`),
  });
  const stopped = new Promise((stop) => process.once('SIGINT', stop).once('SIGTERM', stop));
  process.stdout.write(`Serving ${folder} at ${serving.url}\n`);
  await stopped;
  await serving.close();
  return 0;
}
