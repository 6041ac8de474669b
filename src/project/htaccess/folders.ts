// The lines that say what answers for a folder, or for a name that no file has.
import type { ListingRules } from '../../server/gate/rules.js';
import type { Line } from './parse.js';
import { notCarriedOver } from './problems.js';
import { type Reader, flagOf } from './reading.js';
import { statusOf } from './routing.js';

const OPTIONS = [
  'indexes',
  'includes',
  'includesnoexec',
  'multiviews',
  'followsymlinks',
  'symlinksifownermatch',
  'execcgi',
];
const LISTING_OPTIONS = `charset descriptionwidth fancyindexing foldersfirst htmltable ignorecase ignoreclient namewidth
  showforbidden suppresscolumnsorting suppressdescription suppresshtmlpreamble suppressicon suppresslastmodified
  suppressrules suppresssize type versionsort`.split(/\s+/);
const COLUMNS = new Map(Object.entries({ name: 'N', date: 'M', size: 'S', description: 'D' }));

const listing =
  (read: (args: readonly string[]) => ListingRules): Reader =>
  ({ args }) => ({ listing: read(args) });

export const FOLDER_READERS: Readonly<Record<string, Reader>> = {
  // Lines of one file add up, and `disabled` starts afresh.
  directoryindex: ({ args }, _, __, own) => ({
    index: args.length === 1 && /^disabled$/i.test(args[0] ?? '') ? [] : [...(own.index ?? []), ...args],
  }),
  directoryindexredirect({ args: [word = ''] }) {
    const status = /^off$/i.test(word) ? 0 : /^on$/i.test(word) ? 302 : statusOf(word);
    return status === undefined ? 'it needs On, Off or a status' : { indexRedirect: status };
  },
  directoryslash: flagOf((addsSlash) => ({ addsSlash })),
  fallbackresource: ({ args: [url = ''] }) => ({ fallback: /^disabled$/i.test(url) ? '' : url }),
  acceptpathinfo: ({ args: [word = ''] }) => ({ acceptsPathInfo: /^on$/i.test(word) }),
  options(line, { report }) {
    const { indexes, multiviews, unknown } = optionsIn(line);
    // The word may have been meant to turn listings off.
    if (unknown !== undefined) report(line, notCarriedOver(line.text, `there is no option "${unknown}"`));
    return {
      ...((indexes !== undefined || unknown !== undefined) && { listsFolders: unknown === undefined && indexes }),
      ...(multiviews !== undefined && { multiViews: multiviews }),
    };
  },
  languagepriority: ({ args }, _, __, own) => ({
    languagePriority: [...(own.languagePriority ?? []), ...args.map((each) => each.toLowerCase())],
  }),
  forcelanguagepriority: ({ args }) => ({ forcedPriority: args.map((each) => each.toLowerCase()) }),

  indexoptions(line, { report }, _, own) {
    const options: Record<string, string | boolean> = {};
    for (const word of line.args) {
      const [, sign, name = '', value] = /^([+-]?)([^=]*)(?:=(.*))?$/.exec(word) ?? [];
      const key = name.toLowerCase();
      // A word with no sign puts this folder's options in the place of those above.
      if (sign === '' && value === undefined && !own.listing?.options?.none) options.none = true;
      if (LISTING_OPTIONS.includes(key) && !/[^ -~]/.test(value ?? '')) options[key] = sign !== '-' && (value ?? true);
      else if (key !== 'none' && sign !== '-') report(line, notCarriedOver(word, 'listings here lack that option'));
    }
    return { listing: { options } };
  },
  indexignore: listing((ignored) => ({ ignored })),
  indexignorereset: flagOf((isOn) => (isOn ? { listing: { ignored: [''] } } : {})),
  headername: listing(([header]) => ({ header })),
  readmename: listing(([readme]) => ({ readme })),
  indexstylesheet: listing(([styleSheet]) => ({ styleSheet })),
  indexheadinsert: listing(([headInsert]) => ({ headInsert })),
  adddescription: listing(([html = '', ...names]) => ({ descriptions: names.map((name) => [name, html]) })),
  indexorderdefault({ args: [direction = '', key = ''] }) {
    const column = COLUMNS.get(key.toLowerCase());
    const order = `C=${column};O=${/^desc/i.test(direction) ? 'D' : 'A'}`;
    return column ? { listing: { order } } : 'it needs a direction, and Name, Date, Size or Description';
  },
};

/** What a line of `Options` turns on or off. Words with no sign turn all the others off. */
export function optionsIn({ args }: Line): {
  indexes?: boolean;
  includes?: boolean;
  multiviews?: boolean;
  unknown?: string;
} {
  const options: Record<string, boolean> = /^[+-]/.test(args[0] ?? '-')
    ? {}
    : { indexes: false, includes: false, multiviews: false };
  let unknown: string | undefined;
  for (const word of args) {
    const name = word.replace(/^[+-]/, '').toLowerCase();
    if (!OPTIONS.includes(name) && name !== 'all' && name !== 'none') unknown ??= word;
    for (const key of name === 'all' ? ['indexes', 'includes'] : [name.replace('noexec', '')])
      options[key] = !word.startsWith('-');
  }
  const { indexes, includes, multiviews } = options;
  return { indexes, includes, multiviews, unknown };
}
