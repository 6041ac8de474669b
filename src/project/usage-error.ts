/** A mistake in how ssic was called or configured, as opposed to a fault in a template. */
export class UsageError extends Error {
  override readonly name = 'UsageError';
}
