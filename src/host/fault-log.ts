// It uses no Node API.
import type { Diagnostic } from '../server/api.js';

/** Picks out the faults that have not come before, so that each is logged once however many visitors meet it. */
export class SeenFaults {
  readonly #keys = new Set<string>();

  readonly isNew = ({ file, line, column, code, hint }: Diagnostic): boolean => {
    // Every limit has the same code, and its name is in the hint.
    const key = `${file}:${line}:${column}:${code === 'limit' ? hint : code}`;
    return !this.#keys.has(key) && Boolean(this.#keys.add(key));
  };

  clear(): void {
    this.#keys.clear();
  }
}

/** Writes each new fault to the console. */
export function faultLog(): (diagnostic: Diagnostic) => void {
  const { isNew } = new SeenFaults();
  return (diagnostic) => {
    const { file, line, column, code, message } = diagnostic;
    if (isNew(diagnostic))
      console.error(`${file}:${line}:${column}: ${code}: ${message}`.replace(/\p{Cc}/gu, '\uFFFD'));
  };
}
