// Apache has one format for the date variables of all files. As a variable, it becomes a parameter like any other.
import { Builder, literalText } from '../../../ir/builder.js';
import type { Builtin } from '../../../ir/builtin.js';
import type { Module, Node } from '../../../ir/nodes.js';
import { mapBodies, replaceExpressions, replaceStatements } from '../../../ir/walk.js';
import { apache } from '../../apache.generated.js';
import { plainSsi } from '../../plain-ssi.generated.js';
import { isCallOf } from './callees.js';

/** The group of variables that are settings. */
export const CONFIG = 'config';

const DATES: ReadonlyMap<string, Builtin> = new Map([
  ['date_gmt', plainSsi.gmtDate],
  ['date_local', plainSsi.localDate],
  ['last_modified', plainSsi.lastModified],
]);

export function isDateName(name: string): boolean {
  return DATES.has(name.toLowerCase());
}

/** Whether the node can put a value of the page's own in the place of a date. */
export function canHideDate(node: Node): boolean {
  if (node.kind !== 'Call' || !node.callee.effects.includes('sets')) return false;
  if (node.callee === apache.setDateFormat) return false;
  return node.reach?.some((place) => place.kind !== 'Variable' || isDateName(place.name)) ?? true;
}

export function withFormatAsVariable(module: Module): Module {
  const formatAt = (at: Builder): ReturnType<Builder['variable']> => at.variable('timefmt', CONFIG);
  return mapBodies(module, (body) => {
    const stored = replaceStatements(body, (node) => {
      const format = node.kind === 'Do' && isCallOf(node.value, apache.setDateFormat) && node.value.args[0];
      const at = new Builder(node.span);
      return format ? [at.set(formatAt(at), format)] : undefined;
    });
    return replaceExpressions(stored, (node) => {
      const date = isCallOf(node, apache.variable) && DATES.get(literalText(node.args[0] ?? node)?.toLowerCase() ?? '');
      const at = new Builder(node.span);
      return date ? at.call(date, at.get(formatAt(at))) : node;
    });
  });
}
