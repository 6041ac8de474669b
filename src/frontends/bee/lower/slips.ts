// What authors write in a conversion that is good BEE, and does something other than they think.

import type { Builder } from '../../../ir/builder.js';
import { commandKey } from '../../../runtime/bee/values/names.js';
import { CONVERSIONS } from '../built-ins.js';
import { chainedConversion, vanishingCount } from '../diagnostics.js';
import { type Skeleton, piecesOf } from '../syntax/skeleton.js';
import type { Context } from './context.js';

const TAKES_PATTERN = /^(foundre|match|replacere)$/;
const LAST_CONVERSION = /\|(\w+)(:[^|]*)?$/;

/** `conversion` is a part of the skeleton's text. In braces it is its end, and otherwise all of it. */
export function noteSlips(at: Builder, skeleton: Skeleton, conversion: string, context: Context): void {
  const isPattern = TAKES_PATTERN.test(commandKey(conversion.replace(/:.*/s, '')));
  const count = piecesOf(conversion).find((piece) => /^\d+$/.test(skeleton.innerOf(piece) ?? ''));
  if (isPattern && count) context.note(at, vanishingCount(skeleton.restore(count)));

  const [last = '', name = ''] = LAST_CONVERSION.exec(conversion) ?? [];
  // In a pattern a bar is a choice, and many conversions are named by ordinary words.
  if (!CONVERSIONS.has(commandKey(name)) || (isPattern && commandKey(name) !== 'htmldisp')) return;
  const first = skeleton.restore(skeleton.text.slice(0, -last.length));
  const inner = conversion === skeleton.text ? `name|${first}` : first;
  context.note(at, chainedConversion(name, `{={${inner}}${skeleton.restore(last)}}`));
}
