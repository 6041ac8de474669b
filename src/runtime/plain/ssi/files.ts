import * as apache from '../../apache/files.js';
import { DEFAULT_ERROR_TEXT, DEFAULT_TIME_FORMAT } from '../../apache/state.js';
import { outputOfHook } from '../../core/hooks.js';
import * as faults from '../../ssi/faults.js';
import { missingFile } from '../../ssi/problems.js';
import { normalisePath, percentEncode } from '../../../text/urls.js';
import type { Page } from '../page/page.js';
import { attempt, outputOf, report } from './bridge.js';

/** How an included file was asked for. */
export interface Subrequest {
  /** The file, from the site's root. The includer's, unless given. */
  readonly path?: string;
  /** Its URL, if that is not its path. */
  readonly url?: string;
  /** Its query string, without the `?`. */
  readonly query?: string;
}

/**
 * The text of a file in `files/`, by its path from there, such as `/inc/notice.txt`. If there is no such file, it logs
 * that and gives Apache's error text.
 * @builtin files acts
 */
export function fileText(page: Page, path: string): string {
  const { context, codec } = page;
  const { files } = context.world;
  const file = files.find(codec.encode(path));
  if (file?.kind === 'static' || file?.kind === 'private') return codec.decode(files.textOf(file.path));
  context.report(missingFile(codec.encode(path)), context.place);
  return DEFAULT_ERROR_TEXT;
}

/**
 * The URL itself if it starts with a slash, and otherwise that URL in the folder, such as `/news/`.
 * @builtin pure
 */
export function inFolder(folder: string, url: string): string {
  return url.startsWith('/') ? url : folder + url;
}

/**
 * The URL of a file that is named as in Apache's attribute `file`, inside the folder. A name that is absolute, or leads out
 * of the folder, gives a URL that every function here refuses.
 * @builtin pure
 */
export function fileUrl(folder: string, name: string): string {
  const inner = name.startsWith('/') ? undefined : normalisePath(`/${name}`);
  return inner === undefined || inner.endsWith('/') ? `/../${name}` : percentEncode(folder + inner.slice(1), /[%?#]/g);
}

/**
 * What the file at a URL gives, as `#include virtual` did. Use it for a path that only the request tells: a module
 * that you can name is better imported. If there is no such file, it logs that and gives `onError`.
 * @builtin files gets sets acts
 */
export function include<Failure = string>(page: Page, url: string, onError?: Failure): string | Failure {
  return outputOf(page, apache.includeVirtual, url) ?? onError ?? DEFAULT_ERROR_TEXT;
}

/**
 * The same for `#include file`, whose name is relative to the file that is running.
 * @builtin files gets sets acts
 */
export function includeFile<Failure = string>(page: Page, name: string, onError?: Failure): string | Failure {
  return outputOf(page, apache.includeFile, name) ?? onError ?? DEFAULT_ERROR_TEXT;
}

/**
 * Calls a fragment that reads its own URL or query, which differ from the page's.
 * @builtin state
 */
export function subrequest<Result>(page: Page, { path, url, query }: Subrequest, fragment: () => Result): Result {
  const { context, codec } = page;
  const target = path === undefined ? context.frame : { path: codec.encode(path), url: url && codec.encode(url) };
  let result: Result | undefined;
  context.enter(() => void (result = fragment()), { ...target, query: query && codec.encode(query) });
  return result as Result;
}

/**
 * The size of the file at a URL, as `#fsize` gave it: `1.2K` in the format `abbrev`, and `1,234` in `bytes`.
 * @builtin files acts
 */
export function fileSize(page: Page, url: string, format: string = 'abbrev', onError?: string): string {
  const size = attempt(page, () => apache.fsize(page.context, 'virtual', page.codec.encode(url), format));
  return size ?? onError ?? DEFAULT_ERROR_TEXT;
}

/**
 * When the file at a URL last changed, as `#flastmod` gave it. The format is `strftime`'s.
 * @builtin files acts
 */
export function fileDate(page: Page, url: string, format: string = DEFAULT_TIME_FORMAT, onError?: string): string {
  const { context, codec } = page;
  const date = attempt(page, () => apache.flastmod(context, 'virtual', codec.encode(url), codec.encode(format)));
  return date ?? onError ?? DEFAULT_ERROR_TEXT;
}

/**
 * `-F`: whether there is a file of that name, which is relative to the file that is running.
 * @builtin files state
 */
export function fileExists(page: Page, name: string): boolean {
  return apache.fileExists(page.context, page.codec.encode(name));
}

/**
 * The legacy `-A`: whether a request for the URL would be let through.
 * @builtin files state
 */
export function isAllowed(page: Page, url: string): boolean {
  return apache.isAllowed(page.context, page.codec.encode(url));
}

/**
 * What the site's hook for a program or a command gives. The hooks are in `site.ts`.
 * @builtin gets request acts
 */
export function exec(page: Page, name: string): string {
  return page.codec.decode(outputOfHook(page.context, page.codec.encode(name)));
}

/**
 * Stands for a directive that failed on the old server too. It logs the message, and gives the text that the server
 * printed. Mend the page, and remove the call.
 * @builtin acts
 */
export function fault(page: Page, message: string, errorText: string = DEFAULT_ERROR_TEXT): string {
  report(page, message);
  return errorText;
}

/**
 * Logs the error that has ended a directive, so that the page can go on. It throws again what is no fault of a directive.
 * @builtin acts throws
 */
export function recover(page: Page, error: unknown): void {
  faults.recover(page.context, error, page.context.place);
}
