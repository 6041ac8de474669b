import { plain } from '../../../text/marks.js';
import { arrayOfItems } from '../values/array-cast.js';
import { type Budget, reserveElements } from '../limits.js';
import { comparable, compareComparables, toInteger } from '../values/numbers.js';
import { Table, nextInteger } from '../values/table.js';

/**
 * The number of elements.
 *
 * @builtin state
 * @conversion
 * @basis our extension
 * @example <bee var=a value="(array)x,y">${a|count} => 2
 */
export function count(input: Table): number {
  return input.size;
}

/**
 * Whether some element equals `value`. Two numbers are compared as numbers.
 *
 * @builtin state
 * @conversion
 * @basis documented; the comparison is inferred from PHP
 * @example <bee var=a value="(array)tea,1">${a|inarray:1.0}${a|inarray:te} => 10
 */
export function inArray(input: Table, value: string = ''): boolean {
  return positionOf(input, value) >= 0;
}

/**
 * Exchanges keys and values. A value that repeats gets its last key.
 *
 * @builtin state
 * @conversion
 * @basis documented
 * @example <bee var=a value="(array)a=>x,b=>y,c=>x" conv=inverse>${a|list} => 'x'=>'c','y'=>'b'
 */
export function inverse(input: Table): Table {
  return Table.from(input.entries().map(([key, value]) => [value, key]));
}

/**
 * The keys, numbered from 0.
 *
 * @builtin state
 * @conversion
 * @name key
 * @alias keys
 * @basis documented
 * @example <bee var=a value="(array)b=>1,a=>2" conv=key>${a|list} => '0'=>'b','1'=>'a'
 */
export function keys(input: Table): Table {
  return Table.list(input.keys());
}

/**
 * The key of the element at `position`, or of the first.
 *
 * @builtin state
 * @role picks
 * @conversion
 * @name keyof
 * @basis documented
 * @example <bee var=a value="(array)b=>1,a=>2">${a|keyof}${a|keyof:1} => ba
 */
export function keyAt(input: Table, position: string = ''): string {
  return input.keyAt(toInteger(position)) ?? '';
}

/**
 * Appends the items, written as for `(array)`, or those of `(var)name`. They replace elements with the same key. Integer keys are numbered again.
 *
 * @builtin state
 * @conversion
 * @basis documented
 * @example <bee var=a value="(array)k=>1,7=>x" conv="merge:k=>2,y">${a|list} => 'k'=>'2','0'=>'x','1'=>'y'
 */
export function merge(input: Table, ...items: readonly string[]): Table {
  return mergeArray(input, arrayOfItems(items));
}

/**
 * `merge:(var)other`.
 * @builtin state
 */
export function mergeArray(input: Table, other: Table): Table {
  return Table.renumbered([...input.entries(), ...other.entries()]);
}

/**
 * `count` numbers, or one, that are not keys of the input.
 *
 * @builtin state throws
 * @conversion
 * @alias newkeys
 * @basis documented; which numbers is inferred
 * @example <bee var=a value="(array)4=>x,k=>y" conv=newkey:2>${a|list:(@value),()} => 5,6
 */
export function newKey(page: Budget, input: Table, count: string = ''): Table {
  return unusedNumbers(page, input.keys(), count);
}

/**
 * `count` numbers, or one, that are not values of the input.
 *
 * @builtin state throws
 * @conversion
 * @alias newvalue
 * @alias newvalues
 * @basis documented; which numbers is inferred
 * @example <bee var=a value="(array)7,x" conv=newval>${a:0} => 8
 */
export function newVal(page: Budget, input: Table, count: string = ''): Table {
  return unusedNumbers(page, input.values(), count);
}

/**
 * The input without the elements `tag` and `this`, which the system adds to a function's arguments.
 *
 * @builtin state
 * @conversion
 * @basis documented; which they are is inferred
 * @example <beefunction f><bee var=a value="(var)arg%function" conv=nosysargs>${a|list}</beefunction><beef n=1> => 'n'=>'1'
 */
export function noSysArgs(input: Table): Table {
  return Table.from(input.entries().filter(([key]) => !['tag', 'this'].includes(plain(key))));
}

/**
 * Removes the last element, and gives its value.
 *
 * @builtin acts
 * @conversion alters
 * @basis documented
 * @example <bee var=a value="(array)x,y">${a|pop} ${#a} => y 1
 */
export function pop(input: Table): string {
  const value = input.values().at(-1) ?? '';
  input.delete(input.keyAt(input.size - 1) ?? '');
  return value;
}

/**
 * Adds `value` as the last element, and gives the longer array.
 *
 * @builtin acts
 * @conversion alters
 * @basis documented
 * @example <bee var=a value="(array)x"><bee var=a conv="push:y,z">${a|list} => '0'=>'x','1'=>'y,z'
 */
