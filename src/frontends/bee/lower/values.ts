import type { Builder } from '../../../ir/builder.js';
import type { Expr, Place } from '../../../ir/nodes.js';
import type { Reference, WrittenName } from '../../../runtime/bee/macros/ast.js';
import { splitBraces } from '../../../runtime/bee/macros/braces.js';
import { openQuoteAfter } from '../../../runtime/bee/macros/conditions.js';
import { parse } from '../../../runtime/bee/macros/reference.generated.js';
import { badName } from '../../../runtime/bee/problems.js';
import { SYSTEM_CLASSES } from '../../../runtime/bee/scope/cells.js';
import { canonical, commandKey } from '../../../runtime/bee/values/names.js';
import { bee } from '../../bee.generated.js';
import { upperCaseClass } from '../diagnostics.js';
import { Skeleton, hasHoles, mayBeReference, parseReference, piecesOf } from '../syntax/skeleton.js';
import type { Context } from './context.js';
import { type Applied, calledBy, lowerConversion } from './conversions.js';
import { Holes } from './holes.js';
import { noteSlips } from './slips.js';
import { type Input, asText, asValue, groupOf, isPlace, isScalar, variableOf } from './typed.js';

/** Lowers a part of a skeleton's text. */
type LowerPart = (part: string) => Expr;

/** A text with its values expanded. */
export function lowerText(at: Builder, text: string, context: Context): Expr {
  const parts: (string | Expr)[] = [];
  const addLiteral = (literal: string): void => {
    const last = parts.at(-1);
    if (typeof last === 'string') parts[parts.length - 1] = last + literal;
    else parts.push(literal);
  };
  const add = (written: string): void => {
    for (const part of splitBraces(written)) {
      if (typeof part === 'string') {
        addLiteral(part);
      } else if (mayBeReference(part.inner)) {
        parts.push(lowerReference(at, part.inner, context));
      } else {
        addLiteral('{');
        add(part.inner);
        addLiteral('}');
      }
    }
  };
  add(text);
  return at.concat(parts);
}

/** The text that braces give, for whose inside `mayBeReference` holds. A naked value is one with `$` before it. */
export function lowerReference(at: Builder, inner: string, context: Context, isNaked = false): Expr {
  const skeleton = new Skeleton(inner);
  const reference = parseReference(skeleton.text);
  const { variable, assigned, conversion } = reference ?? {};
  noteUpperCase(at, variable?.className, context);
  if (conversion) noteSlips(at, skeleton, [conversion.name, conversion.argument ?? []].flat().join(':'), context);
  const named = [variable?.className, variable?.name, variable?.element, assigned, conversion?.name];
  if (reference && !named.some(hasHoles)) {
    const lower: LowerPart = (part) => lowerText(at, skeleton.restore(part), context);
    const place = variable ? variableOf(at, canonical(variable)) : undefined;
    const applied = conversion
      ? (withCast(at, conversion, skeleton, context) ?? appliedIn(at, conversion, lower, true))
      : undefined;
    return meaningOf(at, reference, { place, assigned: at.literal(assigned ?? ''), applied }, context);
  }

  const holes = holesOf(at, skeleton, context);
  const place = variable ? expectedPlace(at, variable, holes) : undefined;
  const isExpected = reference && (place || !variable) && !hasHoles(conversion?.name);
  const parts = isExpected && {
    place,
    assigned: holes.textOf(assigned ?? '', 'assigned'),
    applied: conversion
      ? ((hasHoles(conversion.argument) ? undefined : withCast(at, conversion, skeleton, context)) ??
        appliedIn(at, conversion, (part) => holes.textOf(part, 'argument'), false))
      : undefined,
  };
  const expected = parts ? meaningOf(at, reference, parts, context) : undefined;
  const calls = conversion ? calledBy(at, holes.textOf(conversion.name, 'any'), context) : undefined;
  return holes.evaluate(isNaked ? 'naked' : 'reference', expected, calls);
}

/** The variable that a command names. */
export function lowerTarget(at: Builder, text: string, context: Context): Place {
  const skeleton = new Skeleton(text);
  const written = parse(skeleton.text, { startRule: 'Target' });
  noteUpperCase(at, written?.className, context);
  if (!written && !hasHoles(skeleton.text)) context.note(at, badName(text));
  const isNamed =
    written &&
    !hasHoles(written.className) &&
    !hasHoles(written.name) &&
    !(hasHoles(written.element) && written.name === 'function');
  if (!isNamed) {
    const holes = holesOf(at, skeleton, context);
    return holes.evaluate('name', written ? expectedPlace(at, written, holes) : undefined);
  }
  const { className, name, element } = canonical(written);
  const key = element === undefined ? element : lowerText(at, skeleton.restore(element), context);
  return at.variable(name, groupOf(className), key);
}

