import type { BeeCall, BeeModule, BeeResult } from '../core/bee-module.js';
import { decodeUtf8, fromUnicode, toUnicode } from '../../text/bytes.js';
import { mark, plain } from '../../text/marks.js';
import type { PageContext } from '../core/page.js';
import { isAsync } from './flow/calls.js';
import { parseName } from './macros/evaluator.js';
import { commandKey, ref } from './values/names.js';
import { stateOf } from './scope/state.js';
import { Table, type Value, textOf } from './values/table.js';
import { set, valueOf } from './scope/variables.js';

export type Extension = (page: PageContext) => void | Promise<void>;

/** The functions of a site's own module, as the bodies of BEE functions. */
export interface Extensions {
  readonly commands: ReadonlyMap<string, Extension>;
  readonly conversions: ReadonlyMap<string, Extension>;
}

export function extensionsOf({ commands = {}, conversions = {} }: BeeModule): Extensions {
  return {
    commands: adapt(commands, (command, crossing) => command(crossing.arguments(), crossing)),
    conversions: adapt(conversions, (convert, crossing) =>
      convert(crossing.get('arg%value'), crossing.get('arg%arg'), crossing),
    ),
  };
}

/** Only a function that is declared `async` can wait, since the compiler must know which do. */
function adapt<Own extends object>(
  functions: Readonly<Record<string, Own>>,
  call: (own: Own, crossing: Crossing) => BeeResult | Promise<BeeResult>,
): Map<string, Extension> {
  const bodyOf = (own: Own): Extension =>
    isAsync(own)
      ? async (page) => {
          const crossing = new Crossing(page);
          crossing.finish(await call(own, crossing));
        }
      : (page) => {
          const crossing = new Crossing(page);
          crossing.finish(call(own, crossing));
        };
  return new Map(Object.entries(functions).map(([name, own]) => [commandKey(fromUnicode(name)), bodyOf(own)]));
}

/** One call into the module, which works in Unicode. All that comes back is data, and never syntax. */
class Crossing implements BeeCall {
  readonly #page: PageContext;
  /** Text that was not UTF-8 came as Latin-1, and so goes back as Latin-1. */
  #isLatin1 = false;

  constructor(page: PageContext) {
    this.#page = page;
    page.isRepeatable = false;
  }

  readonly get = (name: string): string => this.#unicode(textOf(this.#read(name)));

  readonly getArray = (name: string): Map<string, string> => {
    const value = this.#read(name);
    const entries = (typeof value === 'string' ? Table.of(value) : value).entries();
    return new Map(entries.map(([key, text]) => [this.#unicode(key), this.#unicode(text)]));
  };

  readonly set = (name: string, value: BeeResult): void => {
    set(this.#page, parseName(this.#page, fromUnicode(name), this.#page.place), this.#adopt(value));
  };

  readonly write = (text: string): void => this.#page.write(plain(this.#bytes(text)));

  arguments(): Record<string, string> {
    const names = [...stateOf(this.#page).context.args.variables.keys()].filter((name) => name !== 'tag');
    return Object.fromEntries(names.map((name) => [name, this.get(`arg%${name}`)]));
  }

  finish(result: BeeResult | Promise<BeeResult>): void {
    if (result !== undefined) set(this.#page, ref('result', 'function'), this.#adopt(result));
  }

  #adopt(result: BeeResult | Promise<BeeResult>): Value {
    if (result instanceof Promise) {
      // Its failure would otherwise end the process.
      result.catch(() => {});
      throw new Error("a function of the site's module returned a promise. Declare it with `async`.");
    }
    if (result === undefined || result === null) return '';
    if (typeof result !== 'object') return this.#bytes(typeof result === 'boolean' ? Number(result) : result);
    const entries: Iterable<readonly [string | number, string | number]> =
      result instanceof Map || Array.isArray(result) ? result.entries() : Object.entries(result);
    return Table.from(Array.from(entries, ([key, value]) => [this.#bytes(key), this.#bytes(value)]));
  }

  #read(name: string): Value {
    return valueOf(this.#page, parseName(this.#page, fromUnicode(name), this.#page.place));
  }

  #unicode(text: string): string {
    this.#isLatin1 ||= decodeUtf8(plain(text)) === undefined;
    return toUnicode(plain(text));
  }

  #bytes(value: string | number): string {
    const text = String(value);
    return mark(this.#isLatin1 && !/[^\0-\xff]/.test(text) ? text : fromUnicode(text));
  }
}
