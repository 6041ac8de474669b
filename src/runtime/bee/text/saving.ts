import { hasMarks, mark, plain } from '../../../text/marks.js';
import type { PageContext } from '../../core/page.js';
import type { SqlConnection } from '../../ports/index.js';
import { splitBraces } from '../macros/braces.js';
import { cellOf } from '../scope/cells.js';
import { protectQuotes } from '../macros/conditions.js';
import { ref } from '../values/names.js';
import { type Edit, merge } from '../store/edits.js';
import type { Change } from '../store/store.js';
import { addVersion } from '../store/versions.js';
import { ADMIN, type Unit, mayEdit, visitorLevel } from './units.js';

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
      stored?.set(
        item,
        mayEdit(page, unitOf(item))
          ? asEditors(text, visitorLevel(page) >= ADMIN)
          : text.replace(VISITORS_BRACES, entityOf),
      );
  }
  const author = cellOf(page, ref('sys', 'auth')).table?.get('loginname')?.replace(/@$/, '') ?? '';
  return {
    file,
    name,
    async apply(current, revision) {
      const merged = merge(current, { before, after: stored, relative });
      for (const item of new Set([...(current?.keys() ?? []), ...(merged?.keys() ?? [])].map(plain))) {
        const [old, content] = [current?.get(item) ?? '', merged?.get(item) ?? ''];
        if (plain(old) !== plain(content))
          await addVersion(page, connection, unitOf(item), revision, old, { author, content });
      }
      return merged;
    },
  };
}

/** What an editor puts in braces is syntax. The rest stays data, as SQL needs; of the administrator's, only the quotes. */
function asEditors(text: string, isAdmin: boolean): string {
  if (!hasMarks(text)) return text;
  const asData = (bytes: string): string => (isAdmin ? protectQuotes(bytes) : mark(bytes));
  return splitBraces(plain(text))
    .map((part) => (typeof part === 'string' ? asData(part) : `{${part.inner}}`))
    .join('');
}

function entityOf(brace: string): string {
  return `&#${plain(brace).charCodeAt(0)};`;
}
