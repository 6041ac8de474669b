import { plain } from '../../../text/marks.js';
import type { PageContext } from '../../core/page.js';
import { SYSTEM_CLASSES, cellOf, classOf, emptyClass } from './cells.js';
import { type Name, type Ref, ref } from '../values/names.js';
import { cutIntoRows, isInverse } from './matrix.js';
import { type Context, classesOf, stateOf, valuesOf } from './state.js';
import { type Value, asArray } from '../values/table.js';
import { mayChange, nameOf, set } from './variables.js';

/**
 * Makes `alias` another name for a variable, or for a class.
 * @builtin sets acts
 */
export function link(page: PageContext, alias: Ref, original: Ref): void {
  if (mayChange(page, nameOf(alias)) && mayChange(page, nameOf(original)))
    share(page, nameOf(alias), nameOf(original), stateOf(page).context);
}

/**
 * Links a name, or with none the whole context, to the page's. Outside a function it does nothing.
 * @builtin sets acts
 */
export function linkGlobal(page: PageContext, variable?: Ref): void {
  linkTo(page, stateOf(page).top, variable);
}

/**
 * The same, to the caller's.
 * @builtin sets acts
 */
export function linkParent(page: PageContext, variable?: Ref): void {
  const { context } = stateOf(page);
  linkTo(page, context.caller ?? context, variable);
}

/**
 * Turns an array with keys such as `qty_7` into a matrix, in which that element is `matrix%7:qty`.
 * @builtin sets acts
 */
export function group(
  page: PageContext,
  source: Value,
  delimiter: string,
  matrix: string,
  result: string,
  inverse: string,
): void {
  const [cut, matrixClass, resultClass] = [
    plain(delimiter) || '_',
    className(matrix, 'matrix'),
    className(result, 'result'),
  ];
  const elements = asArray(source).copy();
  if (!mayChange(page, ref(matrixClass, ''))) return;
  emptyClass(classOf(page, matrixClass));
  const { keys, fields } = cutIntoRows(elements, cut, isInverse(inverse), (row) => cellOf(page, ref(matrixClass, row)));
  set(page, ref(resultClass, 'keys'), keys);
  set(page, ref(resultClass, 'fields'), fields);
}

function className(written: string, fallback: string): string {
  return plain(written).replace(/%$/, '') || fallback;
}

function linkTo(page: PageContext, other: Context, variable: Ref | undefined): void {
  const { context } = stateOf(page);
  const name = variable === undefined ? undefined : nameOf(variable);
  if (context === other || name?.className === 'arg' || name?.className === 'this') return;
  if (name) share(page, name, name, other);
  else [context.values, context.classes, context.links] = [valuesOf(other), classesOf(other), new Map(other.links)];
}

function share(page: PageContext, alias: Name, original: Name, owner: Context): void {
  const { context } = stateOf(page);
  const { links } = context;
  if (links && !SYSTEM_CLASSES.has(alias.className))
    links.set(
      `${alias.className}%${alias.name}`,
      alias.name === '' ? classOf(page, original.className, owner) : cellOf(page, original, owner),
    );
  else if (alias.name !== '') classOf(page, alias.className).set(alias.name, cellOf(page, original, owner));
  else if (alias.className === 'value') context.values = classOf(page, original.className, owner);
  else classesOf(context).set(alias.className, classOf(page, original.className, owner));
}
