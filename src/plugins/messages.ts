import type { Diagnostic } from '../server/api.js';

/** One line for another tool's log. A site's text must not be able to drive the terminal. */
export function describe({ file, line, column, severity, code, message, hint }: Diagnostic): string {
  const text = `${file}:${line}:${column}: ${severity}[${code}]: ${message}${hint ? ` ${hint}` : ''}`;
  return text.replace(/\p{Cc}/gu, '\uFFFD');
}
