import { formFiles } from '../../core/form.js';
import { mark, plain } from '../../../text/marks.js';
import type { PageContext } from '../../core/page.js';
import { Table } from '../values/table.js';

/** `upload%field&property`, for a file of the posted form. */
export function uploadProperty(page: PageContext, written: string): Table | undefined {
  const [field = '', property] = written.split('&').map(plain);
  const file = formFiles(page).findLast((each) => each.field === field);
  if (property === 'exists') return Table.of(file ? '1' : '0');
  if (!file) return undefined;
  if (property === 'size') return Table.of(String(file.content.length));
  if (property === 'name') return Table.of(mark(file.name.replace(/^.*[/\\]/s, '')));
  return property === 'content' || property === 'contents' ? Table.of(mark(file.content)) : undefined;
}
