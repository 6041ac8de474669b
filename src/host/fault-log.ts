import type { Diagnostic } from '../server/api.js';

/** Writes each fault to the console, once for its place. It uses no Node API. */
export function faultLog(): (diagnostic: Diagnostic) => void {
  const logged = new Set<string>();
  return ({ file, line, column, code, message }) => {
    const place = `${file}:${line}:${column}: ${code}`;
    if (!logged.has(place)) console.error(`${place}: ${message}`.replace(/\p{Cc}/gu, '\uFFFD'));
    logged.add(place);
  };
}
