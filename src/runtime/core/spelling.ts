// Windows and Mac servers found a file by more than one spelling of its path.
import { decodeUtf8, toBytes } from '../../text/bytes.js';
import type { Listing } from './files.js';
import type { Target } from './page.js';
import { type Problem, quote } from './problem.js';
import type { Settings } from './world.js';

type Finder = Pick<Listing, 'find' | 'findFolder'>;
type Spell = NonNullable<Listing['spell']>;

/** Finds what an include's path names. The compiler links with the same function that a page runs. */
export type Resolver = (files: Listing, from: Target, path: string) => Target | Problem;

/** BEE and FirstClass have read the `\t` of `inc\top.inc` as a tab before the path comes here. */
const UNESCAPED: Readonly<Record<string, string>> = { '\t': '/t', '\n': '/n', '\r': '/r' };

/** How a listing finds its files. `pathsUnder` gives at least the paths that lie directly in a folder, and no hidden one. */
export function finderOf(
  exact: Finder,
  pathsUnder: (folder: string) => Iterable<string>,
  { isLenient, charset }: Settings,
): Finder & Pick<Listing, 'spell' | 'isLenient' | 'namesIn'> {
  /** Only folders that exist are remembered, since visitors can ask for any name. */
  const listed = new Map<string, string[]>();
  function namesIn(folder: string): string[] {
    if (!listed.has(folder) && exact.findFolder(folder)) {
      const inside = [...pathsUnder(folder)].filter((path) => path.startsWith(folder));
      listed.set(
        folder,
        [...new Set(inside.flatMap((path) => path.slice(folder.length).split('/', 1)[0] || []))].sort(),
      );
    }
    return listed.get(folder) ?? [];
  }
  const spell = speller(pathsUnder, charset);
  return { ...(isLenient ? relaxed(exact, spell) : exact), spell, isLenient, namesIn };
}

/** Makes a resolver take backslashes on a lenient site. On any other, it says when a path's spelling is all that is wrong. */
export function leniently(resolve: Resolver): Resolver {
  return (files, from, written) => {
    const outcome = resolve(files, from, written);
    if ('path' in outcome || !files.spell) return outcome;
    const slashed = written.replace(/^[^?]*/, (path) => path.replace(/[\\\t\n\r]/g, (byte) => UNESCAPED[byte] ?? '/'));
    if (files.isLenient) return slashed === written ? outcome : resolve(files, from, slashed);
    const lenient = { ...files, ...relaxed(files, files.spell) };
    // A backslash can also be the second half of a Shift_JIS character.
    for (const path of new Set([written, slashed])) {
      const meant = resolve(lenient, from, path);
      if ('path' in meant) return misspelt(outcome, written, meant.path, path !== written);
    }
    return outcome;
  };
}

function misspelt(problem: Problem, written: string, real: string, hasBackslashes: boolean): Problem {
  const habit = hasBackslashes
    ? 'takes a backslash for a slash'
    : /[^\0-\x7f]/.test(real)
      ? 'ignores case, and the form or encoding of accents'
      : 'ignores case';
  return {
    ...problem,
    message: `${quote(written)} leads to ${quote(real)} only on a server that ${habit}.`,
    hint: 'Correct the path, or set "lenient": true in the config.',
  };
}

/** What is found has its own path, by which its kind and its access rules go. */
function relaxed(exact: Finder, spell: Spell): Finder {
  return {
    find: (path) => exact.find(path) ?? exact.find(spell(path)),
    findFolder: (path) => exact.findFolder(path) ?? exact.findFolder(spell(path)),
  };
}

function speller(pathsUnder: (folder: string) => Iterable<string>, charset: string | undefined): Spell {
  /** Only folders that exist are remembered, since visitors can ask for any name. */
  const folders = new Map<string, Map<string, Set<string>>>();
  const keyOf = (name: string): string => (decodeUtf8(name) ?? decodeLegacy(name, charset)).normalize().toLowerCase();

  function namesIn(folder: string): Map<string, Set<string>> {
    const names = new Map<string, Set<string>>();
    for (const path of pathsUnder(folder)) {
      const [name] = path.startsWith(folder) ? path.slice(folder.length).split('/', 1) : [];
      if (name) names.set(keyOf(name), (names.get(keyOf(name)) ?? new Set<string>()).add(name));
    }
    folders.set(folder, names);
    return names;
  }

  return (path) => {
    const names = path.split('/');
    let folder = '/';
    for (const [index, name] of names.entries()) {
      if (name === '') continue;
      const fitting = (folders.get(folder) ?? namesIn(folder)).get(keyOf(name));
      const [own] = fitting?.has(name) ? [name] : fitting?.size === 1 ? fitting : [];
      if (own === undefined) break;
      names[index] = own;
      folder += `${own}/`;
    }
    return names.join('/');
  };
}

function decodeLegacy(name: string, charset = 'windows-1252'): string {
  try {
    return new TextDecoder(charset).decode(toBytes(name));
  } catch {
    // The engine does not know the character set. Latin-1 keeps different names apart.
    return name;
  }
}
