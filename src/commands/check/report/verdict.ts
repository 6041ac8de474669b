import { counted } from '../../../text/words.js';
import type { CheckReport } from '../check.js';
import type { Finding } from '../finding.js';
import { pagesOf } from './summary.js';

export interface Verdict {
  /** Whether nothing that works on the old server is known to stop working, and no template has an error. */
  readonly isReady: boolean;
  readonly text: string;
  /** What to do, in order. */
  readonly steps: readonly string[];
}

const LINK_CODES = ['dead-link', 'missing-picture', 'missing-resource', 'wrong-case-link'];

export function verdictOf(report: CheckReport): Verdict {
  const { pages, programs, diagnostics } = report;
  const withCode = (...codes: string[]): Finding[] => diagnostics.filter(({ code }) => codes.includes(code));
  const errors = diagnostics.filter(({ severity }) => severity === 'error');
  const names = new Set(pages.map(({ file }) => file));
  const hurt = pagesOf(errors).filter((file) => names.has(file)).length;
  const denials = withCode('htaccess-denies').length;
  const obstacles = [
    errors.length > 0 && `${counted(errors.length, 'error')}${hurt > 0 ? ` on ${counted(hurt, 'page')}` : ''}`,
    programs.length > 0 && `${counted(programs.length, 'program')} that ssic does not run`,
    denials > 0 && `${counted(denials, 'access rule')} that would keep everyone out`,
  ].filter((each) => each !== false);
  const dynamic = pages.filter(staysDynamic).length;
  const text =
    obstacles.length > 0
      ? `Not ready: the site has ${new Intl.ListFormat('en').format(obstacles)}.`
      : pages.length === 0
        ? 'The site has no templates, so any host can serve it as it is. If it should have some, check the folder and --dialect.'
        : dynamic > 0
          ? `Ready for ssic migrate or ssic build. The site needs a server for ${counted(dynamic, 'dynamic page')}.`
          : pages.some(({ needs }) => needs.length > 0)
            ? 'Ready for ssic export, once the config has the "url" of the site. No template has an error.'
            : 'Ready for ssic export: every page is static, and no template has an error.';
  return { isReady: obstacles.length === 0, text, steps: stepsOf(report, withCode) };
}

function stepsOf(report: CheckReport, withCode: (...codes: string[]) => Finding[]): string[] {
  const { pages, programs, repairs, diagnostics } = report;
  const step = (count: number, noun: string, words: (phrase: string) => string): string[] =>
    count > 0 ? [words(counted(count, noun))] : [];
  const pagesWith = (test: (page: CheckReport['pages'][number]) => boolean): number => pages.filter(test).length;
  const byHand = diagnostics.filter(
    ({ severity, code, hint }) => severity === 'error' && code !== 'ssi-program' && !hint?.includes('--fix'),
  );
  const causes = new Set(byHand.map(({ message }) => message)).size;
  const isUsed = withCode('ssi-program', 'program-to-replace').length > 0;
  return [
    ...step(
      repairs.isApplied ? 0 : repairs.count,
      'directive',
      (them) => `Run ssic check --fix, which repairs ${them}.`,
    ),
    ...step(
      byHand.length,
      'error',
      (them) => `Mend ${them} by hand${causes < byHand.length ? `. They have ${counted(causes, 'cause')}` : ''}.`,
    ),
    ...(isUsed
      ? ['Replace the programs that pages use: give each a text or a function under "hooks" in the config.']
      : step(
          programs.length,
          'program',
          (them) => `Replace or delete ${them}. No page uses ${programs.length > 1 ? 'them' : 'it'}, but visitors may.`,
        )),
    ...step(
      withCode('htaccess-denies', 'htaccess-ignored').length,
      'line',
      (them) => `Read the notes on ${them} of .htaccess that ssic cannot follow.`,
    ),
    ...step(withCode('unescaped-input').length, 'place', (them) => `Escape visitors' text in ${them}.`),
    ...(withCode('lost-file-times').length > 0 ? ['Restore the times of the files, since pages print them.'] : []),
    ...step(
      pagesWith(({ needs }) => needs.join() === 'site-url'),
      'page',
      (them) => `Set "url" in the config, which makes ${them} static.`,
    ),
    ...step(withCode(...LINK_CODES).length, 'broken link', (them) => `If you like, mend ${them}.`),
    ...step(
      pagesWith(({ isProtected }) => isProtected),
      'protected page',
      (them) => `Decide about ${them}, which an export does not publish unguarded.`,
    ),
    ...(pages.length === 0
      ? []
      : ['While the old server runs, record it: ssic test SITE --against URL --update.', ...waysOut(report)]),
  ];
}

function waysOut({ dialect, pages, diagnostics }: CheckReport): string[] {
  const isSsi = dialect.name !== 'bee' && dialect.name !== 'fcbasic';
  // Nothing is known of what a program would read, as long as it does not compile.
  const isUnknown = !isSsi && diagnostics.some(({ severity }) => severity === 'error');
  if (isUnknown || pages.some(staysDynamic))
    return [
      'To go on developing the site, turn it into TypeScript: ssic migrate SITE -o OUT.',
      'Or keep its templates, and run them on Node: ssic build SITE -o OUT.',
    ];
  return [
    'To publish it as it is, write static files for your host: ssic export SITE -o OUT --host NAME.',
    isSsi
      ? 'Or, to go on editing it, turn it into an Eleventy project: ssic migrate SITE -o OUT --to eleventy.'
      : 'Or, to go on editing it, turn it into TypeScript: ssic migrate SITE -o OUT.',
  ];
}

/** The config can settle the site's address, and nothing else that a page reads. */
function staysDynamic({ needs }: CheckReport['pages'][number]): boolean {
  return needs.some((need) => need !== 'site-url');
}
