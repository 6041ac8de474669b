import picocolors from 'picocolors';
import type { DialectChoice } from '../project/files/detect.js';
import { printable } from '../text/words.js';

export { counted, printable } from '../text/words.js';

const { NO_COLOR, FORCE_COLOR = '0' } = process.env;

/** Messages go to standard error, so that is the stream that decides. */
export const colours = picocolors.createColors(!NO_COLOR && (process.stderr.isTTY || FORCE_COLOR !== '0'));

export function say(message: string): void {
  process.stderr.write(`${message}\n`);
}

export function sayDialect({ name, isDetected, reason }: DialectChoice): void {
  if (isDetected) say(colours.dim(`Dialect: ${name}, because ${printable(reason)}. Use --dialect to choose another.`));
}
