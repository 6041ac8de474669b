import { plain } from '../../../text/marks.js';
import type { PageContext } from '../../core/page.js';
import { escapeHtml } from '../../ssi/encodings.js';
import { markWords } from '../conversions/search.js';
import { expandEditable } from '../macros/expansion.js';
import { parseName } from '../macros/evaluator.js';
import { type Arguments, flag, named, setResult } from '../platform/command.js';
import { pageStoreOf } from '../store/page-store.js';
import { Table, type Value, asArray } from '../values/table.js';
import { valueOf } from '../scope/variables.js';
import { editLink, rememberPrompt } from './link.js';
import { type Unit, mayEdit, mayView, textPage } from './units.js';

const NAME = /^(?:([^&]*)&)?([^:]*)(?::([^]*))?$/;
const MARKUP =
  /(<!--[^]*?(?:-->|$)|<(?:script|style)\b[^]*?(?:<\/(?:script|style)>|$)|<[a-z/!](?:[^>"']+|"[^"]*"|'[^']*'){0,9999}>?|&#?\w+;)/i;

/**
 * Shows a unit of stored text, with a link to the editor for a visitor who may edit it.
 * @builtin sets acts writes throws request
 */
export function text(page: PageContext, place: string, ...pairs: readonly Value[]): void {
  page.place = place;
  const args = named(pairs);
  const unit = unitOf(page, args);
  const content = contentOf(page, unit, args.init) || (args.default ?? '');
  const isEditor = mayEdit(page, unit);
  const isShown = mayView(page, unit) && (flag(args.display, true) || isEditor);
  const shown = !isShown ? '' : flag(args.showvar, false) ? expandEditable(page, content, place) : content;
  setResult(page, 'text', Table.from([['length', String(shown.length)]]));
  if (!isShown) return;

  const isEditable = flag(args.edit, true);
  const anchor = args.anchor ?? (isEditable ? unit.name + (unit.item && `_${unit.item}`) : '');
  if (anchor) page.write(`<a name="${escapeHtml(plain(anchor))}"></a>`);
  page.write(highlighted(page, plain(shown), args));
  if (!isEditable || !isEditor) return;
  if (args.editprompt && !contentOf(page, unit)) rememberPrompt(page, unit, args.editprompt);
  page.write(editLink(page, unit));
}

function unitOf(page: PageContext, { text: written = '', webpath = '', textpath = '' }: Arguments): Unit {
  const [, given, name = '', item = ''] = NAME.exec(written) ?? [];
  const folder = (path: string): string => `/${plain(path)}`.replace(/^\/+/, '/').replace(/(?<!\/)\/+$/, '');
  let path = textPage(page, (given && plain(given)) || undefined);
  if (!given)
    path = folder(textpath) + (path.startsWith(`${folder(webpath)}/`) ? path.slice(folder(webpath).length) : path);
  return { page: path, name: plain(name), item: plain(item) };
}

/** On a virtual page anyone can cause an `init`, so those may fill only half of the store. */
function contentOf(page: PageContext, { page: path, name, item }: Unit, init?: string): string {
  const own = pageStoreOf(page);
  const cell = own.variable(`text:${path}`, name);
  const content = cell.table?.get(item) ?? '';
  if (content || !init) return content;
  if (own.isAvailable && own.store.bytes + init.length < page.world.settings.limits.storeBytes / 2) {
    (cell.table ??= new Table()).set(item, init);
    cell.relative?.inits.add(item);
  }
  return init;
}

function highlighted(
  page: PageContext,
  html: string,
  { highlight: variable, hlbegin = '<strong>', hlend = '</strong>' }: Arguments,
): string {
  if (!variable) return html;
  const words = asArray(valueOf(page, parseName(page, variable, page.place))).values();
  return html
    .split(MARKUP)
    .map((piece, index) => (index % 2 === 0 ? markWords(page, piece, words, hlbegin, hlend) : piece))
    .join('');
}
