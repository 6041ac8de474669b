import { mark, plain } from '../../../text/marks.js';
import type { PageContext } from '../../core/page.js';
import { escapeHtml } from '../../ssi/encodings.js';
import { cellOf } from '../scope/cells.js';
import { urlencode } from '../conversions/text.js';
import { ref } from '../values/names.js';
import { digest } from '../platform/secrets.js';
import { pageStoreOf } from '../store/page-store.js';
import { Table } from '../values/table.js';
import { expand } from '../macros/expansion.js';
import type { Unit } from './units.js';

export const EDIT_PAGE = '/textedit/edit.htm';
const MAX_PROMPTS = 100;

/** The names under which the edit page gets the parts of a unit's name. */
export function argumentNames(page: PageContext): Record<keyof Unit, string> {
  return {
    page: setting(page, 'ArgPage', 'pagecode'),
    name: setting(page, 'ArgText', 'textcode'),
    item: setting(page, 'ArgItem', 'itemcode'),
  };
}

export function editLink(page: PageContext, unit: Unit): string {
  const names = argumentNames(page);
  const fields = (['page', 'name', 'item'] as const).map((part) => [plain(names[part]), unit[part]] as const);
  const own = setting(page, 'Link', '');
  if (own) {
    const parameters = cellOf(page, ref('param', 'text'));
    const outer = parameters.table;
    parameters.table = Table.from(
      fields.map(([name, value]) => [name, mark(escapeHtml(value).replaceAll("'", '&#39;'))]),
    );
    const link = expand(page, own, page.place);
    parameters.table = outer;
    return link;
  }
  const attribute = (key: string, fallback: string): string => escapeHtml(plain(setting(page, key, fallback)));
  const url = attribute('URL', EDIT_PAGE);
  const query = fields.map((field) => field.map((text) => urlencode(page, text)).join('=')).join('&amp;');
  return `<a href="${url}${url.includes('?') ? '&amp;' : '?'}${query}" target="${attribute('Target', '_blank')}" title="${attribute('Title', 'Edit Text')}">${setting(page, 'Caption', 'Edit')}</a>`;
}

/** The editor is another request, so `editprompt` reaches it through the session. */
export function rememberPrompt(page: PageContext, unit: Unit, prompt: string): void {
  const prompts = (pageStoreOf(page).session.note('prompts').table ??= new Table());
  prompts.set(promptKey(unit), prompt);
  if (prompts.size > MAX_PROMPTS) prompts.delete(prompts.keyAt(0) ?? '');
}

export function promptOf(page: PageContext, unit: Unit): string {
  return pageStoreOf(page).session.note('prompts').table?.get(promptKey(unit)) ?? '';
}

function promptKey({ page, name, item }: Unit): string {
  return digest(JSON.stringify([page, name, item])).slice(0, 16);
}

function setting(page: PageContext, key: string, fallback: string): string {
  return cellOf(page, ref('scheme', 'TextEdit')).table?.get(key) || fallback;
}
