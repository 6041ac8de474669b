// What BEE's platform answers beside a site's files.

import { editorPages, uploadedFiles, virtualPages } from '../../runtime/bee/platform/fallbacks.js';
import type { Fallback } from '../../runtime/core/files.js';

/** What a site's pages need of the platform, by the names of the runtime's fallbacks. */
export interface PlatformRoutes {
  readonly usesPorts: boolean;
  readonly editorPages: boolean;
  readonly uploadedFiles: boolean;
  readonly virtualPages: readonly (readonly [prefix: string, path: string])[];
}

export function fallbacksOf(routes: PlatformRoutes): Fallback[] {
  return [
    ...(routes.editorPages ? [editorPages] : []),
    ...(routes.uploadedFiles ? [uploadedFiles] : []),
    virtualPages(routes.virtualPages),
  ];
}

/** The same as code: each name that it needs from `ssic/runtime/bee`, and its expression. */
export function fallbackCode(routes: PlatformRoutes): [name: string, code: string][] {
  const plain = (['editorPages', 'uploadedFiles'] as const)
    .filter((name) => routes[name])
    .map((name): [string, string] => [name, name]);
  return routes.virtualPages.length > 0
    ? [...plain, ['virtualPages', `virtualPages(${JSON.stringify(routes.virtualPages)})`]]
    : plain;
}
