import type { SiteFile, Stat } from '../../runtime/core/files.js';
import type { Report } from '../../runtime/core/problem.js';
import type { Folder } from './folder.js';
import { skippedFile } from '../problems.js';

/** All that a site holds, the shallowest first. */
export interface Contents {
  readonly files: readonly SiteFile[];
  readonly folders: readonly (readonly [path: string, stat: Stat])[];
  /** What is left out, and what is not taken for what it seems. */
  readonly reports: readonly Report[];
}

export function contentsOf(folder: Folder): Contents {
  const [files, folders, reports] = [[] as SiteFile[], [] as [string, Stat][], [] as Report[]];
  for (const entry of folder.list()) {
    if (entry.kind === 'file') files.push(entry.file);
    else if (entry.kind === 'folder') folders.push([entry.path, entry.stat]);
    else reports.push(skipped(entry.path, entry.reason));
  }
  return { files, folders, reports: [...reports, ...folder.review(files)] };
}

export function skipped(path: string, reason: string): Report {
  return { ...skippedFile(reason), path, place: '1:1' };
}

export function isSource({ kind }: SiteFile): boolean {
  return kind === 'template' || kind === 'script' || kind === 'library';
}

/** Whether a build carries the file as it stands. */
export function isAsset({ kind }: SiteFile): boolean {
  return kind === 'static' || kind === 'private';
}

/** Whether a page could sensibly include it. */
export function isText({ type }: SiteFile): boolean {
  return /^(text\/|$)|json|xml/.test(type);
}
