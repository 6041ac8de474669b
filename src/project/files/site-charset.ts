import { charsetInMeta } from '../../ir/encoding.js';
import type { Listing } from '../../runtime/core/files.js';
import { decodeUtf8 } from '../../text/bytes.js';
import { charsetNamed } from '../../text/codec.js';
import type { Folder } from './folder.js';
import type { Sources } from './source-text.js';

/** The shallowest files decide, so that opening a large site stays quick. */
const MAX_FILES = 200;

/** Whether more of a site's pages are Latin-1, by their header or else by their `<meta>`, than show that they are not. */
export function isLatin1Site({
  folder,
  files,
  sources,
}: {
  folder: Folder;
  files: Listing;
  sources: Sources;
}): boolean {
  let [count, balance] = [0, 0];
  for (const entry of folder.walk((path) => !path.endsWith('/node_modules'))) {
    if (entry.kind !== 'file' || !['template', 'library'].includes(entry.file.kind)) continue;
    const text = sources.textOrEmpty(entry.path);
    const declared = charsetNamed(files.find(entry.path)?.charset ?? charsetInMeta(text) ?? '');
    const showsUtf8 = /[\x80-\xff]/.test(text) && decodeUtf8(text) !== undefined;
    if (declared ?? showsUtf8) balance += declared === 'windows-1252' && !showsUtf8 ? 1 : -1;
    if (++count === MAX_FILES) break;
  }
  return balance > 0;
}
