// Writes the codes of all diagnostics, against which the config's `severities` is checked, and their meanings for reports.
import { writeFileSync } from 'node:fs';
import { readDiagnostics } from './read-diagnostics.js';

const diagnostics = readDiagnostics();
const codes = [...new Set(diagnostics.map(({ code }) => code))].sort((a, b) => a.localeCompare(b, 'en'));
writeFileSync(
  'src/project/config/codes.generated.ts',
  `export const CODES: readonly string[] = ${JSON.stringify(codes)};\n`,
);

// Reports show plain text, without the links of Markdown.
const meanings = diagnostics.map(({ code, meaning }) => [code, meaning.replace(/\[([^\]]+)\]\([^)]+\)/g, '$1')]);
writeFileSync(
  'src/commands/check/report/meanings.generated.ts',
  `export const MEANINGS: Readonly<Record<string, string>> = ${JSON.stringify(Object.fromEntries(meanings))};\n`,
);
