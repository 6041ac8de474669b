import { lowerAscii } from '../text/bytes.js';
import type { Language, SiteFile } from '../runtime/core/files.js';
import type { Detection } from './files/detect.js';
import { DIALECTS, DIALECT_NAMES, type Dialect } from '../frontends/index.js';
import type { KindRules } from './files/file-kinds.js';

const SSI_MARKS = /<!--#|<X-FC-/i;

/** Which dialect each file of a site is in. A dialect that was given holds for all; otherwise each file shows its own. */
export class Languages {
  readonly #site: Detection;

  constructor(site: Detection) {
    this.#site = site;
  }

  get kindRules(): KindRules {
    const { name, ssi, isDetected } = this.#site;
    return {
      parsed: [...new Set([...DIALECTS[name].parsed, ...(isDetected ? DIALECTS[ssi].parsed : [])])],
      readsEveryExtension: DIALECTS[name].readsEveryExtension,
      templateSet: this.#site.templateSet,
      owned: (isDetected ? DIALECT_NAMES : [name, ...(DIALECTS[name].companions ?? [])]).flatMap(
        (each) => DIALECTS[each].owns ?? [],
      ),
    };
  }

  /** The dialect in which a file runs when it is requested. None for a file that is sent as it stands. */
  ownDialect({ path, kind }: SiteFile, readText: () => string): Dialect | undefined {
    const { name, ssi, isDetected } = this.#site;
    if (kind === 'static' || kind === 'private' || kind === 'program') return undefined;
    if (!isDetected) return DIALECTS[name].companions?.find((each) => owns(each, path)) ?? name;
    const text = readText();
    return claimedBy(path, text) ?? (SSI_MARKS.test(text) || DIALECTS[name].parsed.length === 0 ? ssi : name);
  }

  /** Fragments follow their page: the dialect in which a file runs when a page in `language` includes it. */
  includedDialect({ kind }: SiteFile, language: Language): Dialect | undefined {
    const dialect = [this.#site.ssi, ...DIALECT_NAMES].find((name) => DIALECTS[name].language === language);
    return dialect && (kind === 'template' || DIALECTS[dialect].parsesEveryInclude) ? dialect : undefined;
  }
}

/** The dialect, other than those of SSI, that a file's name or text shows. */
export function claimedBy(path: string, text: string): Dialect | undefined {
  return (
    DIALECT_NAMES.find((each) => owns(each, path)) ?? DIALECT_NAMES.find((each) => DIALECTS[each].marks?.test(text))
  );
}

function owns(dialect: Dialect, path: string): boolean {
  return DIALECTS[dialect].owns?.some(({ extension }) => lowerAscii(path).endsWith(extension)) ?? false;
}

export function hasSsi(text: string): boolean {
  return SSI_MARKS.test(text);
}
