import type { Diagnostic } from '../server/api.js';
import type { Config } from './config/config.js';

/** Diagnostics as the config's `severities` ranks them. */
export function withSeverities(diagnostics: readonly Diagnostic[], { severities = {} }: Config): Diagnostic[] {
  return diagnostics.flatMap((diagnostic) => {
    const severity = severities[diagnostic.code] ?? diagnostic.severity;
    return severity === 'off' ? [] : [{ ...diagnostic, severity }];
  });
}
