// The lines that set variables: SetEnv, SetEnvIf and their kin.
import type { Mark } from '../../server/gate/rules.js';
import { readCondition, testsAddress } from './expressions.js';
import type { Line } from './parse.js';
import { needsAddress } from './problems.js';
import { type Reader, type Reading, regexOf } from './reading.js';

export const MARK_LINE = /^(setenvif|browsermatch)(nocase)?$|^setenvifexpr$/;

const markReader: Reader = (line, reading) => {
  const mark = readMark(line, reading);
  if (mark && testsAddress(line.args[0] ?? '')) reading.report(line, needsAddress(line.text));
  return mark ? { marks: [mark] } : 'it tests a host name, or has a pattern or an expression that cannot be read';
};

export const VARIABLE_READERS: Readonly<Record<string, Reader>> = {
  setenv: ({ args: [name, value = '', extra] }) =>
    name === undefined || extra !== undefined
      ? 'it needs a name and one value, in quotes if that has spaces'
      : { variables: { [name]: value } },
  unsetenv: ({ args }) => ({ variables: Object.fromEntries(args.map((name) => [name, null])) }),
  browsermatch: markReader,
  browsermatchnocase: markReader,
  setenvif: markReader,
  setenvifexpr: markReader,
  setenvifnocase: markReader,
};

/** The names that a line of `SetEnvIf` sets or unsets, as they were written. */
export function settingsOf({ name, args }: Line): readonly string[] {
  return args.slice(/^setenvif(nocase)?$/.test(name) ? 2 : 1);
}

/** Nothing, if it cannot be followed. */
export function readMark(line: Line, reading: Reading): Mark | undefined {
  const { name, args } = line;
  const names = settingsOf(line);
  if (name === 'setenvifexpr') {
    const when = readCondition(args[0] ?? '', line, reading);
    return when && { when, names };
  }
  const [attribute = '', source] = name.startsWith('browser') ? ['user-agent', ...args] : args;
  const pattern = regexOf(source, line, reading, name.endsWith('nocase'));
  if (!pattern || /^remote_host$/i.test(attribute)) return undefined;
  if (/^[\w-]+$/.test(attribute)) return { attribute: attribute.toLowerCase(), pattern, names };
  const from = regexOf(attribute, line, reading, true);
  return from && { from, pattern, names };
}
