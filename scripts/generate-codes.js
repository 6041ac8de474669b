// Writes the codes of all diagnostics, against which the config's `severities` is checked.
import { writeFileSync } from 'node:fs';
import { readDiagnostics } from './read-diagnostics.js';

const codes = [...new Set(readDiagnostics().map(({ code }) => code))].sort((a, b) => a.localeCompare(b, 'en'));
writeFileSync(
  'src/project/config/codes.generated.ts',
  `export const CODES: readonly string[] = ${JSON.stringify(codes)};\n`,
);
