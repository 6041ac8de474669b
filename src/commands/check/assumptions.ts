// The old server's own config is lost. These are the places where ssic has had to choose without it.
import type { SiteFile } from '../../runtime/core/files.js';
import { SETTLED_EXTENSIONS, extensionsOf } from '../../project/files/extensions.js';
import { isHidden } from '../../project/files/file-kinds.js';
import { isParsedBy } from '../../project/htaccess/typing.js';
import { type Survey, shown } from '../../project/survey/survey.js';
import { folderOf } from '../../text/urls.js';
import { someOf } from '../../text/words.js';

/** Files for which the old server may have given another answer. It is no fault. */
export interface Assumption {
  code: 'parsed' | 'typed' | 'hidden' | 'private';
  message: string;
  files: string[];
}

/** Apache withheld these too, or never saw them. */
const NEVER_PUBLIC = /^(\.ht|\.git$|\.ssic|ssic\.config\.json$)/i;

export function findAssumptions(site: Survey): Assumption[] {
  const { files } = site;
  const parsed = new Set(files.filter((file) => isParsedByDefault(file, site)));
  const typed = files.filter((file) => !parsed.has(file) && hasGuessedType(file, site));
  const all: Assumption[] = [
    {
      code: 'parsed',
      message: `Files that end in ${endingsOf([...parsed])} are parsed, which Apache did only if its config said so. If it did not, set "parsed" in the config.`,
      files: [...parsed].map(({ path }) => path),
    },
    {
      code: 'typed',
      message: `Servers differ on the Content-Type for ${endingsOf(typed)}. If that matters, name it with AddType in .htaccess.`,
      files: typed.map(({ path }) => path),
    },
    {
      code: 'hidden',
      message: 'Files and folders whose names start with a dot, and copies of the config, are not served.',
      files: hiddenIn(site),
    },
    {
      code: 'private',
      message: 'Files under cgi-bin/ that are no pages are not served.',
      files: files.filter(({ kind, path }) => kind === 'private' && /\/cgi-bin\//i.test(path)).map(({ path }) => path),
    },
  ];
  return all.filter((each) => each.files.length > 0).map((each) => ({ ...each, files: each.files.map(shown) }));
}

function isParsedByDefault({ path, kind, type }: SiteFile, { project, templates, fragments }: Survey): boolean {
  const { dialect, config, htaccess } = project;
  if (kind !== 'template' || !dialect.name.startsWith('apache') || config.parsed) return false;
  const extensions = extensionsOf(path);
  // To Apache, the ending of an editor's `index.shtml~` is not `.shtml`.
  const isBackup = /[~#]$/.test(path);
  if ((extensions.includes('.shtml') && !isBackup) || !extensions.some((each) => project.files.parsed.includes(each)))
    return false;
  const matters =
    templates.get(path)?.module.source.text.includes('<!--#') ||
    (fragments.has(path) && !SETTLED_EXTENSIONS.has(extensions.at(-1) ?? ''));
  return !!matters && (isBackup || !isParsedBy(htaccess.typingOf(path), type, { isExecutable: false }));
}

function hasGuessedType({ path, kind, modified }: SiteFile, { project }: Survey): boolean {
  const last = extensionsOf(path).at(-1);
  // A hook has its type from the config, and no file.
  const isSent = kind === 'static' || (kind === 'template' && modified > 0);
  if (!isSent || last === undefined || SETTLED_EXTENSIONS.has(last)) return false;
  return !project.htaccess
    .typingsAt(folderOf(path))
    .some(({ type, extensions, files }) => type && !files && (extensions?.includes(last) ?? true));
}

function hiddenIn({ project, files }: Survey): string[] {
  const folders = new Set(
    files.flatMap(({ path }) => Array.from(path.matchAll(/\//g), ({ index }) => path.slice(0, index + 1))),
  );
  return [...folders].flatMap((folder) =>
    project.folder
      .namesIn(folder)
      .flatMap((name) => (isHidden(folder + name) && !NEVER_PUBLIC.test(name) ? [folder + name] : [])),
  );
}

function endingsOf(files: readonly SiteFile[]): string {
  const endings = [...new Set(files.map(({ path }) => shown(`/${extensionsOf(path).at(-1) ?? ''}`)))].sort();
  return someOf(endings, 8);
}
