import { findPasted } from '../../text/pasted.js';
import type { SiteFile } from '../../runtime/core/files.js';
import type { Limits } from '../../runtime/core/limits.js';
import type { Report } from '../../runtime/core/problem.js';
import { folderOf } from '../../text/urls.js';
import { byteOrderOf } from '../../text/utf16.js';
import type { Visit } from '../../runtime/core/visit.js';
import { accessTo, judge } from '../../server/gate/access.js';
import { RuleOverrun } from '../../server/gate/regex.js';
import type { FolderRules, RewriteRule } from '../../server/gate/rules.js';
import { visitOf } from '../../server/visits.js';
import { savedText } from '../config/saved-text.js';
import { ACCESS_LINE, CLOSED, MARK_LINE, readAccess, readMark } from './access.js';
import { type Line, descendants, parseHtaccess } from './parse.js';
import { deniesInDoubt, notCarriedOver } from './problems.js';
import { type Reading, isFilesSection } from './reading.js';
import { REDIRECT_LINE, readRedirect, readRewriteRules } from './routing.js';
import { type Typing, applyTypings, readTyping, readTypings } from './typing.js';

/** Where the rules come from. */
export interface RuleFiles {
  isFolder(path: string): boolean;
  /** The text of a folder's .htaccess. It throws if there is one that cannot be read. */
  htaccessOf(folder: string): string | undefined;
  readonly readSecret: Reading['readSecret'];
}

/** What a folder has from its own .htaccess and those above. */
interface Inherited {
  readonly rules?: FolderRules;
  readonly typings: readonly Typing[];
  readonly rewrites?: { readonly isOn: boolean; readonly rules: readonly RewriteRule[] };
  /** Whether each variable of a `SetEnvIf` can be relied on. */
  readonly marked: ReadonlyMap<string, boolean>;
  readonly reports?: readonly Report[];
}

/** Someone with no password, at an address that is kept for examples and so is on nobody's list. */
export const STRANGER: Visit = { ...visitOf('/'), remoteAddress: '192.0.2.1' };

const NO_RULES: FolderRules = { redirects: [], errorDocuments: {}, marks: [], access: { GET: [], POST: [] } };
/** Ignored as an unknown rule, such a line would leave open what it was meant to close. */
const GARBLED_ACCESS = /^(require|deny|order|rewriterule|<files(match)?)[^\0-\x7f]/;
const FOLDER_LINE = /^(rewrite(engine|base|cond|rule)|errordocument|directoryindex|ssilegacyexprparser)$/;

/** A site's .htaccess files. Each is read when something in its folder is first needed. */
export class Htaccess {
  readonly #files: RuleFiles;
  readonly #limits: Limits;
  readonly #base: Inherited;
  readonly #folders = new Map<string, Inherited>();

  constructor(files: RuleFiles, defaultCharset: string | undefined, limits: Limits) {
    this.#files = files;
    this.#limits = limits;
    this.#base = { typings: defaultCharset ? [{ defaultCharset }] : [], marked: new Map() };
  }

  readonly rulesAt = (path: string): FolderRules | undefined => this.#at(folderOf(path)).rules;

  /** The rules of a folder that has an .htaccess of its own, and what is wrong in that. */
  ownOf(folder: string): { rules: FolderRules; reports: readonly Report[] } | undefined {
    const { rules, reports } = this.#at(folder);
    return rules && reports && { rules, reports };
  }

  /** A file as the rules above it have it. */
  refine(file: SiteFile, isExecutable: boolean): SiteFile {
    const { typings } = this.#at(folderOf(file.path));
    try {
      const guard = this.#guardOf(file.path) ?? (file.realPath && this.#guardOf(file.realPath));
      return { ...file, ...applyTypings(typings, file.path, file, isExecutable), ...(guard && { guard }) };
    } catch (error) {
      if (!(error instanceof RuleOverrun)) throw error;
      // The rule that could not be decided may be the one that hides the file.
      return { ...file, kind: 'private', guard: 'denied' };
    }
  }

