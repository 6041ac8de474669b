import { lowerAscii } from '../../../text/bytes.js';
import { plain } from '../../../text/marks.js';
import type { PageContext } from '../../core/page.js';
import { comparable, compareComparables, toNumber } from '../values/numbers.js';
import { Table, trimSpace } from '../values/table.js';

/**
 * The elements in reverse order, each with its key.
 *
 * @builtin state
 * @conversion
 * @basis documented
 * @example <bee var=a value="(array)x,y" conv=reverse>${a|list} => '1'=>'y','0'=>'x'
 */
export function reverse(input: Table): Table {
  return Table.from(input.entries().reverse());
}

/**
 * The elements in random order. With `key` or `keys` only the keys move, and with `value` or `values` only the values.
 * With `all` or `both`, each moves on its own.
 *
 * @builtin acts
 * @role draws
 * @conversion
 * @basis documented; what no argument does is inferred
 * @example <bee var=a value="(array)a=>1,b=>2,c=>3" conv=shuffle:keys>${a|list:(@value)()} => 123
 */
export function shuffle(page: PageContext, input: Table, what: string = ''): Table {
  const word = optionOf(what);
  const [movesKeys, movesValues] = [/^(keys?|all|both)$/.test(word), /^(values?|all|both)$/.test(word)];
  if (!movesKeys && !movesValues) return Table.from(shuffled(page, input.entries()));
  const values = movesValues ? shuffled(page, input.values()) : input.values();
  return Table.from(
    (movesKeys ? shuffled(page, input.keys()) : input.keys()).map((key, position) => [key, values[position] ?? '']),
  );
}

/**
 * Sorts by value, keeping the keys. The options are `key` (by key), `valueonly` (number the result from 0), `reverse` or
 * `rev`, and `numeric` or `string`. With neither of the last two, only two numbers are compared as numbers.
 *
 * @builtin state
 * @role picks
 * @conversion
 * @basis documented; the default comparison, and that ties keep their order, are inferred
 * @example <bee var=a value="(array)9,10,8" conv="sort:valueonly,rev">${a|list:(@value),()} => 10,9,8
 */
export function sort(input: Table, ...options: readonly string[]): Table {
  const has = (word: string): boolean => options.some((option) => optionOf(option) === word);
  const side = has('key') && !has('valueonly') ? 0 : 1;
  const direction = has('reverse') || has('rev') ? -1 : 1;
  let read = comparable;
  if (has('string')) read = (text) => ({ bytes: plain(text), number: undefined });
  if (has('numeric')) read = (text) => ({ bytes: '', number: toNumber(text) });
  const sorted = input
    .entries()
    .map((entry) => ({ entry, rank: read(entry[side]) }))
    .sort((left, right) => direction * compareComparables(left.rank, right.rank))
    .map(({ entry }) => entry);
  return has('valueonly') ? Table.list(sorted.map(([, value]) => value)) : Table.from(sorted);
}

function optionOf(text: string): string {
  return lowerAscii(trimSpace(plain(text)));
}

function shuffled<Item>(page: PageContext, items: readonly Item[]): Item[] {
  return items
    .map((item) => ({ item, rank: page.random() }))
    .sort((left, right) => left.rank - right.rank)
    .map(({ item }) => item);
}
