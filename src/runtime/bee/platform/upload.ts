import { mark, plain } from '../../../text/marks.js';
import type { PageContext } from '../../core/page.js';
import { formFiles } from '../../core/form.js';
import { pageStoreOf } from '../store/page-store.js';
import { checkUpload, safeFileName, saveUpload } from '../store/uploads.js';
import { Table, type Value } from '../values/table.js';
import { Failure, attempt, flag, named, setResult } from './command.js';

/**
 * Keeps a posted file in a folder under FileDir, and gives its address as `result%upload`.
 * @builtin sets acts request async
 */
export function upload(page: PageContext, place: string, ...pairs: readonly Value[]): Promise<void> {
  const args = named(pairs);
  setResult(page, 'upload', Table.of(''));
  return attempt(page, 'upload', place, async () => {
    const file = formFiles(page).findLast(({ field }) => field === plain(args.upload ?? ''));
    if (!file) throw new Failure('No file was sent in that field.');
    const path = joinPath(page.world.settings.fileFolder, plain(args.dir ?? ''), safeFileName(args.name || file.name));
    checkUpload(page, path, file.content);
    const isKept =
      pageStoreOf(page).session.isPhantom || (await saveUpload(page, path, file.content, flag(args.replace, false)));
    if (!isKept) throw new Failure('There is another file of that name.');
    setResult(page, 'upload', Table.of(mark(path)));
  });
}

export function joinPath(...parts: readonly string[]): string {
  return `/${parts.join('/')}`.replace(/\/+/g, '/');
}
