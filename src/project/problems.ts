import type { Problem } from '../runtime/core/problem.js';

/** A file or a folder is left out of the site. It is unreadable, a link that dangles, loops or leaves the site, or a copy that would give something away. */
export const skippedFile = (reason: string): Problem => ({
  severity: 'warning',
  code: 'skipped-file',
  message: `This is left out: ${reason}.`,
});

/** A template was saved as UTF-16, in which the old server would have seen no directive. */
export const utf16Source = (): Problem => ({
  severity: 'warning',
  code: 'utf-16-source',
  message: 'This template is UTF-16 or UTF-32. It is compiled, and sent, as UTF-8.',
  hint: 'Save it as UTF-8, and correct any charset that it declares.',
});

/** A template with no directive was saved as UTF-16. A request for it gets its bytes, and an include gets UTF-8. */
export const utf16Text = (): Problem => ({
  severity: 'warning',
  code: 'utf-16-text',
  message: 'This file is UTF-16 or UTF-32. It is sent as it stands, but a page that includes it gets UTF-8.',
  hint: 'Save it as UTF-8, and correct any charset that it declares.',
});

/** An included file that is not a template was saved as UTF-16. Its bytes go into the page, as on the old server. */
export const utf16Included = (): Problem => ({
  severity: 'warning',
  code: 'utf-16-included',
  message: 'This file is UTF-16 or UTF-32, and is included as it stands. A browser cannot read it as a part of a page.',
  hint: 'Save it in the encoding of the pages that include it.',
});

/** A template that code imports has an include whose path is computed, so a bundler cannot know which files to take. */
export const computedImport = (): Problem => ({
  severity: 'warning',
  code: 'computed-import',
  message: 'An include here has a computed path. In an imported template it finds only files that other includes name.',
  hint: 'Choose between fixed paths with #if.',
});

/** A build for a worker has a page that waits, for example for a database, the store or mail. A worker has none of those. */
export const lackedByWorker = (): Problem => ({
  severity: 'warning',
  code: 'lacked-by-worker',
  message: 'This page waits for something, and a worker has no database, store, mail, sockets or programs.',
  hint: 'If it uses one of those, build for Node.',
});

/** An Apache or nginx site has a `.bas` file that is no FirstClass program, nor part of one. */
export const basicDownload = (): Problem => ({
  severity: 'warning',
  code: 'basic-download',
  message: 'This file has no Sub Main, and no program uses it. It is sent as a download, and does not run.',
  hint: 'If it is a program whose source must stay private, give it a Sub Main.',
});
