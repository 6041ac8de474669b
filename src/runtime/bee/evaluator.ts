// What is left to run time: references and names whose text is not known until then.

import type { PageContext } from '../page.js';
import type { Reference } from './ast.js';
import { type Conversion, type Input, applyResolved, isName, resolveConversion } from './convert.js';
import { type Name, type Ref, canonical, ref } from './names.js';
import { badName } from './problems.js';
import { parse } from './reference.generated.js';
import { Table, type Value, sizeOf, textOf } from './table.js';
import { expand, get, keyOf, nameOf, set, valueOf } from './variables.js';

/**
 * Evaluates what stood in a pair of braces. Text that is not a reference comes back, with `opening` and `}` round it.
 * @builtin acts throws request
 */
export function lookUp(page: PageContext, text: string, place: string, opening: string, known?: Conversion): string {
  const reference = parse(text, { startRule: 'Reference' });
  if (!reference) return `${opening}${text}}`;
  page.place = place;
  return expand(page, evaluate(page, reference, known), place);
}

/**
 * `{name:{key}}`. The evaluator is needed only if the key brings punctuation of its own.
 * @builtin acts request
 */
export function getElement(page: PageContext, variable: Ref, key: string, place: string): string {
  const { className, name } = nameOf(variable);
  return /[=|]/.test(key)
    ? lookUp(page, `${className}%${name}:${key}`, place, '{')
    : get(page, ref(className, name, key), place);
}

/**
 * The variable that a command names. Text that names none gets a warning, and a variable that nothing else can reach.
 * @builtin acts
 */
export function parseName(page: PageContext, text: string, place: string): Name {
  const written = parse(text, { startRule: 'Target' });
  page.place = place;
  if (written) return canonical(written);
  page.report(badName(text), place);
  return ref('', `#${page.reports.length}`);
}

function evaluate(
  page: PageContext,
  { prefix, variable, assigned, conversion }: Reference,
  known: Conversion | undefined,
): string {
  const name = variable && canonical(variable);
  if (name && assigned !== null) set(page, name, assigned);
  let input: Input = name ?? Table.of(assigned ?? '');
  if (prefix === '@') input = name ? keyOf(page, name) : '';
  let value: Value;
  if (conversion) {
    const { callee, key } = resolveConversion(page, conversion.name, known);
    value = applyResolved(page, input, callee, key, conversion.argument ?? undefined, true);
  } else {
    value = isName(input) ? valueOf(page, input) : input;
  }
  return prefix === '#' ? String(sizeOf(value)) : textOf(value);
}
