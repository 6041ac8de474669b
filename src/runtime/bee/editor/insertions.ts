// The images and files that an editor uploads.

import { fromUnicode, toUnicode } from '../../../text/bytes.js';
import { formFiles } from '../../core/form.js';
import { plain } from '../../../text/marks.js';
import type { PageContext } from '../../core/page.js';
import { percentEncode } from '../../../text/urls.js';
import { cellOf } from '../scope/cells.js';
import { ref } from '../values/names.js';
import { Failure, reasonOf, toPortText } from '../platform/command.js';
import { joinPath } from '../platform/upload.js';
import { pageStoreOf } from '../store/page-store.js';
import { checkUpload, isImage, safeFileName, saveUpload } from '../store/uploads.js';

/** The folders that the dialogs propose. `imageFile` is an address that the editor cannot change. */
export type Places = Readonly<Record<'image' | 'link' | 'imageFile', string>>;

const MAX_NAMESAKES = 100;

export function uploadPlaces(page: PageContext): Places {
  const setting = (className: string, name: string): string => toUnicode(variable(page, className, name));
  return {
    image: setting('session', 'ImageDir') || setting('scheme', 'ImageDir') || '/images',
    link: setting('session', 'LinkDir') || setting('scheme', 'LinkDir'),
    imageFile: setting('session', 'ImageFile'),
  };
}

/** Answers with JSON: the file's `url` and whether it `isKept`, or an `error`. */
export async function receiveUpload(page: PageContext, fields: ReadonlyMap<string, string>): Promise<void> {
  const isKept = !pageStoreOf(page).session.isPhantom;
  page.setHeader('content-type', 'application/json');
  try {
    const path = await store(page, fields.get('insert') === 'image' ? 'image' : 'link', fields.get('dir'), isKept);
    page.write(JSON.stringify({ url: percentEncode(path, /[^\w./~-]/g), isKept }));
  } catch (error) {
    page.write(fromUnicode(JSON.stringify({ error: toPortText(page.world, reasonOf(page, error)) })));
    page.status = error instanceof Failure ? 400 : 503;
  }
}

async function store(
  page: PageContext,
  kind: 'image' | 'link',
  folder: string | undefined,
  isKept: boolean,
): Promise<string> {
  const [file] = formFiles(page);
  if (!file) throw new Failure('Choose a file.');
  const places = uploadPlaces(page);
  const fixed = kind === 'image' ? fromUnicode(places.imageFile) : '';
  const root = variable(page, 'scheme', kind === 'image' ? 'ImageRoot' : 'LinkRoot');
  const path = fixed
    ? joinPath(root, fixed)
    : joinPath(root, folder ?? fromUnicode(places[kind]), safeFileName(file.name));
  if (kind === 'image' && !isImage(path)) throw new Failure('An image must be a GIF, JPEG, PNG or WebP file.');
  checkUpload(page, path, file.content);
  // Another text may show the file that has this name already.
  for (let count = 1; count <= MAX_NAMESAKES; count++) {
    const free = count === 1 ? path : path.replace(/\.\w+$/, `-${count}$&`);
    if (!isKept || (await saveUpload(page, free, file.content, fixed !== ''))) return free;
  }
  throw new Failure('There are too many files of that name.');
}

function variable(page: PageContext, className: string, name: string): string {
  return plain(cellOf(page, ref(className, name)).table?.get('') ?? '');
}
