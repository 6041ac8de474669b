/** `write` is `toFixed` or `toExponential` of one number. JavaScript rounds an exact half up, and C to the even digit. */
export function withEvenTies(write: (places: number) => string, places: number): string {
  const longer = write(places + 1);
  const [, kept, exponent] = /^(.*[02468])\.?5([eE].*|)$/.exec(longer) ?? [];
  return kept !== undefined && write(100).replace(/0+(?=[eE]|$)/, '') === longer ? kept + exponent : write(places);
}
