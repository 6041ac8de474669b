import type { Builder } from '../../../ir/builder.js';
import type { Expr } from '../../../ir/nodes.js';
import type { Reference } from '../../../runtime/bee/macros/ast.js';
import { splitBraces } from '../../../runtime/bee/macros/braces.js';
import { SYSTEM_CLASSES } from '../../../runtime/bee/scope/cells.js';
import { openQuoteAfter } from '../../../runtime/bee/macros/conditions.js';
import { canonical } from '../../../runtime/bee/values/names.js';
import { badName } from '../../../runtime/bee/problems.js';
import { parse } from '../../../runtime/bee/macros/reference.generated.js';
import { bee } from '../../bee.generated.js';
import type { Context } from './context.js';
import { type Applied, descriptorOf, lowerConversion, waits } from './conversions.js';
import { upperCaseClass } from '../diagnostics.js';
import { Skeleton, hasHoles, mayBeReference, parseReference, piecesOf } from '../syntax/skeleton.js';
import { type Input, type Typed, type Variable, asText, asValue, expanded, joinedText, variableOf } from './typed.js';

/** A text with its values expanded, which may then be stored. */
export function lowerText(at: Builder, text: string, context: Context): Expr {
  return expandAll(at, text, context, (literal) => context.mayStore(literal));
}

/** The same for a text that is only printed, compared or used as a name. */
export function lowerPassingText(at: Builder, text: string, context: Context): Expr {
  return expandAll(at, text, context, () => {});
}

/** What stands in braces, for which `mayBeReference` holds. `opening` is printed with it if it turns out to be none. */
export function lowerReference(at: Builder, inner: string, context: Context, opening = '{'): Typed {
  const skeleton = new Skeleton(inner);
  const reference = parseReference(skeleton.text);
  const { variable, assigned, conversion } = reference ?? {};
  noteUpperCase(at, variable?.className, context);
  if (conversion?.argument) context.mayStore(conversion.argument);
  const isComputed = [variable?.className, variable?.name, assigned, conversion?.name].some(hasHoles);
  if (reference && !isComputed && !hasHoles(variable?.element))
    return lowerKnownReference(at, reference, skeleton, context);

  if (
    reference &&
    !isComputed &&
    variable &&
    !reference.prefix &&
    assigned === null &&
    !conversion &&
    variable.name !== 'function'
  ) {
    const whole = variableOf(at, canonical({ ...variable, element: null })).expr;
    return {
      type: 'text',
      expr: at.call(
        bee.getElement,
        whole,
        lowerText(at, skeleton.restore(variable.element ?? ''), context),
        at.place(),
      ),
    };
  }
  const known = conversion
    ? descriptorOf(at, hasHoles(conversion.name) ? undefined : conversion.name, context)
    : undefined;
  // A bar that the parser could not place may name any conversion.
  context.needsMacros ||= !reference && skeleton.text.includes('|');
  const mayWait = conversion && waits(hasHoles(conversion.name) ? undefined : conversion.name, context);
  return {
    type: 'text',
    expr: at.call(
      mayWait ? bee.lookUpWaiting : bee.lookUp,
      lowerPassingText(at, inner, context),
      at.place(),
      opening,
      known,
    ),
  };
}

/** The variable that a command names. */
export function lowerTarget(at: Builder, text: string, context: Context): Variable {
  const skeleton = new Skeleton(text);
  const written = parse(skeleton.text, { startRule: 'Target' });
  noteUpperCase(at, written?.className, context);
  if (!written && !hasHoles(skeleton.text)) context.note(at, badName(text));
  if (
    !written ||
    hasHoles(written.className) ||
    hasHoles(written.name) ||
    (hasHoles(written.element) && written.name === 'function')
  ) {
    return {
      type: 'variable',
      expr: at.call(bee.parseName, lowerText(at, text, context), at.place(), text.includes('%{') || undefined),
    };
  }
  const name = canonical(written);
  context.mayStore(name.element ?? '');
  if (!hasHoles(name.element)) return variableOf(at, name);
  return {
    type: 'variable',
    expr: at.call(bee.ref, name.className, name.name, lowerText(at, skeleton.restore(name.element ?? ''), context)),
  };
}

