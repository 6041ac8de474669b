// TODO.md: what the old server did and the project does not, and where.
import { describeNeed } from '../../../project/survey/needs.js';
import type { Diagnostic } from '../../../server/api.js';
import { toUnicode } from '../../../text/bytes.js';
import { counted } from '../../../text/words.js';
import { groupBy } from '../../check/group-by.js';
import type { Rendering } from '../../export/rendering.js';
import type { LeftOut } from '../../export/selection.js';
import { type Sources, nameOf } from './sources.js';

interface Section {
  readonly title: string;
  readonly lead: string;
  readonly items: readonly string[];
}

const NOTE = /\{% # TODO: (.*?) %\}/g;
const MAX_PLACES = 10;
const LEFT_OUT: Partial<Record<LeftOut['reason'], string>> = {
  protected: 'Protected by `.htaccess`, which a static site cannot do',
  program: 'Programs and their data',
  superseded: 'With a twin that was preferred',
};

export function todoList(
  sources: Sources,
  site: Rendering,
  leftOut: readonly LeftOut[],
  unnamed: readonly string[],
  diagnostics: readonly Diagnostic[],
): { text: string; count: number } {
  const sections: Section[] = [
    {
      title: 'Marked places',
      lead: `Each has a comment that starts with \`TODO\`.${sources.globals.has('error_text') ? ' Where a directive failed, the page prints `error_text`, as it did on the old server. Repair or delete each place, or empty the text in `_data/error_text.js` to take it out of all pages at once.' : ''}`,
      items: Array.from(
        groupBy(placesOf(sources, NOTE), ({ found }) => found),
        ([note, places]) => `${sentenceOf(note)} In ${listed(places.map(({ place }) => place))}.`,
      ),
    },
    {
      title: 'Pages that depended on the request',
      lead: 'Each is now built once, for a plain GET. What it did for other requests is lost, unless a script in the browser takes over.',
      items: [...varyingPages(sources, site), ...requestVariables(sources), ...clockReads(sources)],
    },
    {
      title: 'Pages that are finished HTML',
      lead: 'Their Liquid did not give the same bytes, so they stand here as the old server sent them. A change to a fragment does not reach them.',
      items: sources.flattened.map((template) => code(nameOf(template))),
    },
    {
      title: 'The host',
      lead: 'These places are in the old site. Any files of rules for the host are in `src/`, and are yours to edit.',
      items: Array.from(
        groupBy(
          diagnostics.filter((each) => /^export-(lost|host|wrong)/.test(each.code)),
          ({ message, hint = '' }) => `${message} ${hint}`.trim(),
        ),
        ([words, group]) => `${listed(group.map(({ file, line }) => `${file}:${line}`))}: ${words}`,
      ),
    },
    {
      title: 'Files that were left out',
      lead: 'They are only in the old site.',
      items: [
        ...Object.entries(LEFT_OUT).map(
          ([reason, words]) =>
            [words, leftOut.filter((each) => each.reason === reason).map(({ file }) => file)] as const,
        ),
        ['With names that are not UTF-8, which Eleventy cannot read', unnamed.map(toUnicode)] as const,
      ].flatMap(([words, files]) => (files.length > 0 ? `${words}: ${listed(files)}.` : [])),
    },
  ].filter(({ items }) => items.length > 0);
  const text = sections
    .map(({ title, lead, items }) => `\n## ${title}\n\n${lead}\n\n${items.map((item) => `- ${item}\n`).join('')}`)
    .join('');
  return {
    text: `# To do\n${text || '\nNothing was lost.\n'}`,
    count: sections.reduce((sum, { items }) => sum + items.length, 0),
  };
}

function varyingPages({ templates }: Sources, { pages }: Rendering): string[] {
  const needs = [...templates.values()].flatMap((template) =>
    template.page ? (pages.get(template.original)?.needs ?? []).map((need) => ({ need, name: nameOf(template) })) : [],
  );
  return Array.from(
    groupBy(needs, ({ need }) => need),
    ([need, group]) =>
      `${counted(group.length, 'page')} used ${describeNeed(need)}: ${listed(group.map(({ name }) => name))}.`,
  );
}

function requestVariables(sources: Sources): string[] {
  return [...sources.variables.given].flatMap(([name, { source }]) => {
    const places =
      source === 'server' && !sources.derived.has(name)
        ? placesOf(sources, new RegExp(`\\{[{%][^{}]*?\\b(${name})\\b(?!:| = )`, 'g'))
        : [];
    const value = sources.globals.has(name) ? `has the value in \`_data/${name}.js\`` : 'is not set';
    return places.length > 0 ? `\`${name}\` ${value}. It is read in ${listed(places.map(({ place }) => place))}.` : [];
  });
}

function clockReads(sources: Sources): string[] {
  const places = placesOf(sources, /\b(now) \| strftime/g).map(({ place }) => place);
  return places.length > 0
    ? [`\`now\` is the time in \`_data/now.js\`, and not that of the visit. It is read in ${listed(places)}.`]
    : [];
}

/** `found` is the pattern's first group. */
function placesOf({ files }: Sources, pattern: RegExp): { found: string; place: string }[] {
  return Object.entries(files)
    .filter(([name]) => /^(src|_layouts)\//.test(name))
    .flatMap(([name, text]) =>
      Array.from(text.matchAll(pattern), ({ 1: found = '', index }) => ({
        found,
        place: `${name}:${text.slice(0, index).split('\n').length}`,
      })),
    );
}

function sentenceOf(note: string): string {
  const [, what = '', directive = ''] = /^(.*?): (#.*)$/.exec(note) ?? [];
  return `${code(directive)}: ${what}.`;
}

function listed(names: readonly string[]): string {
  const distinct = [...new Set(names)];
  const more = distinct.length > MAX_PLACES ? ` and ${distinct.length - MAX_PLACES} more` : '';
  return distinct.slice(0, MAX_PLACES).map(code).join(', ') + more;
}

function code(text: string): string {
  return text.includes('`') ? `\`\` ${text} \`\`` : `\`${text}\``;
}
