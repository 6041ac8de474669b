import { toUnicode } from '../../../text/bytes.js';
import { plain } from '../../../text/marks.js';
import type { PageContext } from '../../core/page.js';
import { commandKey } from '../values/names.js';
import { toNumber } from '../values/numbers.js';
import { cellIn, stateOf, systemClass } from '../scope/state.js';
import { Table, trimSpace } from '../values/table.js';

/**
 * Runs ahead of each command of a file that uses the debugger: it sets `debug%file` and `debug%line`, and traces.
 * @builtin acts
 */
export function reach(page: PageContext, line: string): void {
  const { context } = stateOf(page);
  const file = page.frame.path.slice(1);
  cellIn(systemClass(page, 'debug'), 'file').table = Table.from([
    ['', file],
    ['name', file],
  ]);
  cellIn(systemClass(page, 'debug'), 'line').table = Table.from([
    ['', line],
    ['number', line],
  ]);
  if (toNumber(setting(page, 'trace', '') ?? '0') === 0) return;
  const only = setting(page, 'trace', 'function') ?? setting(page, 'trace', 'functions');
  // A blank list is the main program, whose name is blank too.
  if (only?.split(',').some((name) => commandKey(trimSpace(plain(name))) === context.functionName) !== false)
    logDebug(page, `[${file}:${line}]`);
}

/** The debug window is the host's log. */
export function logDebug(page: PageContext, text: string): void {
  if (toNumber(setting(page, 'active', '') ?? '1') === 0) return;
  page.isRepeatable = false;
  page.world.log(toUnicode(plain(text)).replace(/\p{Cc}/gu, ' '));
}

/** Whether `debug%function:time` asks for the running time of calls at this depth. */
export function isTimed(page: PageContext, depth: number): boolean {
  const deepest = setting(page, 'function', 'time');
  return deepest !== undefined && depth <= toNumber(deepest);
}

function setting(page: PageContext, name: string, key: string): string | undefined {
  return stateOf(page).system['debug']?.get(name)?.table?.get(key);
}
