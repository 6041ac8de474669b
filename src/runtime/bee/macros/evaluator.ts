// What is left to run time: references and names whose text is not known until then.

import type { PageContext } from '../../core/page.js';
import type { Reference } from './ast.js';
import { mayHoldReference } from './braces.js';
import {
  type Conversion,
  type Input,
  applyOrWait,
  applyResolved,
  isName,
  resolveConversion,
} from '../conversions/convert.js';
import { expand, expandEditable, get } from './expansion.js';
import { reserveWork } from '../limits.js';
import { type Name, type Ref, canonical, ref } from '../values/names.js';
import { badName } from '../problems.js';
import { parse } from './reference.generated.js';
import { remembering } from '../values/remembered.js';
import { Table, sizeOf, textOf } from '../values/table.js';
import { keyOf, nameOf, set, valueOf } from '../scope/variables.js';

const parseReference = /* @__PURE__ */ remembering((text) => parse(text, { startRule: 'Reference' }));
const parseTarget = /* @__PURE__ */ remembering((text) => parse(text, { startRule: 'Target' }));

/**
 * Evaluates what stood in a pair of braces. Text that is not a reference comes back, with `opening` and `}` round it.
 * @builtin sets acts writes throws request
 */
export function lookUp(page: PageContext, text: string, place: string, opening: string, known?: Conversion): string {
  const reference = referenceIn(page, text, place);
  if (!reference) return `${opening}${text}}`;
  const input = startReference(page, reference);
  const { conversion } = reference;
  const { callee, key = '' } = conversion ? resolveConversion(page, conversion.name, known) : {};
  return finishReference(
    page,
    reference,
    callee ? applyResolved(page, input, callee, key, conversion?.argument ?? undefined, true) : input,
    place,
  );
}

/**
 * `lookUp`, where the reference's conversion may be `async`.
 * @builtin sets acts writes throws request async
 */
export async function lookUpOrWait(
  page: PageContext,
  text: string,
  place: string,
  opening: string,
  known?: Conversion,
): Promise<string> {
  const reference = referenceIn(page, text, place);
  if (!reference?.conversion) return lookUp(page, text, place, opening);
  const input = startReference(page, reference);
  const { callee, key } = resolveConversion(page, reference.conversion.name, known);
  const result = await applyOrWait(page, input, callee, key, reference.conversion.argument ?? undefined, true);
  return finishReference(page, reference, result, place);
}

/**
 * `{name:{key}}`. The evaluator is needed only if the key brings punctuation of its own.
 * @builtin sets acts writes throws request
 */
export function getElement(page: PageContext, variable: Ref, key: string, place: string): string {
  const { className, name } = nameOf(variable);
  return /[=|]/.test(key)
    ? lookUp(page, `${className}%${name}:${key}`, place, '{')
    : get(page, ref(className, name, key), place);
}

/**
 * The variable that a command names. Text that names none gets a warning, and a variable that nothing else can reach.
 * `needsName` keeps a blank value in `class%{name}` from naming the whole class.
 * @builtin acts
 */
export function parseName(page: PageContext, text: string, place: string, needsName: boolean = false): Name {
  page.place = place;
  reserveWork(page, text);
  const written = parseTarget(text);
  if (written && (written.name !== '' || !needsName)) return canonical(written);
  page.report(badName(text), place);
  return ref('', `#${page.reportCount}`);
}

export function referenceIn(page: PageContext, text: string, place: string): Reference | null {
  page.place = place;
  if (!mayHoldReference(`{${text.slice(0, 2)}`)) return null;
  reserveWork(page, text);
  return parseReference(text);
}

/** Makes a reference's assignment, and gives the input of its conversion. */
export function startReference(page: PageContext, { prefix, variable, assigned }: Reference): Input {
  const name = variable && canonical(variable);
  if (name && assigned !== null) set(page, name, assigned);
  if (prefix === '@') return name ? keyOf(page, name) : '';
  return name ?? Table.of(assigned ?? '');
}

export function finishReference(
  page: PageContext,
  { prefix, variable }: Reference,
  result: Input,
  place: string,
): string {
  const value = isName(result) ? valueOf(page, result) : result;
  return prefix === '#'
    ? String(sizeOf(value))
    : (variable?.className === 'text' ? expandEditable : expand)(page, textOf(value), place);
}
