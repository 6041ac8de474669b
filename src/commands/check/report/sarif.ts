import type { CheckReport } from '../check.js';

/** SARIF 2.1.0. Paths are relative to `rootUrl`, the `file:` URL of the site. */
export function sarifOf({ diagnostics }: CheckReport, rootUrl: string): object {
  const codes = [...new Set(diagnostics.map(({ code }) => code))].sort();
  const results = diagnostics.map(({ severity, code, message, hint, file, line, column, length }) => ({
    ruleId: code,
    ruleIndex: codes.indexOf(code),
    level: severity,
    message: { text: hint ? `${message} ${hint}` : message },
    locations: [
      {
        physicalLocation: {
          artifactLocation: { uri: file.split('/').map(encodeURIComponent).join('/'), uriBaseId: 'SITE' },
          region: { startLine: line, startColumn: column, ...(length && { endColumn: column + length }) },
        },
      },
    ],
  }));
  const run = {
    tool: { driver: { name: 'ssic', rules: codes.map((id) => ({ id })) } },
    originalUriBaseIds: { SITE: { uri: rootUrl.replace(/\/?$/, '/') } },
    columnKind: 'unicodeCodePoints',
    results,
  };
  return { $schema: 'https://json.schemastore.org/sarif-2.1.0.json', version: '2.1.0', runs: [run] };
}
