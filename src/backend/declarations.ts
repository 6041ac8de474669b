import { createRequire } from 'node:module';
import type TypeScript from 'typescript';

// `require` loads the compiler in half the time that `import` takes, and only when a build needs it.
const load = (): typeof TypeScript => createRequire(import.meta.url)('typescript') as typeof TypeScript;

/** The `.d.ts` of a TypeScript module that imports nothing. */
export function declareSource(source: string): string {
  const ts = load();
  const { outputText, diagnostics = [] } = ts.transpileDeclaration(source, {
    compilerOptions: { target: ts.ScriptTarget.ES2023, newLine: ts.NewLineKind.LineFeed },
    reportDiagnostics: true,
  });
  if (diagnostics[0]) throw new Error(ts.flattenDiagnosticMessageText(diagnostics[0].messageText, '\n'));
  return outputText;
}
