import { dirname } from 'node:path';
import { processTerminal } from '../host/ports/terminal.js';
import type { Diagnostic } from '../server/api.js';
import { type RunFileOptions, runBasicFile } from '../commands/run/basic-run.js';
import { sayDiagnostics } from './diagnostics.js';

export async function runRun(file: string, args: readonly string[], flags: RunFileOptions): Promise<number> {
  const said = new Set<string>();
  // A program that cannot compile fails with its first error, which has been shown by then.
  function say(diagnostics: readonly Diagnostic[]): void {
    const keyOf = ({ file: path, line, column, message }: Diagnostic): string => `${path}:${line}:${column}:${message}`;
    sayDiagnostics(
      diagnostics.filter((each) => !said.has(keyOf(each))),
      flags.root ?? dirname(file),
    );
    for (const each of diagnostics) said.add(keyOf(each));
  }
  const { diagnostics } = await runBasicFile(file, { ...flags, terminal: processTerminal(args), onCompiled: say });
  say(diagnostics);
  return diagnostics.some(({ severity }) => severity === 'error') ? 1 : 0;
}
