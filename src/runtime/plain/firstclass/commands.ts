import * as files from '../../firstclass/files.js';
import * as settings from '../../firstclass/settings.js';
import * as tags from '../../firstclass/tags.js';
import * as variables from '../../firstclass/variables.js';
import type { Page } from '../page/page.js';
import { attempt, decoded, outputOf, report } from '../ssi/bridge.js';

/**
 * A constant of the server, such as `DOCUMENT_URI` or `DATE_LOCAL`, unless `setVariable` has hidden it. Empty if there is none.
 * @builtin gets request clock state
 */
export function serverVariable(page: Page, name: string): string {
  return page.codec.decode(variables.variable(page.context, page.codec.encode(name)));
}

/**
 * A line for each of the server's constants and of the variables kept by name, escaped for HTML, as `#printenv` gave.
 * @builtin gets request clock state
 */
export function printenv(page: Page): string {
  return page.codec.decode(variables.printenv(page.context));
}

/**
 * Changes a setting of `#config` for the rest of the request.
 * @builtin acts throws
 */
export function configure(page: Page, setting: 'errmsg' | 'escapechars' | 'sizefmt' | 'timefmt', value: string): void {
  const { context, codec } = page;
  if (setting === 'sizefmt') settings.setSizeFormat(context, codec.encode(value));
  else settings.configure(context, setting, codec.encode(value));
}

/**
 * What the file at a path from the site's root gives. Use it for a path that only the request
 * tells: a module that you can name is better imported. If there is no such file, it logs that and gives the error text.
 * @builtin files gets sets acts
 */
export function include(page: Page, url: string): string {
  return outputOf(page, files.includeVirtual, url) ?? errorText(page);
}

/**
 * The same for a name that is relative to the file that is running.
 * @builtin files gets sets acts
 */
export function includeFile(page: Page, name: string): string {
  return outputOf(page, files.includeFile, name) ?? errorText(page);
}

/**
 * The size of the file at a path from the site's root, in the format `sizefmt`.
 * @builtin files state acts
 */
export function fileSize(page: Page, url: string): string {
  return attempt(page, () => files.fsize(page.context, 'virtual', page.codec.encode(url))) ?? errorText(page);
}

/**
 * When the file at a path from the site's root last changed, in the format `timefmt`.
 * @builtin files state acts
 */
export function fileDate(page: Page, url: string): string {
  return attempt(page, () => files.flastmod(page.context, 'virtual', page.codec.encode(url))) ?? errorText(page);
}

/**
 * What `<X-FC-NAME args>` gives, with the name in upper case. Nothing, for a tag that neither ssic nor the site knows.
 * The text of a message is not escaped.
 * @builtin request state acts
 */
export function tag(page: Page, name: string, ...args: readonly string[]): string | undefined {
  return decoded(page, tags.tag(page.context, name, ...args.map((arg) => page.codec.encode(arg))));
}

/**
 * The same for markup: the text of a message or a container is escaped.
 * @builtin request state acts
 */
export function tagHtml(page: Page, name: string, ...args: readonly string[]): string | undefined {
  return decoded(page, tags.tagHtml(page.context, name, ...args.map((arg) => page.codec.encode(arg))));
}

/**
 * Stands for a command that failed on the old server too. It logs the message, and gives the error text. Mend the page,
 * and remove the call.
 * @builtin state acts
 */
export function fault(page: Page, message: string): string {
  report(page, message);
  return errorText(page);
}

/**
 * What a command that fails prints: the setting `errmsg`.
 * @builtin state
 */
export function errorText(page: Page): string {
  return page.codec.decode(settings.errorText(page.context));
}
