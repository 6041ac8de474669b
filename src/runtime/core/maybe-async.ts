/** What code gives that waits only if it must. All other code then needs no promise. */
export type MaybeAsync<Value> = Value | Promise<Value>;

/** Goes on with a value at once, or when its promise is kept. */
export function whenDone<Value, Result>(
  value: MaybeAsync<Value>,
  next: (value: Value) => MaybeAsync<Result>,
): MaybeAsync<Result> {
  return value instanceof Promise ? value.then(next) : next(value);
}