export function push(input: Table, value: string = ''): Table {
  input.push(value);
  return input;
}

/**
 * The key of the first element that equals `value`, or else `fallback`.
 *
 * @builtin state
 * @conversion
 * @basis documented
 * @example <bee var=a value="(array)no=>Oslo">${a|search:Oslo} ${a|search:Bern,none} => no none
 */
export function search(input: Table, value: string = '', fallback: string = ''): string {
  return input.keyAt(positionOf(input, value)) ?? fallback;
}

/**
 * The input's values under the given keys, or the values of `(var)name`, in order. Values that are left over go to the default element.
 *
 * @builtin state
 * @conversion
 * @basis documented
 * @example <bee var=a value="(array)1,2,3" conv=setkeys:k>${a|list} => 'k'=>'1',''=>'3'
 */
export function setKeys(input: Table, ...keys: readonly string[]): Table {
  return setKeysFromArray(input, arrayOfItems(keys));
}

/**
 * `setkeys:(var)keys`.
 * @builtin state
 */
export function setKeysFromArray(input: Table, keys: Table): Table {
  const given = keys.values();
  return Table.from(input.values().map((value, position) => [given[position] ?? '', value]));
}

/**
 * The input with `value` in each element.
 *
 * @builtin state
 * @conversion
 * @basis documented
 * @example <bee var=a value="(array)k=>1,j=>2" conv=setvalue:off>${a|list} => 'k'=>'off','j'=>'off'
 */
export function setValue(input: Table, value: string = ''): Table {
  return Table.from(input.keys().map((key) => [key, value]));
}

/**
 * Removes the first element, and gives its value. Integer keys are numbered again.
 *
 * @builtin acts
 * @conversion alters
 * @basis documented; the numbering is inferred from PHP
 * @example <bee var=a value="(array)x,y">${a|shift} ${a|list} => x '0'=>'y'
 */
export function shift(input: Table): string {
  return input.shift() ?? '';
}

/**
 * `length` elements from position `offset`. A negative number counts from the end. Integer keys are numbered again.
 *
 * @builtin state
 * @role picks
 * @conversion
 * @basis documented; a negative offset and the numbering are inferred from PHP
 * @example <bee var=a value="(array)w,x,y,z" conv="slice:1,-1">${a|list} => '0'=>'x','1'=>'y'
 */
export function slice(input: Table, offset: string = '', length: string = ''): Table {
  return Table.renumbered(
    input
      .entries()
      .slice(toInteger(offset))
      .slice(0, length === '' ? undefined : toInteger(length)),
  );
}

/**
 * The input without the elements whose value an earlier one has.
 *
 * @builtin state
 * @conversion
 * @basis our extension
 * @example <bee var=a value="(array)x,x,y" conv=unique>${a|list} => '0'=>'x','2'=>'y'
 */
export function unique(input: Table): Table {
  const seen = new Set<string>();
  return Table.from(input.entries().filter(([, value]) => !seen.has(plain(value)) && seen.add(plain(value))));
}

/**
 * Adds `value` as the first element, and gives the longer array. Integer keys are numbered again.
 *
 * @builtin acts
 * @conversion alters
 * @basis our extension
 * @example <bee var=a value="(array)x"><bee var=a conv=unshift:w>${a|list} => '0'=>'w','1'=>'x'
 */
export function unshift(input: Table, value: string = ''): Table {
  return input.replaceWith(Table.renumbered([['0', value], ...input.entries()]));
}

/**
 * The value of the element at `position`, or of the first. Unlike `:#`, it adds no element.
 *
 * @builtin state
 * @role picks
 * @conversion
 * @name valueof
 * @basis our extension
 * @example <bee var=a value="(array)b=>1,a=>2">${a|valueof:1}${a|valueof:5} ${#a} => 2 2
 */
export function valueAt(input: Table, position: string = ''): string {
  return input.values()[toInteger(position)] ?? '';
}

/**
 * The values, numbered from 0.
 *
 * @builtin state
 * @conversion
 * @basis our extension
 * @example <bee var=a value="(array)b=>1,a=>2" conv=values>${a|list} => '0'=>'1','1'=>'2'
 */
export function values(input: Table): Table {
  return Table.list(input.values());
}

function positionOf(input: Table, value: string): number {
  const wanted = comparable(value);
  return input.values().findIndex((each) => compareComparables(comparable(each), wanted) === 0);
}

function unusedNumbers(page: Budget, taken: readonly string[], count: string): Table {
  const [first, length] = [nextInteger(taken), count === '' ? 1 : Math.max(0, toInteger(count))];
  reserveElements(page, length);
  return Table.list(Array.from({ length }, (_, index) => String(first + index)));
}
