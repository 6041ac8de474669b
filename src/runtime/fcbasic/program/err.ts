import type { PageContext } from '../../core/page.js';
import { BasicError, ERRORS, type ErrorNumber, asBasicError, failure } from './errors.js';
import { machineOf } from './machine.js';

/**
 * The number of the latest error, or 0. `Err` alone means the same.
 * @builtin state
 * @signature Err.Number As Long
 * @basis the object is documented; its members are inferred
 * @example Err.Number => 0
 */
export function errNumber(page: PageContext): number {
  return machineOf(page).error?.number ?? 0;
}

/**
 * The text of the latest error.
 * @builtin state
 * @signature Err.Description As String
 * @basis inferred
 */
export function errDescription(page: PageContext): string {
  return machineOf(page).error?.description ?? '';
}

/**
 * The source that `Err.Raise` was given.
 * @builtin state
 * @signature Err.Source As String
 * @basis inferred
 */
export function errSource(page: PageContext): string {
  return machineOf(page).error?.source ?? '';
}

/**
 * Forgets the latest error. So do `On Error`, `Resume`, and leaving a procedure from its handler.
 * @builtin acts
 * @signature Err.Clear
 * @basis inferred
 */
export function clearError(page: PageContext): void {
  machineOf(page).error = undefined;
}

/**
 * Raises an error. The number cannot be 0.
 * @builtin throws
 * @signature Err.Raise(number As Long, [source As String], [description As String])
 * @basis inferred
 */
export function raise(
  number: number,
  source: string | undefined,
  description: string | undefined,
  place: string,
): void {
  if (number === 0) throw failure(5, place);
  const usual = number in ERRORS ? ERRORS[number as ErrorNumber] : 'Application-defined error';
  throw new BasicError(number, description ?? usual, place, undefined, source);
}

/**
 * One of the language's own errors, for compiled code to throw.
 * @builtin state
 */
export function basicError(number: ErrorNumber, place: string): BasicError {
  return failure(number, place);
}

/**
 * Sets `Err`, or throws what a program may not trap: `End`, and the limits on time, memory and output.
 * @builtin acts throws
 */
export function trap(page: PageContext, thrown: unknown, place: string): void {
  const caught = asBasicError(thrown, place);
  if (!(caught instanceof BasicError)) throw caught;
  machineOf(page).error = caught;
}

/** @builtin pure */
export function translateError(thrown: unknown, place: string): unknown {
  return asBasicError(thrown, place);
}

/**
 * A member that an object does not have.
 * @builtin throws
 */
export function unsupported(member: string, place: string): undefined {
  throw failure(445, place, `There is no ${member} here.`);
}

/**
 * An object of FirstClass's own store, which no other host has.
 * @builtin acts
 * @signature New ServerFile
 * @signature New ServerDirectory
 */
export function newServerObject(): object {
  return new Map();
}
