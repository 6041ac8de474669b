import * as exact from '../../fcbasic/index.js';
import { NO_PLACE } from './limits.js';

/**
 * An exact amount with four decimal places. Make one with `currency('0.15')`. It never changes: each method gives a new
 * one, or throws error 6 if that is beyond about 922 trillion. Compare with `eq`, since `===` compares objects.
 */
export class Currency {
  /** The amount in ten-thousandths. */
  readonly units: bigint;

  constructor(units: bigint) {
    this.units = exact.currency(units, NO_PLACE);
  }

  plus(other: Currency | number): Currency {
    return new Currency(this.units + unitsOf(other));
  }

  minus(other: Currency | number): Currency {
    return new Currency(this.units - unitsOf(other));
  }

  /** Both the factor and the result are rounded to four places. */
  times(factor: Currency | number): Currency {
    return new Currency(exact.multiplyCurrency(this.units, unitsOf(factor), NO_PLACE));
  }

  negated(): Currency {
    return new Currency(-this.units);
  }

  abs(): Currency {
    return new Currency(exact.absCurrency(this.units, NO_PLACE));
  }

  /** Rounds down to a whole amount. */
  floor(): Currency {
    return new Currency(exact.intCurrency(this.units, NO_PLACE));
  }

  /** Drops the fraction. */
  trunc(): Currency {
    return new Currency(exact.fixCurrency(this.units));
  }

  /** Rounds to the nearest, with halves going to the even digit. */
  round(places?: number): Currency {
    return new Currency(exact.roundCurrency(this.units, places, NO_PLACE));
  }

  /** Whether the two amounts are equal. */
  eq(other: Currency | number): boolean {
    return this.units === unitsOf(other);
  }

  /** Whether this is less than the other. */
  lt(other: Currency | number): boolean {
    return this.units < unitsOf(other);
  }

  /** Whether this is at most the other. */
  lte(other: Currency | number): boolean {
    return this.units <= unitsOf(other);
  }

  /** Whether this is more than the other. */
  gt(other: Currency | number): boolean {
    return this.units > unitsOf(other);
  }

  /** Whether this is at least the other. */
  gte(other: Currency | number): boolean {
    return this.units >= unitsOf(other);
  }

  /** The nearest number. */
  toNumber(): number {
    return exact.currencyToDouble(this.units);
  }

  /** Its digits, with no zeros at the end of the fraction: `2.5`. */
  toString(): string {
    return exact.currencyText(this.units);
  }

  toJSON(): string {
    return this.toString();
  }

  /** Without this, `<` would compare two amounts as texts. */
  [Symbol.toPrimitive](hint: string): number | string {
    return hint === 'number' ? this.toNumber() : this.toString();
  }
}

function unitsOf(amount: Currency | number): bigint {
  return typeof amount === 'number' ? exact.valueToCurrency(amount, NO_PLACE) : amount.units;
}