  #guardOf(path: string): string | undefined {
    const rules = this.rulesAt(path);
    if (!rules) return undefined;
    const { status } = judge(rules, path, STRANGER, () => false);
    if (status === 200) return undefined;
    return status === 401 ? `password ${accessTo(rules, path, 'GET').realm}` : 'denied';
  }

  /** Only folders that exist are remembered, since visitors can ask for any name. */
  #at(folder: string): Inherited {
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

  #read(folder: string, above: Inherited): Inherited {
    const reports: Report[] = [];
    const reading: Reading = {
      folder,
      limits: this.#limits,
      readSecret: this.#files.readSecret,
      report: ({ number, text }, problem) =>
        void reports.push({ ...problem, path: `${folder}.htaccess`, place: `${number}:1`, length: text.length }),
    };
    const close = (line: Line, reason: string): Inherited => {
      reading.report(line, deniesInDoubt(line.text, reason, 'Apache refused every request here too. Repair the file.'));
      return { ...above, reports, rules: { ...NO_RULES, access: { GET: [CLOSED], POST: [CLOSED] } } };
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
    const { lines, unbalanced } = parseHtaccess(savedText(text));
    if (unbalanced) return close(unbalanced, 'its sections do not pair up');
    const garbled = descendants(lines).find(({ name }) => GARBLED_ACCESS.test(name));
    if (garbled) return close(garbled, 'what follows its name is no plain space');
    const inherited = merge(above, lines, reading);
    reportOthers(lines, reading, true);
    return { ...inherited, reports };
  }
}

function merge(above: Inherited, lines: readonly Line[], reading: Reading): Inherited {
  const { folder } = reading;
  const parent = above.rules ?? NO_RULES;
  const named = (name: RegExp): Line[] => lines.filter((line) => name.test(line.name));
  const last = (name: string): string | undefined => lines.findLast((line) => line.name === name)?.args[0];

  const marks = named(MARK_LINE).map((line) => readMark(line, reading));
  const marked = new Map(above.marked);
  for (const { names, mark } of marks)
    for (const name of names.map((each) => each.replace(/^!/, '')))
      marked.set(name, marked.get(name) !== false && !!mark);
  const reliable = new Set([...marked.keys()].filter((name) => marked.get(name)));

  // A folder with any rewriting of its own hides all that of the folders above.
  const hasRewriting = named(/^rewrite/).length > 0;
  const engine = last('rewriteengine');
  const rewrites = hasRewriting
    ? { isOn: engine ? /^on$/i.test(engine) : (above.rewrites?.isOn ?? false), rules: readRewriteRules(lines, reading) }
    : above.rewrites;
  const base = (last('rewritebase') ?? folder).replace(/\/?$/, '/');
  const index = named(/^directoryindex$/).flatMap(({ args }) => args);
  const documents = named(/^errordocument$/).map(
    ({ args: [status = '', ...words] }) => [status, words.join(' ')] as const,
  );

  const rules: FolderRules = {
    index: index.length > 0 ? index.filter((name) => name !== 'disabled') : parent.index,
    redirects: [...named(REDIRECT_LINE).flatMap((line) => readRedirect(line, reading)), ...parent.redirects],
    rewriting: !hasRewriting ? parent.rewriting : rewrites?.isOn ? { folder, base, rules: rewrites.rules } : undefined,
    errorDocuments: Object.fromEntries(
      Object.entries({ ...parent.errorDocuments, ...Object.fromEntries(documents) }).filter(
        ([, to]) => to !== 'default',
      ),
    ),
    marks: [...parent.marks, ...marks.flatMap(({ mark }) => mark ?? [])],
    access: {
      GET: [...parent.access.GET, ...readAccess(lines, 'GET', reliable, reading)],
      POST: [...parent.access.POST, ...readAccess(lines, 'POST', reliable, reading)],
    },
  };
  return { rules, rewrites, marked, typings: [...above.typings, ...readTypings(lines, reading)] };
}

/** Reports each line that nothing above has read. */
function reportOthers(lines: readonly Line[], reading: Reading, isTop: boolean): void {
  for (const line of lines) {
    const { name, args, text } = line;
    const isRead = isTop && (FOLDER_LINE.test(name) || REDIRECT_LINE.test(name) || MARK_LINE.test(name));
    const pasted = findPasted(text, 0, text.length)?.problem;
    if (pasted) reading.report(line, { ...pasted, severity: 'warning' });
    if (isTop && isFilesSection(line)) reportOthers(line.children, reading, false);
    else if (name === 'options') {
      const lost = args.filter((option) => /^\+?(indexes|multiviews|all)$|^-includes$/i.test(option));
      if (lost.length > 0) reading.report(line, notCarriedOver(text, `ssic has no equal of ${lost.join(' or ')}`));
    } else if (!isRead && !ACCESS_LINE.test(name) && !readTyping(line)) {
      const reason = /^(index|addicon|adddescription|headername|readmename)/.test(name)
        ? 'ssic makes no listings of folders'
        : 'ssic has no such rule';
      reading.report(line, notCarriedOver(text, reason));
    }
  }
}
