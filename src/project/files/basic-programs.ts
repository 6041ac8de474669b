import { folderOf, nameOf } from '../../text/urls.js';
import { savedText } from '../config/saved-text.js';
import type { Folder } from './folder.js';

const MAIN = /(^|:)[\s\x80-\xff]*((public|private|static)[\s\x80-\xff]+)*sub[\s\x80-\xff_]+main\b/im;
/** A page needs no `Sub Main`. It gives itself away by FirstClass's own types, or by printing HTML. */
const PAGE = /\bas[ \t]+(file|email|dbconnection|dbstatement)\b|^[ \t]*print[ \t]+"[^"\r\n]*<\/?[a-z]\w*[ >]/im;
const DECLARATION =
  /^[ \t]*(?:(?:public|private|static|global)[ \t]+)*(?:(?:sub|function|type)[ \t]+(\w+)|(?:dim|const|public|global)[ \t]+(.*))/gim;

export function hasMain(text: string): boolean {
  return MAIN.test(text);
}

/**
 * Tells FirstClass's programs from listings in other BASICs, which a parser for the first cannot read. It goes by words
 * alone, and so may take a listing for a module, but never a module for a listing.
 */
export class BasicPrograms {
  readonly #folder: Folder;
  readonly #fileBytes: number;
  readonly #byFolder = new Map<string, ReadonlySet<string>>();

  constructor(folder: Folder, fileBytes: number) {
    this.#folder = folder;
    this.#fileBytes = fileBytes;
  }

  /** Whether a file is a program, or a program may use it. */
  has(path: string): boolean {
    const folder = folderOf(path);
    const programs = this.#byFolder.get(folder) ?? this.#read(folder);
    this.#byFolder.set(folder, programs);
    return programs.has(path);
  }

  /** Whether a folder has any file in BASIC. */
  isIn(folder: string): boolean {
    return this.#folder.namesIn(folder).some((name) => /\.bas$/i.test(name));
  }

  #read(folder: string): Set<string> {
    const paths = this.#folder.namesIn(folder).flatMap((name) => (/\.bas$/i.test(name) ? [folder + name] : []));
    const texts = new Map(paths.map((path) => [path, this.#textOf(path)]));
    // A file that cannot be read may be a program that uses any of the others.
    if ([...texts.values()].includes(undefined)) return new Set(paths);
    const taken = new Set(paths.filter((path) => [MAIN, PAGE].some((sign) => sign.test(texts.get(path) ?? ''))));
    const names = new Map(taken.size > 0 ? paths.map((path) => [path, namesOf(path, texts.get(path) ?? '')]) : []);
    // A set's iterator also visits what is added on the way.
    for (const user of taken) {
      const words = new Set(texts.get(user)?.toLowerCase().match(/\w+/g));
      for (const [path, own] of names) if (own.some((name) => words.has(name))) taken.add(path);
    }
    return taken;
  }

  #textOf(path: string): string | undefined {
    const stats = this.#folder.disk.look(path)?.stats;
    if (!stats?.isFile()) return '';
    if (stats.size > this.#fileBytes) return undefined;
    try {
      return savedText(this.#folder.readHidden(path) ?? '');
    } catch {
      return undefined;
    }
  }
}

/** Those that it declares and, if it has a procedure, that of the form whose file it may be. */
function namesOf(path: string, text: string): string[] {
  const names = Array.from(text.toLowerCase().matchAll(DECLARATION)).flatMap(([, procedure, variables = '']) =>
    procedure ? [procedure] : Array.from(variables.matchAll(/(?:^|,)\s*(\w+)/g), ([, name = '']) => name),
  );
  return names.length > 0 ? [...names, nameOf(path).toLowerCase().replace(/\..*/, '')] : [];
}
