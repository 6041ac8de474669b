// What answers for an address at which the site has no file.

import type { Fallback } from '../../core/files.js';
import type { PageContext } from '../../core/page.js';
import { nameOf } from '../../../text/urls.js';
import { editPage } from '../editor/edit-page.js';
import { mayBeUpload, sendUpload } from '../store/uploads.js';
import { EDIT_PAGE } from '../text/link.js';

/** The Text Edit page, and its script and styles, which are loaded at first use. */
export const editorPages: Fallback = (path) => {
  if (path === EDIT_PAGE) return builtIn(path, editPage);
  const kind = /^\/textedit\/ssic-editor\.(js|css)$/.exec(path)?.[1];
  if (!kind) return undefined;
  return builtIn(path, async (page) => {
    const { SCRIPT, STYLES } = await import('../editor/assets.generated.js');
    page.setHeader('content-type', `text/${kind === 'js' ? 'javascript' : 'css'}; charset=utf-8`);
    page.setHeader('cache-control', 'max-age=3600');
    page.write(kind === 'js' ? SCRIPT : STYLES);
  });
};

export const uploadedFiles: Fallback = (path) =>
  mayBeUpload(path)
    ? builtIn(path, async (page) => {
        page.isRepeatable = false;
        if (await sendUpload(page, path)) return;
        page.status = 404;
        page.write('Not Found\n');
      })
    : undefined;

/** Each template answers for the missing pages under its prefix. The longest prefix wins. */
export function virtualPages(templates: readonly (readonly [prefix: string, path: string])[]): Fallback {
  const longestFirst = templates.toSorted(([a], [b]) => b.length - a.length);
  return (path, files) => {
    const isPage =
      !path.includes('/.') &&
      (!nameOf(path).includes('.') || files.parsed.some((extension) => path.toLowerCase().endsWith(extension)));
    const [, own] = (isPage && longestFirst.find(([prefix]) => path.startsWith(prefix))) || [];
    const file = own === undefined ? undefined : files.find(own);
    return file && { file, template: files.template(file.path) };
  };
}

function builtIn(path: string, template: (page: PageContext) => Promise<void>): ReturnType<Fallback> {
  return { file: { path, kind: 'script', type: 'text/plain', size: 0, modified: 0 }, template };
}
