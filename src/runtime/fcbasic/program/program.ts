import { lowerAscii, upperAscii } from '../../../text/bytes.js';
import type { Template } from '../../core/files.js';
import type { PageContext } from '../../core/page.js';
import { Fault, quote } from '../../core/problem.js';
import { folderOf } from '../../../text/urls.js';
import { BasicError, EndOfProgram, asBasicError, failure, locate } from './errors.js';
import { launchesOf, machineOf, newMachine } from './machine.js';
import { finishLogs, flush } from '../platform/output.js';
import { noMain, untrappedError } from '../problems.js';

/**
 * Runs a program that never waits. `place` is where it starts.
 * @builtin acts writes throws
 */
export function runProgram(page: PageContext, start: Template, place: string): void {
  try {
    void start(page);
  } catch (error) {
    settle(page, error, place);
  } finally {
    void finish(page);
  }
}

/**
 * Runs a program that can wait, and then those that it has launched.
 * @builtin acts writes throws async
 */
export async function runWaitingProgram(page: PageContext, start: Template, place: string): Promise<void> {
  try {
    await start(page);
  } catch (error) {
    settle(page, error, place);
  } finally {
    await finish(page);
  }
  const launches = launchesOf(page);
  if (launches.isRunning) return;
  // Only the first program works through the queue, so that a long chain of them takes no memory.
  launches.isRunning = true;
  for (let next = launches.queue.shift(); next && page.status !== 500; next = launches.queue.shift()) {
    page.checkTime(place);
    Object.assign(machineOf(page), newMachine(), { startup: next.startup });
    page.frame = { path: next.path, depth: 0 };
    await page.world.files.template(next.path)(page);
  }
}

/**
 * Runs `name.bas` from the same folder when this program has ended, with variables of its own, and `startup` as its
 * `StartupString`. The file's name may also be in lower case, in upper
 * case or capitalised. With no such file it is error 53.
 * @builtin acts files throws
 * @signature RunApp(name As String, [startup As String])
 * @basis documented; that it waits for this program to end is ours
 */
export function runApp(page: PageContext, name: string, startup: string | undefined, place: string): void {
  const { files } = page.world;
  // Names came from servers that ignored case, and a build cannot list its files.
  const stems = [name, lowerAscii(name), upperAscii(name), upperAscii(name.charAt(0)) + lowerAscii(name.slice(1))];
  const paths = stems.flatMap((stem) =>
    ['bas', 'BAS', 'Bas'].map((end) => `${folderOf(page.frame.path)}${stem}.${end}`),
  );
  const path = /[/\\]/.test(name) ? undefined : paths.find((each) => files.find(each)?.kind === 'script');
  if (!path) throw failure(53, place, `There is no ${quote(`${name}.bas`)} beside this program.`);
  launchesOf(page).queue.push({ path, startup: startup ?? '' });
}

/**
 * What `End` throws.
 * @builtin state
 */
export function end(): EndOfProgram {
  return new EndOfProgram('The program has ended.');
}

/**
 * The body of a file that has no `Main`.
 * @builtin throws
 */
export function cannotStart(): void {
  throw new Fault(noMain('error'));
}

/**
 * The body of a program that has a compile error.
 * @builtin acts throws
 * @role fails
 */
export function refuse(page: PageContext, code: string, message: string, place: string): void {
  settle(page, new Fault({ severity: 'error', code, message }, place), place);
}

function settle(page: PageContext, thrown: unknown, start: string): void {
  const error = asBasicError(thrown, start);
  if (error instanceof EndOfProgram) return;
  if (error instanceof Fault) {
    const { path, place } = locate(error.place ?? page.place, page.frame.path);
    page.frame = { path, depth: 0 };
    throw new Fault(error.problem, place);
  }
  if (!(error instanceof BasicError)) throw error;
  page.status = 500;
  page.isRepeatable = false;
  page.addReport({ ...untrappedError(error), ...locate(error.place, page.frame.path) });
}

function finish(page: PageContext): Promise<unknown> | undefined {
  const closing = Array.from(machineOf(page).open).flatMap((resource) => resource.close() ?? []);
  finishLogs(page);
  flush(page);
  return closing.length > 0 ? Promise.all(closing) : undefined;
}
