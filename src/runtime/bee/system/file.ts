import type { SiteFile, Stat } from '../../core/files.js';
import { carry, mark, plain } from '../../../text/marks.js';
import type { PageContext } from '../../core/page.js';
import { folderOf, nameOf, normalisePath } from '../../../text/urls.js';
import { reserveText } from '../limits.js';
import { Table } from '../values/table.js';
import { croftFolders } from './sys.js';

/** `file%path&property`. A path outside the site is one of a file that does not exist. */
export function fileProperty(page: PageContext, name: string): Table | undefined {
  const separator = name.indexOf('&');
  if (separator < 0) return undefined;
  const written = name.slice(0, separator);
  const path = sitePath(page, written);
  const { files } = page.world;
  const file = path === undefined ? undefined : files.find(path);
  const folder = path === undefined ? undefined : files.findFolder(path.replace(/\/?$/, '/'));
  const text = describe(page, plain(name.slice(separator + 1)), written, file, file ?? folder);
  return text === undefined ? undefined : Table.of(text);
}

function sitePath(page: PageContext, written: string): string | undefined {
  const { wwwdir, filedir } = croftFolders(page);
  // A visitor's text names something inside the folder that the page chose.
  if (written.includes(mark('..'))) return undefined;
  const isFull = `${written}/`.startsWith(`${wwwdir}/`);
  const inner = normalisePath(`/${plain(isFull ? written.slice(wwwdir.length) : written)}`);
  return inner && (isFull ? inner : filedir.slice(wwwdir.length) + inner);
}

function describe(
  page: PageContext,
  property: string,
  written: string,
  file: SiteFile | undefined,
  stat: Stat | undefined,
): string | undefined {
  const flag = (holds: unknown): string => (holds ? '1' : '0');
  const isReadable = file?.kind === 'static' || file?.kind === 'private';
  // oxfmt-ignore
  switch (property) {
    case 'name': return written;
    case 'basename': return carry(nameOf(plain(written)), written);
    case 'dirname': return carry(folderOf(plain(written)).replace(/(.)\/$/, '$1') || '.', written);
    case 'size': return stat && String(stat.size);
    case 'mimetype': return file && (file.type || 'application/octet-stream');
    case 'atime': case 'ctime': case 'mtime': return stat && String(stat.modified);
    case 'exists': return flag(stat);
    case 'readable': return flag(file ? file.kind !== 'program' : stat);
    case 'writable': return '0';
    case 'isdir': return flag(stat && !file);
    case 'isfile': return flag(file);
    case 'content': case 'contents': return isReadable ? contentOf(page, file) : undefined;
    default: return undefined;
  }
}

function contentOf(page: PageContext, { path, size }: SiteFile): string {
  reserveText(page, size);
  return mark(page.world.files.textOf(path));
}
