import { type Text, fromBytes, toBytes, toData } from './bridge.js';

/** Text that you wrote, with values in it that stay data. Make one with `sql` or `trusted`. */
export class Trusted {
  /** @internal With the data marked. */
  readonly bytes: string;

  constructor(bytes: string) {
    this.bytes = bytes;
  }

  toString(): string {
    return fromBytes(this.bytes);
  }
}

/**
 * A statement, or a part of one. Each value in it is data: between quotes it is escaped, and elsewhere it must be a
 * number, or a name after `order by`. Only another `sql` or `trusted` becomes a part of the statement itself.
 */
export function sql(texts: TemplateStringsArray, ...values: readonly (Text | Trusted)[]): Trusted {
  return new Trusted(texts.map((text, index) => toBytes(text) + bytesOf(values[index] ?? '')).join(''));
}

/** Says that a text is your own, and so may be syntax, such as a list of addresses. As a tag, it works like `sql`. */
export function trusted(text: string | TemplateStringsArray, ...values: readonly (Text | Trusted)[]): Trusted {
  return typeof text === 'string' ? new Trusted(toBytes(text)) : sql(text, ...values);
}

/** A string is data, unless it fits `harmless`. */
export function bytesOf(value: Text | Trusted, harmless?: RegExp): string {
  if (value instanceof Trusted) return value.bytes;
  return harmless?.test(String(value)) ? toBytes(value) : toData(value);
}
