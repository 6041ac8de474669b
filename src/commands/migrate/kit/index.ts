// The entry `ssic/site`. The files of this folder run in a migrated project, so they import nothing of the compiler.
import type { RunOptions, Site } from '../../../server/api.js';
import type { SiteDefinition } from './definition.js';
import { MigratedProject } from './migrated-project.js';

export type { RunOptions, Site, SiteDefinition };

/**
 * Describes a site whose pages are the modules in the folder `pages` beside `siteUrl`, which is the caller's
 * `import.meta.url`. It gives a function that opens the site.
 */
export function defineSite(siteUrl: string, definition: SiteDefinition = {}): (options?: RunOptions) => Site {
  return new MigratedProject(siteUrl, definition).createSite;
}
