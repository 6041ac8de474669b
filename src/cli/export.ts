import { type ExportOptions, type ExportResult, exportSite } from '../commands/export/export-site.js';
import { groupBy } from '../commands/check/group-by.js';
import type { Diagnostic } from '../server/api.js';
import { exitCodeFor, sayDiagnostics } from './diagnostics.js';
import { withProgress } from './progress.js';
import { colours, counted, printable, say, sayDialect } from './terminal.js';

export interface ExportFlags extends Omit<ExportOptions, 'outDir' | 'onProgress'> {
  readonly out: string;
  readonly strict?: boolean;
  readonly all?: boolean;
}

const HEADINGS = {
  protected: 'protected by .htaccess',
  program: 'programs and their data',
  fragment: 'fragments',
  redirected: 'redirected or gone',
  excluded: 'excluded by the config',
  superseded: 'with a twin that is preferred',
};
/** How many of a kind the summary shows. */
const [SAMPLE_NAMES, SAMPLE_FINDINGS] = [3, 6];
const NEXT_STEPS: Readonly<Record<string, (out: string) => string>> = {
  nginx: (out) => `Add "include ${out}/redirects.nginx.conf;" to the site's server block, with the full path.`,
  apache: () => 'Upload the .htaccess files too.',
};

export async function runExport(site: string, { out, strict, all, ...options }: ExportFlags): Promise<number> {
  const result = await withProgress('Rendering', (onProgress) =>
    exportSite(site, { ...options, outDir: out, onProgress }),
  );
  const { isWritten, dialect, diagnostics, counts, withErrorText } = result;
  sayDialect(dialect);
  if (!isWritten) return sayRefusal(diagnostics, site, out, all);
  sayFindings(diagnostics, site, all ? Infinity : SAMPLE_FINDINGS, !!all);
  sayLeftOut(result, !!all);
  say(
    `${colours.green('Exported')} ${counted(counts.pages, 'page')} and ${counted(counts.assets, 'other file')} to ${out}.`,
  );
  if (options.html) say(`Renamed ${counted(counts.renamed, 'page')}, and rewrote ${counted(counts.links, 'link')}.`);
  const step = NEXT_STEPS[options.host ?? '']?.(out);
  if (step) say(step);
  if (withErrorText.length > 0) {
    const verb = withErrorText.length === 1 ? 'holds' : 'hold';
    const lead = `${counted(withErrorText.length, 'page')} ${verb} error text where a directive failed`;
    say(`${colours.yellow(lead)}:${namesOf(withErrorText, !!all)}`);
  }
  return strict ? exitCodeFor(diagnostics, true) : 0;
}

/** Says why nothing was written, and gives the exit code. */
export function sayRefusal(diagnostics: readonly Diagnostic[], site: string, out: string, all = false): number {
  const faults = diagnostics.filter((diagnostic) => exitCodeFor([diagnostic]) > 0);
  sayFindings(all || faults.length === 0 ? diagnostics : faults, site, all ? Infinity : SAMPLE_FINDINGS, true);
  say(`${colours.red('Nothing was written')}, as a page failed or two names clash. ${out} is as it was.`);
  return 1;
}

/** The templates' own faults are for `check`, and are only counted. Of the export's, each kind is shown, and lost rules first. */
function sayFindings(diagnostics: readonly Diagnostic[], site: string, most: number, showsTemplates: boolean): void {
  const [ofExport = [], ofTemplates = []] = [true, false].map((is) =>
    diagnostics.filter(({ code }) => /^(export|htaccess)-/.test(code) === is),
  );
  if (showsTemplates) sayDiagnostics(ofTemplates.slice(0, most), site);
  else if (ofTemplates.length > 0) {
    const errors = ofTemplates.filter(({ severity }) => severity === 'error').length;
    const warnings = counted(ofTemplates.length - errors, 'warning');
    say(`The site has ${counted(errors, 'error')} and ${warnings} of its own, which "ssic check" shows.`);
  }
  let hidden = showsTemplates ? Math.max(ofTemplates.length - most, 0) : 0;
  for (const [, group] of groupBy(ofExport, ({ code, file }) => (file.endsWith('.htaccess') ? '' : code))) {
    const shown = group.slice(0, showsTemplates || group[0]?.file.endsWith('.htaccess') ? most : 1);
    // These are about a whole file or a whole line, so a frame would add nothing. A hint is given once.
    const isRepeated = ({ hint }: Diagnostic, index: number): boolean => shown[index + 1]?.hint === hint;
    sayDiagnostics(
      shown.map((each, index) => (isRepeated(each, index) ? { ...each, hint: undefined } : each)),
      undefined,
    );
    if (!showsTemplates && group.length > shown.length)
      say(colours.dim(`  and ${group.length - shown.length} more, which --all shows`));
    else hidden += group.length - shown.length;
  }
  if (hidden > 0) say(colours.dim(`  and ${hidden} more, which --all shows`));
}

function sayLeftOut({ leftOut }: ExportResult, all: boolean): void {
  for (const [reason, heading] of Object.entries(HEADINGS)) {
    const files = leftOut.filter((each) => each.reason === reason).map(({ file }) => file);
    if (files.length > 0) say(`${colours.bold(`Left out, ${heading} (${files.length}):`)}${namesOf(files, all)}`);
  }
}

function namesOf(files: readonly string[], all: boolean): string {
  if (all) return files.map((file) => `\n  ${printable(file)}`).join('');
  return ` ${printable(files.slice(0, SAMPLE_NAMES).join(', '))}${files.length > SAMPLE_NAMES ? ', ...' : ''}`;
}
