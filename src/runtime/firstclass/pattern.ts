import { Fault } from '../problem.js';
import { badPattern } from '../ssi/problems.js';
import { parse } from './pattern.generated.js';

/** Three characters at least, so that `/` and `//` can be looked for. */
export function isPattern(key: string): boolean {
  return key.length > 2 && key.startsWith('/') && key.endsWith('/');
}

/** `source` is what stands between the slashes. */
export function translatePattern(source: string): RegExp {
  try {
    return new RegExp(parse(source, { startRule: 'Pattern' }));
  } catch (error) {
    const { expected, message } = error as { expected?: unknown; message: string };
    throw new Fault(badPattern(source, { message: expected ? 'a \\) has no \\(' : message, isValid: false }));
  }
}
