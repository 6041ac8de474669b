// What the platform's commands share: their arguments, and how they tell a page of success or failure.

import { mark, plain } from '../../../text/marks.js';
import type { PageContext } from '../../core/page.js';
import { PortError, fromPort, toPort } from '../../ports/index.js';
import type { World } from '../../core/world.js';
import { meansFalse } from '../conversions/numbers.js';
import { commandFailed } from '../problems.js';
import { cellIn, systemClass } from '../scope/state.js';
import { Table, type Value, textOf } from '../values/table.js';
import { NO_SETTINGS, type PlatformSettings } from './settings.js';

/** Ends a command, and not its page. The message is byte text. */
export class Failure extends Error {}

export type Arguments = Readonly<Partial<Record<string, string>>>;

/** `pairs` are names and values, in turn. */
export function named(pairs: readonly Value[]): Arguments {
  const args = Object.create(null) as Record<string, string>;
  for (let index = 0; index < pairs.length; index += 2) args[pairs[index] as string] = textOf(pairs[index + 1] ?? '');
  return args;
}

/** The manual calls only blank and 0 false, and yet writes `display=false`. A `!` in front, if the page wrote it, negates. */
export function flag(text: string | undefined, fallback: boolean): boolean {
  if (text?.startsWith('!')) return flag(text.replace(/^!+/, ''), fallback) === (text.search(/[^!]|$/) % 2 === 0);
  return text === undefined ? fallback : text !== '' && !meansFalse(text);
}

/** Runs a command, and sets `status%name` to 0, or to 1 with the reason in `message%name`. */
export async function attempt(
  page: PageContext,
  name: string,
  place: string,
  work: () => Promise<void>,
): Promise<void> {
  page.place = place;
  page.isRepeatable = false;
  page.checkTime(place);
  try {
    await work();
    setStatus(page, name, 0);
  } catch (error) {
    const reason = reasonOf(page, error);
    setStatus(page, name, 1, reason);
    // A wrong password is no fault of the page.
    if (name !== 'login' || error instanceof PortError) page.report(commandFailed(name, reason), place);
  }
}

/** An engine's message may repeat a visitor's text, so all of it is data. Any other error is thrown on. */
export function reasonOf({ world }: PageContext, error: unknown): string {
  if (error instanceof Failure) return mark(error.message);
  if (error instanceof PortError) return mark(toByteText(world, error.message));
  throw error;
}

export function setStatus(page: PageContext, name: string, status: number, message = ''): void {
  setResult(page, name, Table.of(String(status)), 'status');
  setResult(page, name, Table.of(message), 'message');
}

export function setResult(page: PageContext, name: string, table: Table, className = 'result'): void {
  cellIn(systemClass(page, className), name).table = table;
}

export function settingsOf(world: World): PlatformSettings {
  return world.settings.platform ?? NO_SETTINGS;
}

export function portsOf({ ports }: World): NonNullable<World['ports']> {
  if (!ports) throw new PortError('denied', 'This host gives pages no database, mail or files.');
  return ports;
}

/** By the site's character set. */
export function toPortText({ settings }: World, bytes: string): string {
  return toPort(plain(bytes), settings.ports?.charset);
}

export function toByteText({ settings }: World, text: string): string {
  return fromPort(text, settings.ports?.charset);
}
