import { type Problem, quote } from '../../runtime/core/problem.js';

/** An include's path matches a file only if case is ignored, as it was on Windows and macOS. `--fix` repairs it. */
export const wrongCase = (written: string, real: string): Problem => ({
  severity: 'error',
  code: 'wrong-case-include',
  message: `There is no file at ${quote(written)}, but there is one at ${quote(real)}.`,
});

/** A link has its file's name in the wrong case. It works only where case, or the form of an accent, is ignored, as on Windows and macOS. */
export const wrongCaseLink = (written: string, real: string): Problem => ({
  severity: 'warning',
  code: 'wrong-case-link',
  message: `This links to ${quote(written)}, which the site has as ${quote(real)}.`,
  hint: 'Correct the link, or set "lenient": true in the config.',
});

/** A link leads to a page that does not exist. That is a link, a form or a frame whose address gives 404 or names a folder with no index file, also after the site's redirects. */
export const deadLink = (reason: string, similar: string | undefined): Problem => ({
  severity: 'warning',
  code: 'dead-link',
  message: `This link is dead: ${reason}.`,
  hint: similar ?? 'Correct or remove the link, add the file, or redirect its address in .htaccess.',
});

/** A page shows a picture that the site does not have. */
export const missingPicture = (reason: string, similar: string | undefined): Problem => ({
  severity: 'warning',
  code: 'missing-picture',
  message: `This picture is missing: ${reason}.`,
  hint: similar ?? 'Correct the path, or add the file.',
});

/** A page loads a style sheet, a script or another file that the site does not have. */
export const missingResource = (reason: string, similar: string | undefined): Problem => ({
  severity: 'warning',
  code: 'missing-resource',
  message: `This cannot be loaded: ${reason}.`,
  hint: similar ?? 'Correct the path, or add the file.',
});

/** A file includes itself, directly or through others. Only a condition can stop that before the limit on depth. */
export const includeCycle = (paths: readonly string[]): Problem => ({
  severity: 'warning',
  code: 'include-cycle',
  message: `These files include each other: ${paths.join(' > ')}.`,
  hint: 'Make sure that a condition ends the cycle.',
});

/** A file looks like a fragment, but nothing includes it or links to it. */
export const unusedFragment = (hasBrokenIncludes: boolean): Problem => ({
  severity: 'warning',
  code: 'unused-fragment',
  message: 'This looks like a fragment, but nothing includes it or links to it.',
  hint: hasBrokenIncludes
    ? 'Mend the broken includes first, since one of them may mean this file.'
    : 'If no script fetches it, it can go.',
});

/** A variable is read, but no file of the site sets it, and the server does not. */
export const unsetVariable = (name: string, places: number, similar: string | undefined): Problem => ({
  severity: 'warning',
  code: 'unset-variable',
  message: `The variable ${quote(name)} is read${places > 1 ? ` in ${places} places` : ''}, but nothing sets it.`,
  hint: similar ?? 'If the old server set it, give it under "variables" in the config.',
});

/** A page prints text that a visitor chooses, with no escaping, which allows cross-site scripting. */
export const unescapedInput = (source: string): Problem => ({
  severity: 'warning',
  code: 'unescaped-input',
  message: `A visitor can choose the text of ${quote(source)}, and it is printed unescaped.`,
  hint: 'Escape it for HTML: encoding="entity" in Apache and nginx, and the conversion htmldisp in BEE.',
});

/** Pages link or post to a CGI or PHP program, which ssic does not run. */
export const programToReplace = (user: string, others: number): Problem => ({
  severity: 'warning',
  code: 'program-to-replace',
  message: `This program will not run, but ${quote(user)}${others > 0 ? ` and ${others} more lead` : ' leads'} to it.`,
  hint: 'Give it a text or a function under "hooks" in the config, or remove the links.',
});

/** A function's behaviour is in part inferred, or our extension, since its manual is lost or silent. It is reported at its first use. */
export const inferredRule = (name: string, basis: string, uses: number): Problem => ({
  severity: 'warning',
  code: 'inferred-rule',
  message: `${quote(name)} rests on a guess (${basis}). Uses in the site: ${uses}.`,
  hint: 'Compare the page with a copy from the old server, if you have one.',
});

/** Pages print the times of files, and those times look like the time of a copy or a checkout. */
export const lostFileTimes = (): Problem => ({
  severity: 'warning',
  code: 'lost-file-times',
  message: 'Pages print the times of files, as here, but all the templates were written within the same ten minutes.',
  hint: 'If the site is in git, set "fileTimes": "git" in the config. Otherwise copy it again, keeping the times.',
});

/** A folder has an index file, but its `DirectoryIndex` names only files that it lacks. Apache may have listed the folder. */
export const hiddenIndex = (folder: string, name: string): Problem => ({
  severity: 'warning',
  code: 'htaccess-hides-index',
  message: `DirectoryIndex names no file that ${quote(folder)} has, so that URL does not give its page.`,
  hint: `To serve ${quote(name)} there, add it to the line.`,
});

/** A BEE page has SQL that cannot be translated for SQLite or PostgreSQL. It fails there, unless it is their own SQL. */
export const untranslatableSql = (reason: string): Problem => ({
  severity: 'warning',
  code: 'untranslatable-sql',
  message: reason,
  hint: 'Rewrite it, or give the site a MySQL or MariaDB server with --database mysql://...',
});

/** A page uses the Portal Object, a library that came with BEE's hosting and is not in the site. Its variables are blank. */
export const portalObject = (names: readonly string[]): Problem => ({
  severity: 'warning',
  code: 'portal-object',
  message: `This uses the hosting's Portal Object, which the site does not have: ${names.join(', ')}.`,
  hint: 'Supply what it needs from a library of your own, or from the module that "bee.module" names in the config.',
});
