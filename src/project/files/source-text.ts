import { core, type Lowered } from '../../frontends/index.js';
import { Builder, moduleOf } from '../../ir/builder.js';
import { asInEditor } from '../../ir/encoding.js';
import type { Finding, Problem } from '../../ir/finding.js';
import type { Module } from '../../ir/nodes.js';
import { Source } from '../../ir/source.js';
import type { SiteFile } from '../../runtime/core/files.js';
import { fileTooLarge } from '../../runtime/core/problem.js';
import { byteOrderOf, fromUtf16 } from '../../text/utf16.js';
import { claimedBy, hasSsi } from '../languages.js';
import { utf16Included, utf16Source, utf16Text } from '../problems.js';

/** A fault further down is reported without its line's text. */
const MAX_SHOWN_LINES = 1_000_000;

/** Where templates come from. */
export interface Store {
  find(path: string): Pick<SiteFile, 'kind' | 'size'> | undefined;
  textOf(path: string): string;
}

/** Reads templates for the compiler: none that is past `limits.fileBytes`, and UTF-16 as UTF-8. */
export class Sources {
  readonly #store: Store;
  readonly #limit: number;
  readonly #converted = new Set<string>();

  constructor(store: Store, limit: number) {
    this.#store = store;
    this.#limit = limit;
  }

  /** No parser could find a directive in UTF-16, so that alone is converted, if it has anything to compile. */
  readonly textOf = (path: string): string => {
    const bytes = this.#bytesOf(path);
    const text = fromUtf16(bytes);
    if (text === undefined || !(hasSsi(text) || text.includes('${') || claimedBy(path, text))) return bytes;
    this.#converted.add(path);
    return text;
  };

  /** For a file that is only looked at. If it is compiled, that reports why it cannot be read. */
  readonly textOrEmpty = (path: string): string => {
    try {
      return this.textOf(path);
    } catch {
      return '';
    }
  };

  /** For a file that may become a part of the one that is being lowered, which then fails if this is too large. */
  readonly textOfPart = (path: string): string => {
    this.#checkSize(path);
    return this.textOrEmpty(path);
  };

  /** With no front end, the file is included as it stands. */
  lower(path: string, frontend: ((source: Source) => Lowered) | undefined): Lowered {
    try {
      const source = new Source(path, frontend ? this.textOf(path) : this.#bytesOf(path));
      const isConverted = frontend !== undefined && this.#converted.has(path);
      if (!isConverted && byteOrderOf(source.text)) return lowerUtf16(source, this.#store.find(path)?.kind);
      if (!frontend) return { module: moduleOf(source, [new Builder(source.span()).write(source.text)]), findings: [] };
      const { module, findings } = frontend(source);
      return {
        module: isConverted ? sentAsUtf8(module) : module,
        findings: [...this.#convertedIn(module), ...findings],
      };
    } catch (error) {
      if (!(error instanceof TooLarge)) throw error;
      const blank = new Source(path, '');
      return {
        module: moduleOf(blank, [new Builder(blank.span()).run(core.refuseLargeFile, error.path, this.#limit)]),
        findings: [atStart(new Source(error.path, ''), fileTooLarge(error.path, this.#limit))],
      };
    }
  }

  #bytesOf(path: string): string {
    this.#checkSize(path);
    return this.#store.textOf(path);
  }

  #checkSize(path: string): void {
    if ((this.#store.find(path)?.size ?? 0) > this.#limit) throw new TooLarge(path);
  }

  #convertedIn({ source, procedures, constants = [] }: Module): Finding[] {
    if (this.#converted.size === 0) return [];
    const sources = new Set([source, ...[...procedures, ...constants].map(({ span }) => span.source)]);
    return [...sources].filter(({ path }) => this.#converted.has(path)).map((each) => atStart(each, utf16Source()));
  }
}

/** A template's lines as an editor shows them, so that a diagnostic's column counts their characters. */
export function linesForDisplay(bytes: string): string[] {
  return asInEditor(fromUtf16(bytes) ?? bytes).split(/\r?\n/, MAX_SHOWN_LINES);
}

class TooLarge extends Error {
  readonly path: string;

  constructor(path: string) {
    super('it is past "limits.fileBytes"');
    this.path = path;
  }
}

/** The old servers copied a file that was not a template, whatever was in it. */
function lowerUtf16(source: Source, kind: SiteFile['kind'] | undefined): Lowered {
  const at = new Builder(source.span());
  const [statement, problem] =
    kind === 'template'
      ? [at.run(core.writeUtf16, source.path, source.text), utf16Text()]
      : [at.write(source.text), utf16Included()];
  return { module: moduleOf(source, [statement]), findings: [atStart(source, problem)] };
}

function sentAsUtf8(module: Module): Module {
  const { source, main } = module;
  const naming = new Builder(source.span(0, 0)).run(core.sendAsUtf8, source.path);
  return { ...module, main: { ...main, body: [naming, ...main.body] } };
}

function atStart(source: Source, problem: Problem): Finding {
  return { ...problem, span: source.span(0, 0) };
}
