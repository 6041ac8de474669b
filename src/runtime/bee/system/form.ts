import { formFields } from '../../core/form.js';
import { mark } from '../../../text/marks.js';
import type { PageContext } from '../../core/page.js';
import { Table } from '../values/table.js';

interface Form {
  /** The class `form`. */
  readonly fields: Map<string, Table>;
  /** `sys%form`, in which the values of a field with several are joined by commas. */
  readonly flat: Table;
}

const formState = (): { form?: Form } => ({});

/** The fields of the query and of a posted form, marked as a visitor's. Of two with one name, the later wins. */
export function formOf(page: PageContext): Form {
  return (page.state(formState).form ??= readForm(page));
}

function readForm(page: PageContext): Form {
  const fields = new Map<string, Table>();
  for (const [written, value] of formFields(page)) {
    const [, name = written, key] = /^([^[]+)\[([^\]]*)\]$/.exec(written) ?? [];
    const table = key === undefined ? Table.of(mark(value)) : (fields.get(name) ?? new Table());
    if (key === '') table.push(mark(value));
    else if (key !== undefined) table.set(mark(key), mark(value));
    fields.set(name, table);
  }
  return {
    fields,
    flat: Table.from(Array.from(fields, ([name, table]) => [mark(name), table.values().join(mark(','))])),
  };
}
