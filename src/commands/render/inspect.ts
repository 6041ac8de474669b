import { readable } from '../../backend/literals.js';
import { print } from '../../ir/print.js';
import type { Diagnostic } from '../../server/api.js';
import { toDiagnostics } from '../../server/reply.js';
import { emitChecked } from '../../project/compile.js';
import type { Project } from '../../project/project.js';

/** What the compiler makes of a page: its IR after the passes, or its ES module. */
export function inspect(
  project: Project,
  path: string,
  form: 'ir' | 'js',
): { text: string; diagnostics: Diagnostic[] } {
  const { output, reports } = project.compile(path, 'requested', (module) =>
    form === 'ir' ? readable(print(module)) : emitChecked(module).text,
  );
  return { text: output, diagnostics: toDiagnostics(reports) };
}
