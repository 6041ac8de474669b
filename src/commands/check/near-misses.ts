import { posix } from 'node:path';
import { suggest } from '../../frontends/index.js';
import type { Survey } from '../../project/survey/survey.js';
import type { Diagnostic } from '../../server/api.js';
import { fromUnicode, toUnicode } from '../../text/bytes.js';
import { folderOf, nameOf } from '../../text/urls.js';
import { groupBy } from './group-by.js';

/** Each search compares a name with a whole folder's. */
const MAX_COMPARISONS = 2_000_000;

export function isBrokenInclude({ code }: Diagnostic): boolean {
  return code === 'ssi-missing-file' || code === 'bee-bad-include' || code === 'wrong-case-include';
}

export function didYouMean(path: string): string {
  return `Did you mean "${path}"?`;
}

/** Finds the file that a wrong path probably means. */
export class NearMisses {
  readonly #byFolder: Map<string, string[]>;
  readonly #byName: Map<string, string[]>;
  #comparisons = 0;

  constructor({ files }: Survey) {
    const paths = files.map(({ path }) => path);
    this.#byFolder = groupBy(paths, folderOf);
    this.#byName = groupBy(paths, (path) => nameOf(path).toLowerCase());
  }

  /** A neighbour with another extension or with a slip in its name, or else the only file of that name elsewhere. */
  find(path: string): string | undefined {
    const [folder, name] = [folderOf(path), nameOf(path)];
    const { name: stem, ext } = posix.parse(name);
    const neighbours = (this.#byFolder.get(folder) ?? []).map(nameOf);
    if (name === '' || (this.#comparisons += neighbours.length) > MAX_COMPARISONS) return undefined;
    const sameStem = neighbours.find((other) => posix.parse(other).name === stem && kindOf(other) === kindOf(name));
    // In a series such as day1 and day2, a neighbour is another file, and no correction.
    const rivals = neighbours.filter((other) => other.endsWith(ext) && digitsOf(other) === digitsOf(name));
    const stems = rivals.map((other) => posix.parse(other).name);
    const slip = stem.length > 2 ? /"(.*)"/s.exec(suggest(stem, stems) ?? '')?.[1] : undefined;
    const near = sameStem ?? (slip === undefined ? undefined : slip + ext);
    if (near !== undefined && near !== name) return folder + near;
    const namesakes = this.#byName.get(name.toLowerCase()) ?? [];
    return namesakes.length === 1 && namesakes[0] !== path && stem !== 'index' ? namesakes[0] : undefined;
  }

  /** Gives each broken include a "did you mean", if it can, and tells which files those are. */
  explain(diagnostics: readonly Diagnostic[]): { diagnostics: Diagnostic[]; meant: Set<string> } {
    const meant = new Set<string>();
    const explained = diagnostics.map((diagnostic) => {
      const written = isBrokenInclude(diagnostic) && /"(.+?)"/.exec(diagnostic.message)?.[1];
      const similar = written && this.find(fromUnicode(posix.resolve('/', posix.dirname(diagnostic.file), written)));
      if (!similar) return diagnostic;
      meant.add(similar);
      return diagnostic.hint?.includes('--fix') ? diagnostic : { ...diagnostic, hint: didYouMean(toUnicode(similar)) };
    });
    return { diagnostics: explained, meant };
  }
}

function digitsOf(name: string): string {
  return name.replace(/\D/g, '');
}

/** Extensions that people mix up. */
function kindOf(name: string): string {
  const extension = posix.extname(name).toLowerCase();
  return /^(\.(s?html?|inc|ssi|txt|bs))?$/.test(extension)
    ? 'text'
    : /^\.(jpe?g|gif|png)$/.test(extension)
      ? 'picture'
      : extension;
}
