import { existsSync, realpathSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { CheckReport } from '../check.js';
import type { Finding } from '../finding.js';
import { MEANINGS } from './meanings.generated.js';
import { isGuess, titleOf } from './summary.js';

/** GitHub refuses a run with more. */
export const MAX_RESULTS = 25_000;
const LEVELS = ['error', 'warning', 'note'] as const;

/** SARIF 2.1.0. GitHub reads each path from the root of the repository, whatever base it names. */
export function sarifOf({ diagnostics }: CheckReport, root: string): object {
  const site = realpathSync(root);
  const base = repositoryOf(site) ?? site;
  const kept = LEVELS.flatMap((level) => diagnostics.filter((each) => levelOf(each) === level)).slice(0, MAX_RESULTS);
  const codes = [...new Set(kept.map(({ code }) => code))].sort();
  const rules = codes.map((id) => {
    const meaning = MEANINGS[id] ?? id;
    return {
      id,
      shortDescription: { text: titleOf(id) },
      fullDescription: { text: meaning },
      help: { text: meaning },
      defaultConfiguration: { level: levelOf(kept.find(({ code }) => code === id) as Finding) },
    };
  });
  const results = kept.map((finding) => {
    const { code, message, hint, file, line, column, length } = finding;
    const uri = relative(base, join(site, file)).split(sep).map(encodeURIComponent).join('/');
    const region = { startLine: line, startColumn: column, ...(length && { endColumn: column + length }) };
    return {
      ruleId: code,
      ruleIndex: codes.indexOf(code),
      level: levelOf(finding),
      message: { text: hint ? `${message} ${hint}` : message },
      locations: [{ physicalLocation: { artifactLocation: { uri, uriBaseId: '%SRCROOT%' }, region } }],
    };
  });
  const run = {
    tool: { driver: { name: 'ssic', rules } },
    originalUriBaseIds: { '%SRCROOT%': { uri: pathToFileURL(base).href.replace(/\/?$/, '/') } },
    columnKind: 'unicodeCodePoints',
    results,
  };
  return { $schema: 'https://json.schemastore.org/sarif-2.1.0.json', version: '2.1.0', runs: [run] };
}

function levelOf(finding: Finding): (typeof LEVELS)[number] {
  return isGuess(finding) ? 'note' : finding.severity;
}

function repositoryOf(folder: string): string | undefined {
  if (existsSync(join(folder, '.git'))) return folder;
  return dirname(folder) === folder ? undefined : repositoryOf(dirname(folder));
}
