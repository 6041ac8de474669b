import { mark } from '../../../text/marks.js';
import { convert } from '../../bee/conversions/convert.js';
import { increaseConversion } from '../../bee/conversions.generated.js';
import { cellOf, classOf } from '../../bee/scope/cells.js';
import { clear, set } from '../../bee/scope/variables.js';
import { ref } from '../../bee/values/names.js';
import { Table, textOf } from '../../bee/values/table.js';
import type { PageContext } from '../../core/page.js';
import { type Text, fromBytes, toBytes, toData } from './bridge.js';
import { type Dict, dictIn, recordOf, tableOf } from './dict.js';

/** Variables that outlast the request. What a page changes is saved when it ends. */
export class Stored {
  /** The text of each variable, as in `page.session.values.name`. */
  readonly values: Dict;
  readonly #context: PageContext;
  readonly #className: string;

  constructor(context: PageContext, className: 'session' | 'scheme') {
    this.#context = context;
    this.#className = className;
    this.values = recordOf({
      keys: () => [...classOf(context, className)].flatMap(([name, { table }]) => (table ? name : [])),
      get(name) {
        const { table } = cellOf(context, ref(className, name));
        return table && textOf(table);
      },
      set: (name, value) => void set(context, ref(className, name), toData(value)),
      delete: (name) => clear(context, ref(className, name)),
    });
  }

  /** A variable as an array, whose elements you can change. */
  array(name: string): Dict {
    return dictIn(cellOf(this.#context, ref(this.#className, toBytes(name))), toData, mark);
  }

  /** Replaces a variable by a copy of an array. */
  setArray(name: string, array: Dict): void {
    const entries = tableOf(array).entries();
    set(
      this.#context,
      ref(this.#className, toBytes(name)),
      Table.from(entries.map(([key, value]) => [mark(key), mark(value)])),
    );
  }

  /** Adds to a counter, and gives its new value. Requests that count at the same time lose nothing. */
  add(name: string, amount: Text = 1, key?: string): string {
    const variable = ref(this.#className, toBytes(name), key && toData(key));
    return fromBytes(textOf(convert(this.#context, variable, increaseConversion(), toData(amount), true)));
  }

  /** Removes every variable. */
  clear(): void {
    clear(this.#context, ref(this.#className, ''));
  }
}