/** The text of a `conv` attribute. */
export function appliedOf(at: Builder, text: string, isAbsolute: boolean, context: Context): Applied {
  const skeleton = isAbsolute ? undefined : new Skeleton(text);
  const lower: LowerPart = (part) => (skeleton ? lowerText(at, skeleton.restore(part), context) : at.literal(part));
  const [, name = '', argument = null] = /^([^:]*)(?::([^]*))?$/.exec(skeleton?.text ?? text) ?? [];
  if (skeleton) noteSlips(at, skeleton, skeleton.text, context);
  return (
    (skeleton && withCast(at, { name, argument }, skeleton, context)) ??
    appliedIn(at, { name, argument }, lower, !isAbsolute)
  );
}

export function holesOf(at: Builder, skeleton: Skeleton, context: Context): Holes {
  return new Holes(at, skeleton, (inner) =>
    mayBeReference(inner) ? lowerReference(at, inner, context) : lowerText(at, `{${inner}}`, context),
  );
}

/** `merge` and `setkeys` take an array, which may be written with a cast. Nothing, if there is none. */
function withCast(
  at: Builder,
  { name, argument }: NonNullable<Reference['conversion']>,
  skeleton: Skeleton,
  context: Context,
): Applied | undefined {
  const [, cast, rest = ''] = /^\((var|array)\)([^]*)$/i.exec(argument ?? '') ?? [];
  const key = commandKey(name);
  if (!cast || !(key === 'merge' || key === 'setkeys') || context.overrides.conversions.has(key)) return undefined;
  const text = skeleton.restore(rest);
  if (cast.toLowerCase() === 'array') return { name: at.literal(name), argument: lowerText(at, text, context) };
  const other = {
    builtin: key === 'merge' ? bee.mergeArray : bee.setKeysFromArray,
    array: lowerTarget(at, text, context),
  };
  return { name: at.literal(name), argument: undefined, other };
}

function appliedIn(
  at: Builder,
  { name, argument }: NonNullable<Reference['conversion']>,
  lower: LowerPart,
  keepsQuotes: boolean,
): Applied {
  const isCondition = keepsQuotes && name.toLowerCase() === 'if' && hasHoles(argument);
  const lowerArgument = isCondition ? (text: string): Expr => lowerKeepingQuotes(at, text, lower) : lower;
  return { name: lower(name), argument: argument === null ? undefined : lowerArgument(argument) };
}

/** As in any condition, what a value gives between quotes belongs to that string. */
function lowerKeepingQuotes(at: Builder, text: string, lower: LowerPart): Expr {
  let quote = '';
  const parts = piecesOf(text).map((piece) => {
    quote = openQuoteAfter(piece, quote);
    return quote && hasHoles(piece) ? at.call(bee.protectQuotes, lower(piece)) : lower(piece);
  });
  return at.concat(parts);
}

/** Nothing, if the class is computed, or has rules of its own for names. */
function expectedPlace(at: Builder, written: WrittenName, holes: Holes): Place | undefined {
  const isComputed = hasHoles(written.name);
  const { className, name, element } = canonical(isComputed ? { ...written, name: '' } : written);
  const hasOwnRules = isComputed
    ? (SYSTEM_CLASSES.has(className) && className !== 'form') || className === 'arg'
    : name === 'function';
  if (hasHoles(written.className) || hasOwnRules) return undefined;
  const [group, key] = [groupOf(className), element === undefined ? element : holes.textOf(element, 'key')];
  return isComputed
    ? {
        kind: 'ComputedName',
        group,
        name: holes.textOf(written.name, /\w/.test(written.name) ? 'part of a name' : 'name'),
        key,
        span: at.span,
      }
    : at.variable(name, group, key);
}

function meaningOf(
  at: Builder,
  { prefix, variable, assigned }: Reference,
  parts: { place: Place | undefined; assigned: Expr; applied: Applied | undefined },
  context: Context,
): Expr {
  const { place, applied } = parts;
  let input: Input = place ?? parts.assigned;
  if (prefix === '@') input = place ? at.call(bee.keyOf, place) : at.literal('');
  else if (!place && (prefix === '#' || applied)) input = at.call(bee.temporary, input);
  const result = applied ? lowerConversion(at, input, applied, true, context) : input;

  let text = prefix === '#' ? asText(at, at.call(bee.sizeOf, asValue(at, result))) : asText(at, result);
  // Text that is all from the source has no braces left.
  const isFromSource = !place && result.kind !== 'Dispatch' && [parts.assigned, applied?.argument].every(isWrittenOut);
  if (prefix !== '#' && !isFromSource && (isPlace(result) || !isScalar(result)))
    text = { kind: 'Expand', text, isGuarded: variable?.className === 'text', span: at.span };
  if (!place || assigned === null) return text;
  return { kind: 'After', body: [at.set(place, parts.assigned)], value: text, span: at.span };
}

function isWrittenOut(text: Expr | undefined): boolean {
  return !text || (text.kind === 'Literal' && !String(text.value).includes('{'));
}

/** Commands and attributes may be written in capitals, and so an author may expect it of the system's classes. */
function noteUpperCase(at: Builder, className: string | null | undefined, context: Context): void {
  const lower = className && /^[A-Z]+$/.test(className) ? className.toLowerCase() : '';
  if (SYSTEM_CLASSES.has(lower) || lower === 'arg' || lower === 'this')
    context.note(at, upperCaseClass(className ?? ''));
}
