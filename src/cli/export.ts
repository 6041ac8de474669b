import { type ExportOptions, exportSite } from '../commands/export/export-site.js';
import { exitCodeFor, sayDiagnostics } from './diagnostics.js';
import { withProgress } from './progress.js';
import { colours, counted, printable, say, sayDialect } from './terminal.js';

export interface ExportFlags extends Omit<ExportOptions, 'outDir' | 'onProgress'> {
  readonly out: string;
  readonly strict?: boolean;
}

const HEADINGS = {
  protected: 'protected by .htaccess',
  program: 'programs and their data',
  fragment: 'fragments',
  redirected: 'redirected or gone',
};

export async function runExport(site: string, { out, strict, ...options }: ExportFlags): Promise<number> {
  const { isWritten, dialect, diagnostics, counts, leftOut } = await withProgress('Rendering', (onProgress) =>
    exportSite(site, { ...options, outDir: out, onProgress }),
  );
  sayDialect(dialect);
  // These are about a whole file, so a frame of its first line would mislead.
  const [ofFiles, ofLines] = [true, false].map((is) =>
    diagnostics.filter(({ code }) => code.startsWith('export-') === is),
  );
  sayDiagnostics(ofLines ?? [], site);
  sayDiagnostics(ofFiles ?? [], undefined);
  if (!isWritten) {
    say(`${colours.red('Nothing was written')}, as a page failed or two names clash. ${out} is as it was.`);
    return 1;
  }
  for (const [reason, heading] of Object.entries(HEADINGS)) {
    const files = leftOut.filter((each) => each.reason === reason).map(({ file }) => `  ${printable(file)}`);
    if (files.length > 0) say(`${colours.bold(`Left out, ${heading} (${files.length}):`)}\n${files.join('\n')}`);
  }
  say(
    `${colours.green('Exported')} ${counted(counts.pages, 'page')} and ${counted(counts.assets, 'other file')} to ${out}.`,
  );
  if (options.html) say(`Renamed ${counted(counts.renamed, 'page')}, and rewrote ${counted(counts.links, 'link')}.`);
  return strict ? exitCodeFor(diagnostics, true) : 0;
}
