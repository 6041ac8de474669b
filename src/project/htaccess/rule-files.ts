import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { folderOf, nameOf, normalisePath } from '../../text/urls.js';
import { fromUnicode, lowerAscii, toUnicode } from '../../text/bytes.js';
import type { Config } from '../config/config.js';
import type { Folder } from '../files/folder.js';
import { savedText } from '../config/saved-text.js';
import type { RuleFiles } from './htaccess.js';

/** It takes any line, since a file of passwords stays one when its line is damaged, in an unknown section, or a comment. */
const NAMES_SECRET =
  /\bAuth\w*(?:User|Group|Digest)File\W*?[ \t\x80-\xff]+(?:"([^"\r\n]+)"|'([^'\r\n]+)'|([^\r\n]*\S))/gi;
const WINDOWS_PATH = /^[a-z]:|\\/i;

/** A site's .htaccess files on disk, and the files of passwords and groups that they name. */
export class RuleFilesOnDisk implements RuleFiles {
  readonly #root: string;
  readonly #folder: Folder;
  readonly #config: Config;
  #all: readonly (readonly [path: string, text: string])[] | undefined;
  #secrets: ReadonlySet<string> | undefined;

  constructor(root: string, folder: Folder, config: Config) {
    this.#root = root;
    this.#folder = folder;
    this.#config = config;
  }

  /** Every .htaccess of the site, whatever the case of its name. One that cannot be read has no text. */
  get all(): readonly (readonly [path: string, text: string])[] {
    return (this.#all ??= this.#folder.disk
      .findEverywhere('.htaccess')
      .map((path) => [path, orEmpty(() => this.#folder.readHidden(path))]));
  }

  /** The paths of the site's own files that hold passwords or groups. */
  get secrets(): ReadonlySet<string> {
    return (this.#secrets ??= new Set([
      ...Object.values(this.#config.passwordFiles ?? {}).flatMap(
        (moved) => this.#folder.disk.pathOfLocation(resolve(this.#root, moved)) ?? [],
      ),
      ...this.all.flatMap(([path, text]) =>
        Array.from(text.replace(/\\(\r\n?|\n)/g, '').matchAll(NAMES_SECRET)).flatMap(([, double, single, bare]) => {
          const written = double ?? single ?? bare ?? '';
          // A file of that name beside the .htaccess is not read for it, but is surely what its author meant.
          const places = [this.#find(written, true), this.#find(folderOf(path) + nameOf(slashed(written)), true, true)];
          return places.flatMap((place) =>
            place === undefined
              ? []
              : [place, this.#folder.disk.pathOfLocation(this.#folder.disk.locationOf(place)) ?? place],
          );
        }),
      ),
    ]));
  }

  /** The folders on the way to an alias need not exist. */
  isFolder(path: string): boolean {
    const { htaccess = true, aliases = {} } = this.#config;
    return (
      htaccess &&
      (this.#folder.findFolder(path) !== undefined ||
        Object.keys(aliases).some((alias) => fromUnicode(alias).startsWith(path)))
    );
  }

  htaccessOf(folder: string): string | undefined {
    const path = `${folder}.htaccess`;
    return this.#folder.readHidden((this.#config.lenient && this.#folder.disk.spellHidden(path)) || path);
  }

  /** One that cannot be read is reported as missing, and lets nobody in. */
  readonly readSecret = (written: string): string | undefined => {
    const [, moved] =
      Object.entries(this.#config.passwordFiles ?? {}).find(([old]) => slashed(old) === slashed(toUnicode(written))) ??
      [];
    try {
      const path =
        moved === undefined ? this.#find(written, !!this.#config.lenient || WINDOWS_PATH.test(written)) : undefined;
      const bytes =
        moved === undefined
          ? path && this.#folder.readHidden(path)
          : readFileSync(resolve(this.#root, moved), 'latin1');
      return bytes && savedText(bytes);
    } catch {
      return undefined;
    }
  };

  /** A path of the old machine is never read as it stands. Its longest ending that the site has is taken for it. */
  #find(written: string, ignoresCase: boolean, isWhole = false): string | undefined {
    const whole = normalisePath(`/${slashed(written).replace(/^(\.\.\/)+/, '')}`) ?? '';
    for (const { index } of whole.matchAll(isWhole ? /^\//g : /\//g)) {
      const path = this.#folder.disk.spellHidden(whole.slice(index));
      if (path !== undefined && (ignoresCase || path === whole.slice(index))) return path;
    }
    return undefined;
  }
}

export function isMisnamed(path: string): boolean {
  return nameOf(path) !== lowerAscii(nameOf(path));
}

function slashed(path: string): string {
  return path.replace(/[\\/]+/g, '/');
}

function orEmpty(read: () => string | undefined): string {
  try {
    return savedText(read() ?? '');
  } catch {
    // Reading the folder's rules reports this.
    return '';
  }
}
