// Exact work on the decimal digits of a number, where binary fractions would round the wrong way.

const NUMBER = /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i;

/** No finite Double has a digit further out than this. */
const MAX_SHIFT = 700;

/** A decimal text times 10 to the `places`, as a whole number. */
export function scaled(text: string, places: number, halves: 'even' | 'away' = 'even'): bigint {
  const [, sign, whole = '', fraction = '', exponent = '0'] = NUMBER.exec(text) ?? [];
  const digits = BigInt(`${sign}0${whole}${fraction}`);
  const wanted = Number(exponent) + places - fraction.length;
  const shift = Math.max(-MAX_SHIFT - whole.length - fraction.length, Math.min(MAX_SHIFT, wanted));
  return shift >= 0 ? digits * 10n ** BigInt(shift) : divideRounding(digits, 10n ** BigInt(-shift), halves);
}

/** The divisor is positive. */
export function divideRounding(dividend: bigint, divisor: bigint, halves: 'even' | 'away' = 'even'): bigint {
  const [whole, rest] = [dividend / divisor, dividend % divisor];
  const twice = rest < 0n ? -2n * rest : 2n * rest;
  const goesOn = twice > divisor || (twice === divisor && (halves === 'away' || whole % 2n !== 0n));
  return goesOn ? whole + (dividend < 0n ? -1n : 1n) : whole;
}

export function roundToEven(value: number): number {
  const nearest = Math.round(value);
  return nearest - value === 0.5 && nearest % 2 !== 0 ? nearest - 1 : nearest;
}
