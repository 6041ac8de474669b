import type { PageContext } from '../../core/page.js';
import { arrayOfItems } from '../values/array-cast.js';
import { evaluate, openQuoteAfter, protectQuotes } from '../macros/conditions.js';
import { reserveText } from '../limits.js';
import { isTrue } from '../values/operators.js';
import { cutAt, joinWith } from '../values/pieces.js';
import { type Value, textOf } from '../values/table.js';

/**
 * The input if `condition` holds, and otherwise the alternative. For an array, all the further arguments make up that.
 *
 * @builtin acts
 * @conversion raw
 * @name if
 * @basis documented; that a plain variable counts as text is inferred
 * @example ${=42|if:@value < 100,many} ${=250|if:@value < 100,many} => 42 many
 */
export function keepIf(
  page: PageContext,
  input: Value,
  condition: string = '',
  ...alternative: readonly string[]
): Value {
  const text = textOf(input);
  const isText = typeof input === 'string' || input.size === Number(input.get('') !== undefined);
  const [start = '', ...pieces] = cutAt(page, condition, '@value');
  let [filled, quote] = [start, openQuoteAfter(start, '')];
  for (const piece of pieces) {
    reserveText(page, filled.length + text.length);
    filled += (quote ? protectQuotes(text) : text) + piece;
    quote = openQuoteAfter(piece, quote);
  }
  if (isTrue(evaluate(page, filled, page.place))) return input;
  const items = alternative.map((item) => joinWith(page, cutAt(page, item, '@value'), text));
  return isText && (typeof input === 'string' || input.size > 0 || items.length < 2)
    ? (items[0] ?? '')
    : arrayOfItems(items);
}

/**
 * Whether the variable or the element is defined. A blank one is, and so is an array with no elements.
 *
 * @builtin pure
 * @conversion
 * @basis documented
 * @example <bee var=a:k value="">${a:k|isset}${a:j|isset}${a|isset} => 101
 */
export function isset(input: boolean): boolean {
  return input;
}
