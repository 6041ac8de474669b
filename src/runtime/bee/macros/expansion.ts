// What a value gives is expanded again. These are the reads that do so; macros.ts has the expander.

import { fromRuns } from '../../../text/marks.js';
import type { PageContext } from '../../core/page.js';
import { mayHoldReference } from './braces.js';
import { type Ref, ref } from '../values/names.js';
import { stateOf } from '../scope/state.js';
import { locate, read, readArgument, readField, set } from '../scope/variables.js';

/** A shorter text is quicker to search than to look up. */
const LONG = 256;

/**
 * `{name}`: an element's text, expanded again.
 * @builtin sets acts writes throws request
 */
export function get(page: PageContext, variable: Ref, place: string): string {
  const text = read(page, variable, place);
  if (!stateOf(page).macros || isKnownInert(page, variable, text)) return text;
  return typeof variable !== 'string' && variable.className === 'text'
    ? expandEditable(page, text, place)
    : expand(page, text, place);
}

/**
 * `{arg%name}`.
 * @builtin sets acts writes throws
 */
export function getArgument(page: PageContext, name: string, place: string): string {
  return expand(page, readArgument(page, name, place), place);
}

/**
 * `{name:key}`, where the key is not a position.
 * @builtin sets acts writes throws
 */
export function getField(page: PageContext, name: string, key: string, place: string): string {
  return stateOf(page).macros ? get(page, ref('value', name, key), place) : readField(page, name, key, place);
}

/**
 * `expand` for a text that an editor may have written, which cannot assign to a system class.
 * @builtin sets acts writes throws
 */
export function expandEditable(page: PageContext, text: string, place: string): string {
  const state = stateOf(page);
  const outer = state.guarded;
  state.guarded = state.context;
  const expanded = expand(page, text, place);
  state.guarded = outer;
  return expanded;
}

/**
 * With no expander at hand, no file has stored a brace, so there is none.
 * @builtin sets acts writes throws
 */
export function expand(page: PageContext, text: string, place: string): string {
  const { macros } = stateOf(page);
  if (!macros || !text.includes('{') || !mayHoldReference(text)) return text;
  page.place = place;
  return macros.expand(page, text);
}

/**
 * `set` for a text that adds to the variable's own, as in `list = "{list}<li>"`. It notes when the result has nothing to
 * expand, or else each pass of a loop would search all that the earlier ones have gathered.
 * @builtin sets acts
 */
export function setJoined(page: PageContext, variable: Ref, ...parts: readonly string[]): void {
  const state = stateOf(page);
  let text = '';
  for (const part of parts) text += part;
  set(page, variable, text);
  if (!state.macros || text.length < LONG) return;
  if (!parts.every((part) => isKnownInert(page, variable, part) || !mayHoldReference(part))) return;
  const { cell, key = '' } = locate(page, variable);
  const known = (state.inertTexts ??= new WeakMap());
  known.set(cell, (known.get(cell) ?? new Map<string, string>()).set(key, text));
}

/**
 * A text of the source in which every other run is the second byte of a character, and so never punctuation.
 * @builtin state
 */
export function withTrailBytes(runs: readonly string[]): string {
  return fromRuns(runs);
}

/** The engine compares a text with itself at once, however long it is. */
function isKnownInert(page: PageContext, variable: Ref, text: string): boolean {
  const { inertTexts } = stateOf(page);
  if (!inertTexts || text.length < LONG) return false;
  const { cell, key = '' } = locate(page, variable);
  return inertTexts.get(cell)?.get(key) === text;
}
