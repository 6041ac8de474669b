/** `isValid` tells a pattern that PCRE would take from one that it refuses too. */
export class PatternError extends Error {
  readonly isValid: boolean;

  constructor(message: string, isValid = false) {
    super(message);
    this.isValid = isValid;
  }
}
