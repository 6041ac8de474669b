import { mark, plain } from '../../marks.js';
import type { PageContext } from '../../page.js';
import type { SqlConnection } from '../../ports/index.js';
import { cellOf } from '../cells.js';
import { ref } from '../names.js';
import { type Edit, merge } from '../store/edits.js';
import type { Change } from '../store/store.js';
import { addVersion } from '../store/versions.js';
import { type Unit, mayEdit } from './units.js';

const VISITORS_BRACES = new RegExp(`[${mark('{}')}]`, 'g');

/** A page's edit of a variable of the class `text`. Each element that it changes gets a version. */
export function textChange(
  page: PageContext,
  connection: SqlConnection,
  file: string,
  name: string,
  { before, after, relative }: Edit,
): Change {
  const unitOf = (item: string): Unit => ({ page: file.slice('text:'.length), name, item: plain(item) });
  const stored = after?.copy();
  for (const [item, text] of after?.entries() ?? []) {
    // A site's own edit page saves an editor's braces from a form. Nobody else's may become values.
    if (text !== before?.get(item))
      stored?.set(item, mayEdit(page, unitOf(item)) ? plain(text) : text.replace(VISITORS_BRACES, entityOf));
  }
  const author = cellOf(page, ref('sys', 'auth')).table?.get('loginname')?.replace(/@$/, '') ?? '';
  return {
    file,
    name,
    async apply(current, revision) {
      const merged = merge(current, { before, after: stored, relative });
      for (const item of new Set([...(current?.keys() ?? []), ...(merged?.keys() ?? [])].map(plain))) {
        const [old, content] = [current?.get(item) ?? '', merged?.get(item) ?? ''];
        if (old !== content) await addVersion(page, connection, unitOf(item), revision, old, { author, content });
      }
      return merged;
    },
  };
}

function entityOf(brace: string): string {
  return `&#${plain(brace).charCodeAt(0)};`;
}
