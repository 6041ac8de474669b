import picocolors from 'picocolors';
import type { DialectChoice } from '../project/files/detect.js';

const { NO_COLOR, FORCE_COLOR = '0' } = process.env;

/** Messages go to standard error, so that is the stream that decides. */
export const colours = picocolors.createColors(!NO_COLOR && (process.stderr.isTTY || FORCE_COLOR !== '0'));

export function say(message: string): void {
  process.stderr.write(`${message}\n`);
}

export function sayDialect({ name, isDetected, reason }: DialectChoice): void {
  if (isDetected) say(colours.dim(`Dialect: ${name}, because ${printable(reason)}. Use --dialect to choose another.`));
}

/** A site's text must not be able to drive the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (control) => (control === '\t' ? ' ' : '\uFFFD'));
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}
