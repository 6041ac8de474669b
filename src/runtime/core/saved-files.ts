import type { PageContext } from './page.js';
import { Overrun, fileTooLarge } from './problem.js';
import { fromUtf16 } from '../../text/utf16.js';

/**
 * Names the encoding in which a template that was saved as UTF-16 is sent, if that is the page and not a part of it.
 * @builtin acts
 */
export function sendAsUtf8(page: PageContext, path: string): void {
  if (page.entry.path !== path) return;
  page.setHeader('content-type', `${page.entry.type.replace(/;.*/s, '') || 'text/html'}; charset=utf-8`);
}

/**
 * Writes a UTF-16 file with no directive. A browser can read it as a page, but not in the middle of another.
 * @builtin state writes
 */
export function writeUtf16(page: PageContext, path: string, bytes: string): void {
  page.write(page.entry.path === path ? bytes : (fromUtf16(bytes) ?? bytes));
}

/**
 * The body of a template that is too large to be read.
 * @builtin throws
 */
export function refuseLargeFile(path: string, limit: number): void {
  throw new Overrun(fileTooLarge(path, limit), '1:1');
}
