import { posix } from 'node:path';
import { fromUnicode, lowerAscii } from '../../text/bytes.js';
import type { SiteFile } from '../../runtime/core/files.js';
import { isDotted, nameOf } from '../../text/urls.js';
import { CONFIG_NAME, type Config } from '../config/config.js';
import { PROGRAMS } from '../config/defaults.js';
import type { DialectTraits, OwnedExtension } from '../../frontends/index.js';
import { savedText } from '../config/saved-text.js';
import { extensionsOf, knownType, originalExtensionsOf, sentType } from './extensions.js';
import type { TemplateSet } from './template-set.js';

/** A script, PHP or ASP. */
const PROGRAM_START = /^(#!|\s*<(\?(?!xml)|%))/i;
const CONFIG_STEM = CONFIG_NAME.replace(/\.json$/, '');

/** Dotfiles, the config and its copies do not exist for a site: they are neither served nor included. */
export function isHidden(path: string, shows?: (path: string) => boolean): boolean {
  return (isDotted(path) && !shows?.(path)) || lowerAscii(nameOf(path)).includes(CONFIG_STEM);
}

export interface KindRules extends Pick<DialectTraits, 'parsed' | 'readsEveryExtension'> {
  readonly owned: readonly OwnedExtension[];
  readonly templateSet?: TemplateSet;
}

/** Tells templates, programs and other files apart. */
export class FileKinds {
  readonly templateSet: TemplateSet | undefined;
  readonly parsed: readonly string[];
  readonly #programs: readonly string[];
  readonly #readsEveryExtension: boolean;
  /** The old server's own folders, which hold passwords and hidden texts. */
  readonly #platformFolders: readonly string[];
  /** The site's own modules run on the server, so their source is a program's. */
  readonly #modules: readonly string[];
  readonly #owned: readonly OwnedExtension[];

  constructor(traits: KindRules, { parsed = traits.parsed, programs = PROGRAMS, bee, hooks = {} }: Config) {
    const normalise = (extension: string): string => lowerAscii(fromUnicode(extension));
    this.parsed = parsed.map(normalise);
    this.#programs = programs.map(normalise).filter((extension) => !this.parsed.includes(extension));
    this.#readsEveryExtension = traits.readsEveryExtension;
    this.#owned = traits.owned;
    this.templateSet = traits.templateSet;
    this.#platformFolders = [bee?.schemeDir, bee?.textDir].flatMap((folder) =>
      folder && !posix.normalize(folder).startsWith('../')
        ? [lowerAscii(posix.normalize(`/${fromUnicode(folder)}/`))]
        : [],
    );
    this.#modules = [bee?.module, ...Object.values(hooks).map((hook) => ('module' in hook ? hook.module : undefined))]
      .filter((module) => module !== undefined)
      .map((module) => lowerAscii(posix.normalize(`/${fromUnicode(module)}`)));
  }

  /** `readStart` gives the file's first bytes, and is called only where the name leaves doubt. */
  classify(path: string, readStart: () => string): Pick<SiteFile, 'kind' | 'type'> {
    const extensions = extensionsOf(path);
    const last = extensions.at(-1) ?? '';
    const isParsed = (this.#readsEveryExtension ? extensions : [last]).some((extension) =>
      this.parsed.includes(extension),
    );
    const type = extensions.map((extension) => this.#typeOf(extension)).findLast(Boolean) ?? '';
    const isInCgiBin = /\/cgi-bin\//i.test(path);
    if (this.#platformFolders.some((folder) => lowerAscii(path).startsWith(folder))) return { kind: 'program', type };
    const owned = this.#owned.find(({ extension }) => lowerAscii(path).endsWith(extension));
    if (owned) return { kind: owned.kind, type: 'text/html' };
    if (this.#isModule(path) || this.#isProgram(path, isInCgiBin, readStart)) return { kind: 'program', type };
    if (isParsed) return { kind: 'template', type };
    // The old server sent nothing from there as it stood, and scripts kept their data beside them.
    return { kind: isInCgiBin ? 'private' : 'static', type: extensions.map(sentType).findLast(Boolean) ?? '' };
  }

  /** Or a copy of one, such as `hooks.mjs.bak` or `hooks - Copy.mjs`. */
  #isModule(path: string): boolean {
    const own = lowerAscii(path).replace(
      /(?<=\/)(#|copy( \(\d+\))? of )(?=[^/]*$)| - copy( \(\d+\))?| copy( \d+)?| \(\d+\)|[-_.](old|bak)(?=\.)/g,
      '',
    );
    return this.#modules.some((module) => own.startsWith(module) && !/^[a-z]|\//.test(own.slice(module.length)));
  }

  /** `form.php_old` and `form.php.txt` are still a program's source, but `index.pl.html` is a page in Polish. */
  #isProgram(path: string, isInCgiBin: boolean, readStart: () => string): boolean {
    const last = extensionsOf(path).at(-1) ?? '';
    const type = knownType(last);
    const mayWrapSource = type === undefined || /^text\/plain|gzip|trash/.test(type);
    const isOfProgram = (extension: string): boolean =>
      this.#programs.includes(extension) || this.#owned.some((each) => each.extension === extension);
    if ((mayWrapSource ? originalExtensionsOf(path) : [last]).some(isOfProgram)) return true;
    if (this.#programs.length === 0) return false;
    if (isInCgiBin && !this.parsed.includes(last) && !/^(text|image)\//.test(type ?? '')) return true;
    return (isInCgiBin || type === undefined) && PROGRAM_START.test(savedText(readStart()));
  }

  #typeOf(extension: string): string | undefined {
    return knownType(extension) ?? (this.parsed.includes(extension) ? 'text/html' : undefined);
  }
}
