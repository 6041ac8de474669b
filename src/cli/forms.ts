import { basename, dirname } from 'node:path';
import { type StarterOptions, writeStarters } from '../commands/forms/starters.js';
import { sayDiagnostics } from './diagnostics.js';
import { say } from './terminal.js';

export function runForms(file: string, flags: StarterOptions): number {
  const { files, diagnostics } = writeStarters(file, flags);
  const hasError = diagnostics.some(({ severity }) => severity === 'error');
  for (const { path, isWritten, form } of files) {
    const fields = form?.fields.map(({ name, type }) => `${name} (${type})`).join(', ');
    const contents = form ? `, with ${fields || 'no fields'}` : '';
    say(isWritten ? `Wrote ${path}${contents}.` : `Kept ${path}, which was there.`);
  }
  if (files.some(({ isWritten, form }) => isWritten && form))
    say('The types, labels and tables are guesses from the code. Correct them, and then run "ssic serve".');
  sayDiagnostics(diagnostics, flags.root ?? dirname(file));
  if (files.length === 0)
    say(hasError ? 'Nothing was written.' : `${basename(file)} shows no form, and uses none that has a description.`);
  return hasError ? 1 : 0;
}
