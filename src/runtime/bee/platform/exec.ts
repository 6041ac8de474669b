import { fromBytes, toBytes } from '../../../text/bytes.js';
import { mark, plain } from '../../../text/marks.js';
import type { PageContext } from '../../core/page.js';
import { Fault, quote } from '../../core/problem.js';
import { parseName } from '../macros/evaluator.js';
import { reservePieces, reserveText } from '../limits.js';
import { unknownProgram } from '../problems.js';
import { Table, type Value, asArray } from '../values/table.js';
import { set, valueOf } from '../scope/variables.js';
import { Failure, attempt, named, portsOf, setResult, settingsOf, toPortText } from './command.js';

/**
 * Runs a program that the config names. `args`, `istream` and `ostream` name arrays of arguments and of lines.
 * @builtin sets acts throws request async
 */
export function exec(page: PageContext, place: string, ...pairs: readonly Value[]): Promise<void> {
  const { exec: name = '', args, istream, ostream } = named(pairs);
  const { world } = page;
  const stub = new Map(Object.entries(settingsOf(world).exec ?? {})).get(name);
  if (!stub) throw new Fault(unknownProgram(name), place);
  const listOf = (variable: string | undefined): readonly string[] =>
    variable ? asArray(valueOf(page, parseName(page, variable, place))).values() : [];
  return attempt(page, 'exec', place, async () => {
    const option = listOf(args).find((argument) => argument.startsWith(mark('-')));
    if (option) throw new Failure(`${quote(plain(option))} is a visitor's text, and cannot be an option.`);
    const input = toBytes(
      listOf(istream)
        .map((line) => `${line}\n`)
        .join(''),
    );
    const { code, output } = await portsOf(world).runProgram(
      [...stub, ...listOf(args).map((argument) => toPortText(world, argument))],
      input,
      page.timeLeft(),
    );
    reserveText(page, output.length);
    const text = fromBytes(output);
    reservePieces(page, text, '\n');
    const lines = text.split(/\r?\n/);
    if (lines.at(-1) === '') lines.pop();
    if (ostream) set(page, parseName(page, ostream, place), Table.list(lines.map(mark)));
    setResult(page, 'exec', Table.from([['code', String(code)]]));
    if (code !== 0) throw new Failure(`The program ended with the code ${code}.`);
  });
}
