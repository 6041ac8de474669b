import { existsSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { basicFormsOf } from '../../frontends/index.js';
import { Source } from '../../ir/source.js';
import type { FormDescription } from '../../runtime/fcbasic/forms/definition.js';
import { READABLE_STYLES } from '../../runtime/fcbasic/forms/web/assets.generated.js';
import { STYLE_SHEET } from '../../runtime/fcbasic/forms/web/document.js';
import type { Diagnostic } from '../../server/api.js';
import { toDiagnostics } from '../../server/reply.js';
import { toUnicode } from '../../text/bytes.js';
import { openProgram } from '../run/open-program.js';

export interface StarterOptions {
  readonly root?: string;
  /** Whether to write a copy of the built-in styles too. */
  readonly styles?: boolean;
}

export interface Starters {
  readonly files: readonly { readonly path: string; readonly isWritten: boolean; readonly form?: FormDescription }[];
  /** What is wrong in the program once it has them. */
  readonly diagnostics: readonly Diagnostic[];
}

/** Writes a description for each form of a program that has none. It overwrites nothing. */
export function writeStarters(file: string, { root = dirname(file), styles }: StarterOptions): Starters {
  const { project, path } = openProgram(file, root);
  const diagnosticsOf = ({ project: current } = openProgram(file, root)): Diagnostic[] =>
    toDiagnostics(current.compile(path, 'requested', () => {}).reports);
  // A line that cannot be read would be missing from the guess.
  const unreadable = diagnosticsOf({ project, path }).filter(({ code }) => code === 'basic-syntax');
  if (unreadable.length > 0) return { files: [], diagnostics: unreadable };

  const forms = basicFormsOf(new Source(path, project.sources.textOf(path)), project.lowerOptions('fcbasic'));
  const write = (name: string, text: string | undefined): { path: string; isWritten: boolean } => {
    const target = join(dirname(file), name);
    const isWritten = text !== undefined && !existsSync(target);
    if (isWritten) writeFileSync(target, text, { flag: 'wx' });
    return { path: target, isWritten };
  };
  const files: Starters['files'] = [
    ...forms.map(({ name, description, isGuessed }) => ({
      ...write(`${name}.form.json`, isGuessed && description ? textOf(description) : undefined),
      form: description,
    })),
    ...(styles && forms.length > 0 ? [write(STYLE_SHEET, READABLE_STYLES)] : []),
  ];
  return { files, diagnostics: diagnosticsOf() };
}

/** With a line for each field. */
function textOf({ fields, ...rest }: FormDescription): string {
  const inLine = (value: unknown): string => JSON.stringify(value, undefined, 1).replace(/\n */g, ' ');
  const head = Object.entries(rest).map(([key, value]) => `  "${key}": ${inLine(value)},\n`);
  const lines = fields.map((field) => `\n    ${inLine(field)}`);
  return toUnicode(`{\n${head.join('')}  "fields": [${lines.join(',')}\n  ]\n}\n`);
}
