import type { Finding } from '../../../ir/finding.js';
import type { Value } from '../lower/types.js';

/**
 * Finds the conditions that can be some number other than -1 or 0. A flag that only ever gets truth values is as good
 * as a comparison, and a warning for each of those would bury the real ones.
 */
export class TruthTracker {
  readonly #numbers = new Set<object>();
  /** From each holder to those that get its value. */
  readonly #copies = new Map<object, object[]>();
  readonly #uses: { readonly values: readonly Value[]; readonly finding: Finding }[] = [];

  stored(holder: object | undefined, value: Value): void {
    if (!holder || isPlainTruth(value)) return;
    if (!value.holder) return void this.#numbers.add(holder);
    if (!this.#copies.get(value.holder)?.push(holder)) this.#copies.set(value.holder, [holder]);
  }

  /** The finding holds if each of the values can be such a number. */
  tested(values: readonly Value[], finding: Finding): void {
    if (!values.some(isPlainTruth)) this.#uses.push({ values, finding });
  }

  findings(): Finding[] {
    // A set's iterator also visits what is added on the way.
    for (const holder of this.#numbers) for (const copy of this.#copies.get(holder) ?? []) this.#numbers.add(copy);
    const isNumber = ({ holder }: Value): boolean => !holder || this.#numbers.has(holder);
    return this.#uses.filter(({ values }) => values.every(isNumber)).map(({ finding }) => finding);
  }
}

function isPlainTruth({ isBoolean, expr, type }: Value): boolean {
  return (
    isBoolean === true ||
    type.kind === 'Unknown' ||
    (expr.kind === 'Literal' && (expr.value === 0 || expr.value === -1))
  );
}
