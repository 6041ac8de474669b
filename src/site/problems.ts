import type { Problem } from '../runtime/problem.js';

/** A build could not take in a file or a folder: it is unreadable, or a link that dangles, loops or leaves the site. */
export const skippedFile = (reason: string): Problem => ({
  severity: 'warning',
  code: 'skipped-file',
  message: `This is left out: ${reason}.`,
});

/** A template was saved as UTF-16, in which the old server would have seen no directive. */
export const utf16Source = (): Problem => ({
  severity: 'warning',
  code: 'utf-16-source',
  message: 'This template is UTF-16. It is compiled, and sent, as UTF-8.',
  hint: 'Save it as UTF-8, and correct any charset that it declares.',
});

/** A template that code imports has an include whose path is computed, so a bundler cannot know which files to take. */
export const computedImport = (): Problem => ({
  severity: 'warning',
  code: 'computed-import',
  message: 'An include here has a computed path. In an imported template it finds only files that other includes name.',
  hint: 'Choose between fixed paths with #if.',
});
