import { literalText } from '../../../ir/builder.js';
import { Source } from '../../../ir/source.js';
import type { SiteFile } from '../../../runtime/core/files.js';
import type { SiteView } from '../../frontend.js';
import type { File } from './traits.js';

/**
 * A tag with an attribute, a closing tag or a section, also with pasted spaces and quotes. Neither `${...}` nor a bare
 * `<beef>` shows that a file is BEE.
 */
export const BEE_MARKS =
  /<bee(:|\w*%|\w*(\s|\xc2\xa0)+[^\s<>])|<\/bee:?(if|while|foreach|for|switch|function|access|show|hide)>|<script[\s\x80-\xff]+language[\s\x80-\xff]*=(\x81[e-h]|[\s"'\x80-\xff])*bee\b/i;

/** The files that can run as BEE. Scripts, styles and data are read only if an include can name them. */
export function gather(site: SiteView, read: (source: Source) => File): Map<string, File> {
  const files = new Map<string, File>();
  const others = new Map<string, SiteFile[]>();
  const add = (found: readonly SiteFile[]): void => {
    for (const { path, kind } of found) {
      const text = site.textOf(path);
      if (kind === 'library' || /\$\{|<bee/i.test(text) || BEE_MARKS.test(text))
        files.set(path, read(new Source(path, text)));
    }
  };
  for (const file of site.textFiles()) {
    if (file.kind === 'template' || file.kind === 'library') add([file]);
    else if (!others.get(nameKey(file.path))?.push(file)) others.set(nameKey(file.path), [file]);
  }
  // A map's iterator also visits what is added on the way.
  for (const { traits } of files.values()) {
    for (const written of traits.includes.map(({ path }) => literalText(path))) {
      for (const key of written === undefined ? [...others.keys()] : [nameKey(written)]) {
        add(others.get(key) ?? []);
        others.delete(key);
      }
    }
  }
  return files;
}

/** A name with accents has several spellings, so all of those are taken for one. */
function nameKey(path: string): string {
  const name = path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1);
  return /[^\0-\x7f]/.test(name) ? '' : name.toLowerCase();
}
