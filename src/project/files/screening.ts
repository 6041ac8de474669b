// What a file's name alone cannot settle: whether it would give something away, and whether it is parsed or run.
import { DIALECTS } from '../../frontends/index.js';
import type { SiteFile } from '../../runtime/core/files.js';
import type { Problem, Report } from '../../runtime/core/problem.js';
import { lowerAscii } from '../../text/bytes.js';
import { folderOf, nameOf } from '../../text/urls.js';
import { descriptionKindOf } from '../config/descriptions.js';
import { misnamedRules, unparsedDirectives } from '../htaccess/problems.js';
import { type RuleFilesOnDisk, isMisnamed } from '../htaccess/rule-files.js';
import { type Modes, isParsedBy } from '../htaccess/typing.js';
import { claimedBy, hasSsi } from '../languages.js';
import { basicDownload } from '../problems.js';
import type { Project } from '../project.js';
import { BasicPrograms } from './basic-programs.js';
import type { Detection } from './detect.js';
import { extensionsOf, knownType, originalExtensionsOf } from './extensions.js';
import type { Candidate } from './folder.js';

/** A line of a file of passwords or groups. */
const ACCOUNT = /^[^\s:<#]+:[ \t]*[^\s/]/m;
const COPY_OF_RULES = /(^|[^a-z])ht(access|passwd|groups?|digest)/;
const RULE_LINE = /^\s*(Auth\w+|Require|Deny|Rewrite\w+)\s/im;
/** Apache's own config has this one parsed. */
const ALWAYS_PARSED = '.shtml';

export class Screening {
  readonly #project: Project;
  readonly #ruleFiles: RuleFilesOnDisk;
  readonly #detection: Detection;
  readonly #basic: BasicPrograms;
  /** Why each file that would be a page by default is none. */
  readonly #remarks = new Map<string, () => Problem | undefined>();

  constructor(project: Project, ruleFiles: RuleFilesOnDisk, detection: Detection) {
    this.#project = project;
    this.#ruleFiles = ruleFiles;
    this.#detection = detection;
    this.#basic = new BasicPrograms(project.folder, project.settings.limits.fileBytes);
  }

  /** The file as the site has it, or the reason why it is left out. */
  screen({ file, modes, target, readText }: Candidate): SiteFile | string {
    if (typeof target === 'string') return 'it is a link to a file that is left out';
    const secret = this.#secretIn(file, readText);
    if (secret) return secret;
    const ofSet = this.#project.folder.templateSet?.screen(file, readText);
    if (ofSet) return ofSet;
    const refined = this.#project.htaccess.refine(
      this.#demote(this.#asDownload(file), modes, readText),
      modes.isExecutable,
      modes,
    );
    const { path, kind } = refined;
    if (target && target.kind !== kind && target.kind !== 'static' && target.kind !== 'template')
      return { ...refined, kind: target.kind === 'private' ? 'private' : 'program' };
    if (kind !== 'static') return refined;
    if (descriptionKindOf(path) && this.#basic.isIn(folderOf(path))) return { ...refined, kind: 'private' };
    if (target?.kind === 'template' && isTemplate(readText()))
      return 'it is a link to a template, and would show its source';
    const isCopy = !this.#remarks.has(path) && this.#mayBeCopy(path) && isTemplate(readText());
    return isCopy ? 'it looks like a copy of a template, and would show its source' : refined;
  }

  /** What the author should know of the files as they have been screened. */
  review(files: readonly SiteFile[]): Report[] {
    const { config, folder } = this.#project;
    const isIgnored = (path: string): boolean =>
      isMisnamed(path) && (!config.lenient || folder.disk.spellHidden(`${folderOf(path)}.htaccess`) !== path);
    const misnamed = config.htaccess === false ? [] : this.#ruleFiles.all.map(([path]) => path).filter(isIgnored);
    return [
      ...misnamed.map((path) => ({ ...misnamedRules(), path, place: '1:1' })),
      ...files.flatMap(({ path, kind }) => {
        const problem = kind === 'static' ? this.#remarks.get(path)?.() : undefined;
        return problem ? [{ ...problem, path, place: '1:1' }] : [];
      }),
    ];
  }

  #secretIn({ path }: SiteFile, readText: () => string): string | undefined {
    const { secrets } = this.#ruleFiles;
    if (secrets.has(path)) return 'it is a file of passwords or groups';
    const name = lowerAscii(nameOf(path));
    if (!mayBeText(path)) return undefined;
    const isOfRules = COPY_OF_RULES.test(name);
    const isNamesake =
      isOfRules ||
      [...secrets].some((secret) => name.includes(lowerAscii(nameOf(secret)).replace(/^\.|(?<=.)\..*/g, '')));
    if (
      isNamesake &&
      ACCOUNT.test(
        readText()
          .replace(/^\s*(#.*\s+)*/, '')
          .slice(0, 200)
          .split(/[\r\n]/, 1)[0] ?? '',
      )
    )
      return 'it looks like a copy of a file of passwords or groups';
    return isOfRules && RULE_LINE.test(readText()) ? 'it looks like a copy of an .htaccess' : undefined;
  }

  /** As in `page.htm_old` and `page.htm.bak`. */
  #mayBeCopy(path: string): boolean {
    return (
      mayBeText(path) && originalExtensionsOf(path).some((extension) => this.#project.files.parsed.includes(extension))
    );
  }

  /** A page by ssic's defaults is none where the rules say that Apache did not parse it. */
  #demote(file: SiteFile, modes: Modes, readText: () => string): SiteFile {
    const { htaccess, config } = this.#project;
    const { path, kind } = file;
    if (kind !== 'template' || !htaccess.rulesAt(path) || !this.#isOf('apache', 'apache22')) return file;
    const typing = htaccess.typingOf(path);
    const lines = htaccess.typingsAt(folderOf(path));
    const isAssumed = config.parsed === undefined && !extensionsOf(path).includes(ALWAYS_PARSED);
    const reason =
      typing.allowsIncludes === false
        ? lines.findLast(({ allowsIncludes }) => allowsIncludes === false)
        : typing.isFiltered === false
          ? lines.findLast(({ isFiltered }) => isFiltered === false)
          : isAssumed
            ? lines.findLast(
                ({ extensions, handler, isFiltered }) => extensions && (handler === 'template' || isFiltered),
              )
            : undefined;
    if (!reason?.at || isParsedBy(typing, typing.type ?? '', modes) || claimedBy(path, readText())) return file;
    const { at } = reason;
    this.#remarks.set(path, () =>
      readText().includes('<!--#') ? unparsedDirectives(at, typing.allowsIncludes === false) : undefined,
    );
    return { ...file, kind: /\/cgi-bin\//i.test(path) ? 'private' : 'static' };
  }

  /** A listing in some other BASIC. */
  #asDownload(file: SiteFile): SiteFile {
    const { path } = file;
    const { config } = this.#project;
    if (
      !/\.bas$/i.test(path) ||
      !this.#detection.isOfWebServer ||
      config.basic ||
      config.programs ||
      /\/cgi-bin\//i.test(path)
    )
      return file;
    if (this.#basic.has(file.realPath ?? path)) return file;
    this.#remarks.set(path, basicDownload);
    return { ...file, kind: 'static', type: '' };
  }

  #isOf(...dialects: string[]): boolean {
    const { name, ssi } = this.#detection;
    return DIALECTS[name].language !== 'bee' && name !== 'firstclass' && dialects.includes(ssi);
  }
}

function mayBeText(path: string): boolean {
  return (knownType(extensionsOf(path).at(-1) ?? '') ?? 'text/plain') === 'text/plain';
}

function isTemplate(text: string): boolean {
  return hasSsi(text) || claimedBy('', text) !== undefined || /\$\{[\w=%]/.test(text);
}
