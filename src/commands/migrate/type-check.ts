import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, relative } from 'node:path';
import type TypeScript from 'typescript';
import { emitComment } from '../../backend/comments.js';
import { filesIn } from './project-folder.js';
import { MARKER, type Task } from './tasks.js';
import { entriesIn, writeRuntime } from './vendor.js';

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
 * Writes the runtime that the new code and the owner's own import, and checks the pages as the project's own `tsc` will.
 * What that objects to, such as a comparison that can never hold, runs as it did in the template, so it is marked as hand
 * work. It gives what was marked. `offered` are the entries to write although nothing imports them yet.
 */
export function checkTypes(stage: string, project = stage, offered: readonly string[] = []): Task[] {
  const used = [...new Set([stage, project])]
    .flatMap((folder) => modulesIn(join(folder, 'src')))
    .flatMap((file) => entriesIn(readFileSync(file, 'utf8')));
  const entries = writeRuntime(join(stage, 'vendor/ssic'), new Set(['ssic/page', ...offered, ...used]));
  // The other modules need the types of Node, which only the project installs.
  const files = modulesIn(join(stage, 'src/pages'));
  const ts = createRequire(import.meta.url)('typescript') as typeof TypeScript;
  const paths = Object.fromEntries(Array.from(entries, ([specifier, stem]) => [specifier, [`${stem}.d.ts`]]));
  const { options } = ts.convertCompilerOptionsFromJson({ ...COMPILER_OPTIONS, paths, types: [], noEmit: true }, '/');
  const program = ts.createProgram(files, options);
  return files.flatMap((file) => {
    const source = program.getSourceFile(file) as TypeScript.SourceFile;
    const messages = new Map<number, string>();
    const errors = program.getSemanticDiagnostics(source).map(({ start = 0, messageText }) => {
      const { line, character } = source.getLineAndCharacterOfPosition(start);
      const message = ts.flattenDiagnosticMessageText(messageText, '\n').replace(/\n[^]*/, '');
      messages.set(start - character, message);
      return { file: relative(stage, file), line: line + 1, message };
    });
    if (messages.size > 0) writeFileSync(file, withMarks(ts, source, messages));
    return errors;
  });
}

function modulesIn(folder: string): string[] {
  const names = existsSync(folder) ? filesIn(folder) : [];
  return names.filter((name) => name.endsWith('.ts')).map((name) => join(folder, name));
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
    const mark = emitComment(`${MARKER} ${message}`, indent).replace('// ', '// @ts-expect-error ');
    const at = inText ?? offset;
    text = `${text.slice(0, at)}${inText === undefined ? mark : `\n${mark}${indent}`}${text.slice(at)}`;
  }
  return text;
}
