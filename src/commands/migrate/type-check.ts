import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type TypeScript from 'typescript';
import { MARKER, lineComments } from './typescript/notes.js';

export const COMPILER_OPTIONS = {
  target: 'es2023',
  lib: ['es2023', 'dom', 'dom.iterable'],
  module: 'nodenext',
  strict: true,
  skipLibCheck: true,
  // For a module that the site's config names.
  allowJs: true,
};

/**
 * Checks modules as the project's own `tsc` will. What it objects to, such as a comparison that can never hold, runs as
 * it did in the template, so it is marked as hand work. `entries` has the files of the runtime's entries.
 */
export function markTypeErrors(files: readonly string[], entries: ReadonlyMap<string, string>): void {
  const ts = createRequire(import.meta.url)('typescript') as typeof TypeScript;
  const paths = Object.fromEntries(Array.from(entries, ([specifier, stem]) => [specifier, [`${stem}.d.ts`]]));
  const { options } = ts.convertCompilerOptionsFromJson({ ...COMPILER_OPTIONS, paths, types: [], noEmit: true }, '/');
  const program = ts.createProgram(files, options);
  for (const file of files) {
    const source = program.getSourceFile(file) as TypeScript.SourceFile;
    const messages = new Map<number, string>();
    for (const { start = 0, messageText } of program.getSemanticDiagnostics(source)) {
      const { character } = source.getLineAndCharacterOfPosition(start);
      messages.set(start - character, ts.flattenDiagnosticMessageText(messageText, '\n').replace(/\n[^]*/, ''));
    }
    if (messages.size > 0) writeFileSync(file, withMarks(ts, source, messages));
  }
}

/** `messages` are by the offset of their line. */
function withMarks(
  ts: typeof TypeScript,
  source: TypeScript.SourceFile,
  messages: ReadonlyMap<number, string>,
): string {
  /** Where a comment can go, if a line starts in a page's text: the end of that text. */
  function openingAt(offset: number, node: TypeScript.Node): number | undefined {
    if (ts.isTemplateLiteralToken(node)) return node.getStart() < offset ? node.end : undefined;
    return ts.forEachChild(node, (child) =>
      child.pos <= offset && offset < child.end ? openingAt(offset, child) : undefined,
    );
  }

  let { text } = source;
  for (const [offset, message] of [...messages].sort(([a], [b]) => b - a)) {
    const inText = openingAt(offset, source);
    const indent = inText === undefined ? (/^ */.exec(text.slice(offset, offset + 200))?.[0] ?? '') : '  ';
    const mark = lineComments(`${MARKER} ${message}`, indent).replace('// ', '// @ts-expect-error ');
    const at = inText ?? offset;
    text = `${text.slice(0, at)}${inText === undefined ? mark : `\n${mark}${indent}`}${text.slice(at)}`;
  }
  return text;
}
