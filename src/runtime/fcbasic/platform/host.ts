import { lowerAscii } from '../../../text/bytes.js';
import type { PageContext } from '../../core/page.js';
import { percentDecode } from '../../../text/urls.js';
import type { Visit } from '../../core/visit.js';
import { ANSWERS, BUTTONS, LAUNCHES } from '../constants.js';
import { failure } from '../program/errors.js';
import { inward, legible } from './grants.js';
import { machineOf } from '../program/machine.js';
import { announce, flush } from './output.js';

const MAX_MESSAGE = 509;

/** The last of each list is the answer when nobody can give one. */
const CHOICES: ReadonlyMap<number, readonly (keyof typeof ANSWERS)[]> = new Map([
  [BUTTONS.fcOKOnly, ['fcOK']],
  [BUTTONS.fcOKCancel, ['fcOK', 'fcCancel']],
  [BUTTONS.fcYesNoCancel, ['fcYes', 'fcNo', 'fcCancel']],
  [BUTTONS.fcYesNo, ['fcYes', 'fcNo']],
]);

const queryOf = ({ query }: Visit): string | undefined => query;
const userOf = ({ user }: Visit): string | undefined => user;

/**
 * The command's arguments, joined by spaces; on the web, the decoded query string; or what `RunApp` gave.
 * @builtin request
 * @signature StartupString As String
 * @basis the name is documented; the sources are ours
 */
export function startupString(page: PageContext): string {
  return (
    machineOf(page).startup ??
    page.world.ports?.terminal?.arguments ??
    percentDecode((page.ask(queryOf) ?? '').replaceAll('+', ' '))
  );
}

/**
 * In a terminal, the system's user. On the web, the visitor whom the host has authenticated, or else `""`.
 * @builtin request
 * @signature FCUserID As String
 * @signature FCUserName As String
 * @basis the names are documented; the sources are ours
 */
export function userName(page: PageContext): string {
  return page.world.ports?.terminal?.user ?? page.ask(userOf) ?? '';
}

/**
 * `FCAppLaunched` under `RunApp`, and otherwise `FCUserLaunched`.
 * @builtin state
 * @signature FCAppLaunchMethod As Long
 * @basis the name is documented
 * @example FCAppLaunchMethod = FCUserLaunched => -1
 */
export function launchMethod(page: PageContext): number {
  return machineOf(page).startup === undefined ? LAUNCHES.FCUserLaunched : LAUNCHES.FCAppLaunched;
}

/**
 * Shows up to 509 characters. A [form program](forms.md) waits for the user's answer. Any other writes them to standard
 * error or the log, and asks if a person is at the terminal. Otherwise the answer is OK if that is the only button, else Cancel, else No.
 * @builtin acts throws
 * @signature MsgBox(text As String, [buttons As Long], [title As String])
 * @basis documented; where it shows is ours
 */
export function msgBox(
  page: PageContext,
  text: string,
  buttons: number | undefined,
  title: string | undefined,
  place: string,
): void {
  const choices = CHOICES.get(buttons ?? BUTTONS.fcOKOnly);
  if (!choices) throw failure(5, place, `The buttons are ${Object.keys(BUTTONS).join(', ')}.`);
  const machine = machineOf(page);
  if (machine.dialogue) {
    machine.answer = machine.dialogue.ask({ title: title ?? '', text: text.slice(0, MAX_MESSAGE), choices }, place);
    return;
  }
  announce(page, `${title ? `${title}: ` : ''}${text.slice(0, MAX_MESSAGE)}`);
  const words = choices.map((choice) => choice.slice('fc'.length));
  let choice: keyof typeof ANSWERS | undefined;
  while (!choice) {
    const typed = page.world.ports?.terminal?.ask(`[${words.join(' / ')}] `)?.trim();
    if (typed === undefined || choices.length === 1) choice = choices.at(-1);
    else if (typed !== '') choice = choices[words.findIndex((word) => lowerAscii(word).startsWith(lowerAscii(typed)))];
  }
  machine.answer = ANSWERS[choice];
}

/**
 * The answer to the latest `MsgBox`: `fcOK`, `fcCancel`, `fcYes` or `fcNo`.
 * @builtin state
 * @signature MsgBoxResponse As Long
 * @basis the function is documented; its spelling is inferred
 */
export function msgBoxResponse(page: PageContext): number {
  return machineOf(page).answer;
}

/**
 * Rings the terminal's bell. On the web, or where standard error is not a terminal, there is nothing to ring.
 * @builtin acts
 * @signature Beep
 * @signature PlaySound(resource As Long)
 * @basis documented; the bell is ours
 */
export function beep(page: PageContext, _resource?: number): void {
  flush(page);
  page.world.ports?.terminal?.beep();
}

/**
 * Hands one line of administration script to the host's `batchAdmin` hook. With no hook it is error 445. As a function,
 * it gives the hook's answer, cut to `bufferSize` bytes.
 * @builtin acts throws async
 * @signature BatchAdmin(command As String, [bufferSize As Long]) As String
 * @basis documented; the hook and the result are ours
 */
export async function batchAdmin(
  page: PageContext,
  command: string,
  bufferSize: number | undefined,
  place: string,
): Promise<string> {
  const hook = page.world.ports?.batchAdmin;
  page.isRepeatable = false;
  if (!hook) throw failure(445, place, 'BatchAdmin needs the host to supply a "batchAdmin" hook.');
  if (/[\r\n]/.test(command) || (bufferSize ?? 0) < 0)
    throw failure(5, place, 'A command is one line, and a size is not negative.');
  return inward(page, (await hook(legible(page, command))) ?? '').slice(0, bufferSize);
}
