import type { RulesView } from '../../frontends/index.js';
import type { Listing } from '../../runtime/core/files.js';
import { upperAscii } from '../../text/bytes.js';
import type { Htaccess } from './htaccess.js';

/** What the compiler must know of the rules. `folders` are those that have an .htaccess. */
export function compilerViewOf(
  htaccess: Htaccess,
  folders: readonly string[],
  files: Listing,
  documentRoot: string,
): RulesView {
  let names: ReadonlySet<string> | undefined;
  return {
    maySet(name) {
      names ??= new Set(folders.flatMap((folder) => htaccess.gate.namesOfVariables(folder)).map(upperAscii));
      return folders.length > 0 && (names.has(upperAscii(name)) || /^redirect_/i.test(name));
    },
    couldDivert: (include) => htaccess.gate.couldDivert(include, files, documentRoot),
    defaultsOf: (path) => (htaccess.rulesAt(path) ? htaccess.typingOf(path) : {}),
  };
}
