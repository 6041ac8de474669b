import type { Span } from './source.js';

/** What is wrong, and what to do about it. The texts hold one code unit per byte, as they quote templates. */
export interface Problem {
  readonly severity: 'error' | 'warning';
  readonly code: string;
  readonly message: string;
  readonly hint?: string;
}

/** A problem that the compiler found, and where. */
export interface Finding extends Problem {
  readonly span: Span;
}