/** The text of a `conv` attribute. */
export function appliedOf(at: Builder, text: string, isAbsolute: boolean, context: Context): Applied {
  const skeleton = isAbsolute ? undefined : new Skeleton(text);
  const lower = (part: string): Expr => {
    context.mayStore(part);
    return skeleton ? lowerText(at, skeleton.restore(part), context) : at.literal(part);
  };
  const [, name = '', written] = /^([^:]*)(?::([^]*))?$/.exec(skeleton?.text ?? text) ?? [];
  const isCondition = skeleton && name.toLowerCase() === 'if';
  const argument =
    written === undefined ? undefined : isCondition ? lowerKeepingQuotes(at, written, lower) : lower(written);
  return {
    name: hasHoles(name) ? undefined : name,
    argument,
    whole: () => at.concat([lower(name), ...(argument ? [':', argument] : [])]),
  };
}

/** As in any condition, what a value gives between quotes belongs to that string. */
function lowerKeepingQuotes(at: Builder, text: string, lower: (part: string) => Expr): Expr {
  let quote = '';
  const parts = piecesOf(text).map((piece) => {
    quote = openQuoteAfter(piece, quote);
    return quote && hasHoles(piece) ? at.call(bee.protectQuotes, lower(piece)) : lower(piece);
  });
  return hasHoles(text) ? joinedText(at, parts) : lower(text);
}

function lowerKnownReference(
  at: Builder,
  { prefix, variable, assigned, conversion }: Reference,
  skeleton: Skeleton,
  context: Context,
): Typed {
  let input: Input = variable
    ? variableOf(at, canonical(variable))
    : { type: 'text', expr: at.literal(assigned ?? '') };
  if (variable && assigned !== null) input = { type: 'variable', expr: at.call(bee.set, input.expr, assigned) };
  if (prefix === '@') input = { type: 'text', expr: variable ? at.call(bee.keyOf, input.expr) : at.literal('') };
  else if (!variable && (prefix === '#' || conversion))
    input = { type: 'value', expr: at.call(bee.temporary, input.expr) };
  if (!conversion && !prefix && input.type === 'variable') return { type: 'text', expr: expanded(at, input) };

  const written =
    conversion &&
    skeleton.restore(conversion.argument === null ? conversion.name : `${conversion.name}:${conversion.argument}`);
  const result = written ? lowerConversion(at, input, appliedOf(at, written, false, context), true, context) : input;
  if (prefix === '#') return { type: 'number', expr: at.call(bee.sizeOf, asValue(at, result)) };
  if (result.type === 'number' || result.type === 'boolean') return result;
  const text = asText(at, result);
  // Text that is all from the source has no braces left.
  const isPlain =
    !variable &&
    !hasHoles(skeleton.text) &&
    !(result.expr.kind === 'Call' && result.expr.callee.name.startsWith('convertByName'));
  return {
    type: 'text',
    expr: isPlain ? text : at.call(variable?.className === 'text' ? bee.expandEditable : bee.expand, text, at.place()),
  };
}

/** Commands and attributes may be written in capitals, and so an author may expect it of the system's classes. */
function noteUpperCase(at: Builder, className: string | null | undefined, context: Context): void {
  const lower = className && /^[A-Z]+$/.test(className) ? className.toLowerCase() : '';
  if (SYSTEM_CLASSES.has(lower) || lower === 'arg' || lower === 'this')
    context.note(at, upperCaseClass(className ?? ''));
}

function expandAll(at: Builder, text: string, context: Context, onLiteral: (literal: string) => void): Expr {
  const parts: (string | Expr)[] = [];
  const addLiteral = (literal: string): void => {
    const last = parts.at(-1);
    onLiteral(literal);
    if (typeof last === 'string') parts[parts.length - 1] = last + literal;
    else parts.push(literal);
  };
  const add = (written: string): void => {
    for (const part of splitBraces(written)) {
      if (typeof part === 'string') {
        addLiteral(part);
      } else if (mayBeReference(part.inner)) {
        parts.push(asText(at, lowerReference(at, part.inner, context)));
      } else {
        addLiteral('{');
        add(part.inner);
        addLiteral('}');
      }
    }
  };
  add(text);
  return joinedText(at, parts);
}
