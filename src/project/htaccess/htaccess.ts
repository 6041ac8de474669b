import { findPasted } from '../../text/pasted.js';
import type { Listing, SiteFile } from '../../runtime/core/files.js';
import type { Limits } from '../../runtime/core/limits.js';
import type { Report } from '../../runtime/core/problem.js';
import { folderOf } from '../../text/urls.js';
import { byteOrderOf } from '../../text/utf16.js';
import type { Visit } from '../../runtime/core/visit.js';
import { CLOSED } from '../../server/gate/access.js';
import { Gate } from '../../server/gate/gate.js';
import { NO_RULES } from '../../server/gate/passage.js';
import { RuleOverrun } from '../../server/gate/regex.js';
import type { FolderRules } from '../../server/gate/rules.js';
import { visitOf } from '../../server/visits.js';
import { DOCUMENT_ROOT } from '../config/defaults.js';
import { savedText } from '../config/saved-text.js';
import { findDamage } from './damage.js';
import { type Inherited, inherit, isDirective } from './inherit.js';
import { type Line, descendants, parseHtaccess } from './parse.js';
import { deniesInDoubt } from './problems.js';
import type { Reading } from './reading.js';
import { type Modes, type Typing, applyTypings, typingOf } from './typing.js';

/** Where the rules come from. */
export interface RuleFiles {
  isFolder(path: string): boolean;
  /** The text of a folder's .htaccess. It throws if there is one that cannot be read. */
  htaccessOf(folder: string): string | undefined;
  readonly readSecret: Reading['readSecret'];
}

/** With what is wrong in the folder's own .htaccess, if it has one. */
interface Known extends Inherited {
  readonly reports?: readonly Report[];
}

/** Someone with no password, at an address that is kept for examples and so is on nobody's list. */
export const STRANGER: Visit = { ...visitOf('/'), remoteAddress: '192.0.2.1' };

const REFUSED = 'Apache refused every request here too.';

/** A site's .htaccess files. Each is read when something in its folder is first needed. */
export class Htaccess {
  /** For questions about the rules. It knows no password. */
  readonly gate: Gate;
  readonly #files: RuleFiles;
  readonly #limits: Limits;
  readonly #stranger: Visit;
  readonly #base: Known;
  readonly #folders = new Map<string, Known>();

  /** `address` is the site's public one, if that is known. */
  constructor(
    files: RuleFiles,
    defaultCharset: string | undefined,
    limits: Limits,
    address?: { scheme: string; host: string },
  ) {
    this.gate = new Gate(this.rulesAt, () => false);
    this.#files = files;
    this.#limits = limits;
    this.#stranger = address ? { ...STRANGER, scheme: address.scheme, headers: { host: address.host } } : STRANGER;
    this.#base = { typings: defaultCharset ? [{ defaultCharset }] : [], marked: new Map() };
  }

  readonly rulesAt = (path: string): FolderRules | undefined => this.#at(folderOf(path)).rules;

  /** The lines about types, character sets and what is parsed that hold in a folder, from the root down. */
  typingsAt(folder: string): readonly Typing[] {
    return this.#at(folder).typings;
  }

  /** The sum of those lines for one file. */
  typingOf(path: string): Typing {
    return typingOf(this.typingsAt(folderOf(path)), path);
  }

  /** The rules of a folder that has an .htaccess of its own, and what is wrong in that. */
  ownOf(folder: string): { rules: FolderRules; reports: readonly Report[] } | undefined {
    const { rules, reports } = this.#at(folder);
    return rules && reports && { rules, reports };
  }

  /** A file as the rules above it have it. */
  refine(file: SiteFile, isExecutable: boolean, modes?: Omit<Modes, 'isExecutable'>): SiteFile {
    const { typings, rules } = this.#at(folderOf(file.path));
    if (typings.length === 0 && !rules && !file.realPath) return file;
    try {
      const guard = this.#guardOf(file.path, file) ?? (file.realPath && this.#guardOf(file.realPath, file));
      const negotiates = [rules, ...(rules?.sections?.map((section) => section.rules) ?? [])].some(
        (each) => each?.multiViews,
      );
      return { ...applyTypings(typings, file, { ...modes, isExecutable }, negotiates), ...(guard && { guard }) };
    } catch (error) {
      if (!(error instanceof RuleOverrun)) throw error;
      // The rule that could not be decided may be the one that hides the file.
      return { ...file, kind: 'private', guard: 'denied' };
    }
  }

  #guardOf(path: string, file: SiteFile): string | undefined {
    if (!this.rulesAt(path)) return undefined;
    // The site's own listing is in the middle of finding this file, so the rules are shown it alone.
    const { realPath: _, ...alone } = file;
    const files: Listing = {
      indexNames: [],
      parsed: [],
      find: (each) => (each === path ? alone : undefined),
      findFolder: () => undefined,
    };
    const verdict = this.gate.verdictOn(
      { ...this.#stranger, target: path, path },
      { files, documentRoot: DOCUMENT_ROOT },
    );
    return verdict.status === 200 ? undefined : verdict.status === 401 ? `password ${verdict.realm}` : 'denied';
  }

  /** Only folders that exist are remembered, since visitors can ask for any name. */
  #at(folder: string): Known {
    const known = this.#folders.get(folder);
    if (known) return known;
    let inherited = this.#base;
    for (const { index } of folder.matchAll(/\//g)) {
      const path = folder.slice(0, index + 1);
      if (!this.#folders.has(path) && !this.#files.isFolder(path)) break;
      inherited = this.#folders.get(path) ?? this.#read(path, inherited);
      this.#folders.set(path, inherited);
    }
    return inherited;
  }

  #read(folder: string, above: Known): Known {
    const reports = new Map<string, Report>();
    const reading: Reading = {
      folder,
      limits: this.#limits,
      readSecret: this.#files.readSecret,
      // A line is read once for each method.
      report: ({ number, text }, problem) =>
        void reports.set(`${number} ${problem.message}`, {
          ...problem,
          path: `${folder}.htaccess`,
          place: `${number}:1`,
          length: text.length,
        }),
    };
    const close = (line: Line, reason: string, hint = 'Repair the file.'): Known => {
      reading.report(line, deniesInDoubt(line.text, reason, `${hint} ${REFUSED}`));
      const rules = { ...NO_RULES, access: { GET: [CLOSED], POST: [CLOSED] } };
      return { ...above, reports: [...reports.values()], rules, isClosed: true };
    };
    const whole: Line = { name: '', args: [], text: '.htaccess', number: 1, children: [] };
    let text: string | undefined;
    try {
      text = this.#files.htaccessOf(folder);
    } catch {
      return close(whole, 'the file cannot be read');
    }
    if (text === undefined) return { ...above, reports: undefined };
    if (byteOrderOf(text)) return close(whole, 'it is saved as UTF-16');
    if (text.includes('\0')) return close(whole, 'the file is not plain text');
    if (text.startsWith('{\\rtf')) return close(whole, 'it is saved as rich text');
    const { lines, unbalanced } = parseHtaccess(savedText(text));
    const damage = findDamage(lines, isDirective);
    if (damage) return close(damage.line, damage.reason, damage.hint);
    if (unbalanced) return close(unbalanced, 'its sections do not pair up');
    for (const line of descendants(lines)) {
      const pasted = findPasted(line.text, 0, line.text.length)?.problem;
      if (pasted) reading.report(line, { ...pasted, severity: 'warning' });
    }
    return { ...inherit(above, lines, reading), reports: [...reports.values()] };
  }
}
