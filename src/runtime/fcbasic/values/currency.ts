// A Currency is a BigInt that counts ten-thousandths.
import { long } from './arithmetic.js';
import { numeralOf } from './conversions.js';
import { divideRounding, scaled } from './decimal.js';
import { failure } from '../program/errors.js';

export const CURRENCY_PLACES = 4;
export const CURRENCY_UNIT = 10_000n;

/** @builtin throws */
export function currency(amount: bigint, place: string): bigint {
  if (BigInt.asIntN(64, amount) !== amount) throw failure(6, place);
  return amount;
}

/** @builtin pure */
export function longToCurrency(value: number): bigint {
  return BigInt(value) * CURRENCY_UNIT;
}

/** @builtin throws */
export function toCurrency(value: number, place: string): bigint {
  return currency(scaled(`${value}`, CURRENCY_PLACES), place);
}

/** @builtin throws */
export function parseCurrency(text: string, place: string): bigint {
  return currency(scaled(numeralOf(text, place), CURRENCY_PLACES), place);
}

/** @builtin pure */
export function currencyToDouble(amount: bigint): number {
  const count = Number(amount);
  return Number.isSafeInteger(count) ? count / 10_000 : Number(currencyText(amount));
}

/** @builtin throws */
export function currencyToLong(amount: bigint, place: string): number {
  return long(Number(divideRounding(amount, CURRENCY_UNIT)), place);
}

/** @builtin pure */
export function currencyText(amount: bigint): string {
  const digits = `${amount < 0n ? -amount : amount}`.padStart(CURRENCY_PLACES + 1, '0');
  const fraction = `.${digits.slice(-CURRENCY_PLACES)}`.replace(/\.?0*$/, '');
  return `${amount < 0n ? '-' : ''}${digits.slice(0, -CURRENCY_PLACES)}${fraction}`;
}

/** @builtin throws */
export function multiplyCurrency(left: bigint, right: bigint, place: string): bigint {
  return currency(divideRounding(left * right, CURRENCY_UNIT), place);
}
