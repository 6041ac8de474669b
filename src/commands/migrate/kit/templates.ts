import { relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Template } from '../../../runtime/core/files.js';
import type { PageContext } from '../../../runtime/core/page.js';
import type { Page } from '../../../runtime/plain/page/index.js';
import { getVariable, setVariable } from '../../../runtime/plain/ssi/variables.js';
import { fromUnicode } from '../../../text/bytes.js';
import type { PageFunction, PageModule } from './page-modules.js';

/** Bytes, and the marks on a visitor's bytes, are all below this. */
const NOT_A_BYTE = /[^\0-\u01ff]/u;
const STACK_FRAME = /^ +at (?:.*? \()?(.+):(\d+):(\d+)\)?$/gm;

/** A module of either form as the server runs it. */
export function runModule(
  module: PageModule,
  context: PageContext,
  pageOf: (context: PageContext) => Page,
): void | Promise<void> {
  if (module.form === 'exact') return module.default(context);
  const run = module.serve ?? module.default;
  if (run === undefined) throw new TypeError('its module has no default export.');
  const page = pageOf(context);
  // A fragment that has no use for the page takes only its variables, which are optional.
  const call = (fragment: PageFunction): unknown =>
    fragment.length > 0
      ? fragment(page, variablesOf(page))
      : (fragment as (variables: object) => unknown)(variablesOf(page));
  const result = typeof run === 'function' ? call(run) : run;
  return result instanceof Promise ? result.then((value) => accept(value, page)) : accept(result, page);
}

/** A file that is found while a page runs takes its parameters from the variables that are kept by name. */
function variablesOf(page: Page): object {
  return new Proxy({}, { get: (_, name) => (typeof name === 'string' ? getVariable(page, name) : undefined) });
}

/** A fragment that also sets variables for its includer gives its markup among them. */
function accept(result: unknown, page: Page): void {
  if (typeof result === 'string') return page.write(result);
  if (!(result instanceof Object && 'html' in result)) return;
  for (const [name, value] of Object.entries(result)) {
    if (typeof value !== 'string') continue;
    if (name === 'html') page.write(value);
    else setVariable(page, name, value);
  }
}

/** For a page that is requested: refuses text that would be sent damaged, and gives a fault its place in the project. */
export function guarded(template: Template, root: string): Template {
  return (context) => {
    if (context.frame.depth > 0) return template(context);
    const check = (): void => {
      const [character] = NOT_A_BYTE.exec(context.output) ?? [];
      if (character)
        throw new TypeError(`code in the exact form wrote "${character}", which is no byte. Give its text a tag.`);
    };
    const fail = (error: unknown): never => {
      placeInProject(error, context, root);
      throw error;
    };
    try {
      const waiting = template(context);
      return waiting ? waiting.then(check, fail) : check();
    } catch (error) {
      return fail(error);
    }
  };
}

/** The server reports a fault at the running file and place. Here those become the project's innermost line on the stack. */
function placeInProject(error: unknown, context: PageContext, root: string): void {
  if (!(error instanceof Error) || (error as { place?: string }).place !== undefined) return;
  for (const [, location = '', line, column] of (error.stack ?? '').matchAll(STACK_FRAME)) {
    const file = relative(root, location.startsWith('file:') ? fileURLToPath(location) : location).replaceAll(sep, '/');
    if (!/^(src|dist)\//.test(file)) continue;
    context.frame = { path: fromUnicode(`/${file}`), depth: 0 };
    context.place = `${line}:${column}`;
    return;
  }
}
