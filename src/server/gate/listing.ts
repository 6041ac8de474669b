// The list of a folder that has no index file, laid out as Apache does it without icons.
import { strmatch } from '../../runtime/apache/wildcards.js';
import type { Stat } from '../../runtime/core/files.js';
import { escapeHtml } from '../../runtime/ssi/encodings.js';
import { formatSize } from '../../runtime/ssi/sizes.js';
import { lowerAscii } from '../../text/bytes.js';
import { folderOf, nameOf, percentDecode, percentEncode } from '../../text/urls.js';
import { type Reply, replyWith } from '../reply.js';
import { compareTexts } from './expressions.js';
import type { Passage } from './passage.js';
import type { ListingRules } from './rules.js';
import { localTime } from './variables.js';

/** The file that `HeaderName` or `ReadmeName` names. */
export interface Insert extends Pick<Reply, 'diagnostics'> {
  readonly text: string;
  readonly isHtml: boolean;
}

interface Row extends Partial<Stat> {
  /** A folder's ends in a slash, and the parent's is a whole path. */
  readonly name: string;
  readonly description?: string;
}

/** The options in force, after the query has had its say. */
interface View {
  readonly options: NonNullable<ListingRules['options']>;
  readonly column: string;
  readonly isDescending: boolean;
  readonly wildcards?: string;
  /** What the links of the columns carry on. */
  readonly rest: string;
}

const DOCTYPE = '<!DOCTYPE HTML PUBLIC "-//W3C//DTD HTML 4.01//EN" "http://www.w3.org/TR/html4/strict.dtd">\n';
const [NAME_WIDTH, DESCRIPTION_WIDTH] = [23, 23];
const COLUMNS = [
  ['N', 'Name', 'suppressname'],
  ['M', 'Last modified', 'suppresslastmodified'],
  ['S', 'Size', 'suppresssize'],
  ['D', 'Description', 'suppressdescription'],
] as const;

/** `isOpen` says whether the access rules let this visitor have a path. */
export function listingReply(
  passage: Passage,
  isOpen: (path: string) => boolean,
  header?: Insert,
  readme?: Insert,
): Reply {
  const { listing = {} } = passage.rules;
  const view = viewOf(listing, passage.query);
  const { fancyindexing, htmltable, suppresshtmlpreamble, type = 'text/html', charset = 'ISO-8859-1' } = view.options;
  const title = `Index of ${escapeHtml(passage.path.replace(/(?<=.)\/$/, ''))}`;
  const style = listing.styleSheet ? `  <link rel="stylesheet" href="${listing.styleSheet}" type="text/css">\n` : '';
  const meta = view.options.charset ? `  <meta http-equiv="Content-Type" content="${type}; charset=${charset}">\n` : '';
  const preamble = `${DOCTYPE}<html>\n <head>\n${meta}  <title>${title}</title>\n${style}${listing.headInsert ?? ''} </head>\n <body>\n`;
  const rows = rowsOf(passage, view, isOpen);
  const text = [
    header?.isHtml && suppresshtmlpreamble ? '' : preamble,
    header ? textOf(header) : style ? `  <h1 id="indextitle">${title}</h1>\n` : `<h1>${title}</h1>\n`,
    htmltable ? table(rows, view, passage) : fancyindexing ? columns(rows, view, passage) : list(rows),
    readme ? textOf(readme) : '',
    readme?.isHtml && suppresshtmlpreamble ? '' : '</body></html>\n',
  ].join('');
  const diagnostics = [header, readme].flatMap((insert) => insert?.diagnostics ?? []);
  return { ...replyWith(200, `${type};charset=${charset}`, text), diagnostics };
}

function viewOf({ options: given = {}, order = '' }: ListingRules, query = ''): View {
  const options = { ...given };
  const asked = new Map<string, string>();
  for (const field of [...order.split(';').filter(Boolean), ...(given.ignoreclient ? [] : query.split(/[;&]/))]) {
    if (!/^(C=[NMSD]|O=[AD]|F=[012]|V=[01]|P=.*)$/.test(field)) break;
    asked.set(field.charAt(0), field.slice(2));
  }
  const [format, version, wildcards] = ['F', 'V', 'P'].map((key) => asked.get(key));
  if (format) Object.assign(options, { fancyindexing: format !== '0', htmltable: format === '2' });
  if (version) options.versionsort = version === '1';
  return {
    options,
    column: asked.get('C') ?? 'N',
    isDescending: asked.get('O') === 'D',
    wildcards: wildcards ? percentDecode(wildcards) : undefined,
    rest: ['F', 'V', 'P'].map((key) => (asked.get(key) ? `;${key}=${escapeHtml(asked.get(key) ?? '')}` : '')).join(''),
  };
}

function rowsOf({ site, path, rules }: Passage, view: View, isOpen: (path: string) => boolean): Row[] {
  const { ignored = [], descriptions = [] } = rules.listing ?? {};
  const { fancyindexing, htmltable, foldersfirst } = view.options;
  const folder = path.replace(/\/?$/, '/');
  const isIgnored = (name: string): boolean => ignored.some((wildcards) => strmatch(name, nameOf(wildcards)));
  const describe = (name: string): string | undefined =>
    descriptions.find(([key]) => {
      const subject = key.includes('/') ? site.documentRoot + folder + name : name;
      return /[*?[]/.test(key) ? strmatch(subject, `*${key}`) : subject.includes(key);
    })?.[1];
  const rows = (site.files.namesIn?.(folder) ?? []).flatMap((name): Row[] => {
    const file = site.files.find(folder + name);
    const stat = file ?? site.files.findFolder(`${folder}${name}/`);
    const isServed = !file || file.kind === 'static' || file.kind === 'template' || file.kind === 'script';
    if (!stat || !isServed || isIgnored(name) || !strmatch(name, view.wildcards ?? '*') || !isOpen(folder + name))
      return [];
    const facts = (fancyindexing || htmltable) && {
      size: file?.size,
      modified: stat.modified,
      description: describe(name),
    };
    return [{ name: file ? name : `${name}/`, ...facts }];
  });
  const isFirst = (row: Row): number => Number(!!foldersfirst && row.modified !== undefined && row.size === undefined);
  rows.sort((a, b) => isFirst(b) - isFirst(a) || compareRows(a, b, view) * (view.isDescending ? -1 : 1));
  return folder === '/' || isIgnored('..') ? rows : [{ name: folderOf(folder.slice(0, -1)) }, ...rows];
}

function compareRows(a: Row, b: Row, { column, options }: View): number {
  const natural = (text: string): string =>
    options.versionsort ? text.replace(/\d+/g, (digits) => digits.padStart(20, '0')) : text;
  const byColumn =
    column === 'M'
      ? (a.modified ?? 0) - (b.modified ?? 0)
      : column === 'S'
        ? (a.size ?? -1) - (b.size ?? -1)
        : column === 'D'
          ? compareTexts(natural(a.description ?? ''), natural(b.description ?? ''))
          : 0;
  const [left, right] = [natural(a.name), natural(b.name)];
  return (
    byColumn ||
    (options.ignorecase ? compareTexts(lowerAscii(left), lowerAscii(right)) : 0) ||
    compareTexts(left, right)
  );
}

function list(rows: readonly Row[]): string {
  return `<ul>${rows.map((row) => `<li><a href="${hrefOf(row)}"> ${escapeHtml(labelOf(row))}</a></li>\n`).join('')}</ul>\n`;
}

function columns(rows: readonly Row[], view: View, passage: Passage): string {
  const { suppressicon, suppressrules, suppresslastmodified, suppresssize, suppressdescription } = view.options;
  const width = nameWidthOf(rows, view);
  const icon = suppressicon ? '' : '      ';
  const gaps = { N: ' '.repeat(width - 3), M: '      ', S: '  ', D: '' };
  const head = shownColumns(view).map(([key, title]) => headingOf(key, title, view) + gaps[key]);
  const lines = rows.map((row) =>
    [
      `${icon}${linkOf(row, width)} `,
      suppresslastmodified ? '' : `${timeOf(row, passage) ?? ' '.repeat(16 + 1)}  `,
      suppresssize ? '' : `${sizeOf(row)}  `,
      suppressdescription ? '' : descriptionOf(row, view),
      '\n',
    ].join(''),
  );
  return `<pre>${icon}${head.join('')}${suppressrules ? '\n' : '<hr>'}${lines.join('')}${suppressrules ? '' : '<hr>'}</pre>\n`;
}

function table(rows: readonly Row[], view: View, passage: Passage): string {
  const { suppressicon, suppressrules, namewidth } = view.options;
  const shown = shownColumns(view);
  const icon = (tag: string): string => (suppressicon ? '' : `<${tag} valign="top">&nbsp;</${tag}>`);
  const rule = suppressrules ? '' : `   <tr><th colspan="${shown.length + Number(!suppressicon)}"><hr></th></tr>\n`;
  const head = shown.map(([key, title]) => `<th>${headingOf(key, title, view)}</th>`);
  const lines = rows.map((row) => {
    const time = timeOf(row, passage);
    const cells = {
      N: `<td>${linkOf(row, namewidth === '*' ? undefined : nameWidthOf([], view))}</td>`,
      M: time === undefined ? '<td>&nbsp;</td>' : `<td align="right">${time}  </td>`,
      S: `<td align="right">${sizeOf(row)}</td>`,
      D: `<td>${descriptionOf(row, view) || '&nbsp;'}</td>`,
    };
    return `<tr>${icon('td')}${shown.map(([key]) => cells[key]).join('')}</tr>\n`;
  });
  return `  <table>\n   <tr>${icon('th')}${head.join('')}</tr>\n${rule}${lines.join('')}${rule}</table>\n`;
}

function shownColumns({ options }: View): (typeof COLUMNS)[number][] {
  return COLUMNS.filter(([, , option]) => !options[option]);
}

function headingOf(key: string, title: string, { options, column, isDescending, rest }: View): string {
  if (options.suppresscolumnsorting || options.ignoreclient) return title;
  return `<a href="?C=${key};O=${key === column && !isDescending ? 'D' : 'A'}${rest}">${title}</a>`;
}

function nameWidthOf(rows: readonly Row[], { options: { namewidth } }: View): number {
  if (namewidth === '*') return rows.reduce((widest, { name }) => Math.max(widest, name.length), NAME_WIDTH);
  return typeof namewidth === 'string' ? Math.min(Math.max(Number(namewidth) || NAME_WIDTH, 5), 1000) : NAME_WIDTH;
}

/** With a width, the name is cut or padded to it. */
function linkOf(row: Row, width?: number): string {
  const whole = labelOf(row);
  const label = whole.length > (width ?? Infinity) ? `${whole.slice(0, (width ?? 0) - 3)}..>` : whole;
  return `<a href="${hrefOf(row)}">${escapeHtml(label)}</a>${' '.repeat((width ?? label.length) - label.length)}`;
}

/** Only text counts towards its width, and its tags are kept. */
function descriptionOf({ description = '' }: Row, { options }: View): string {
  const { descriptionwidth: given, suppressicon, suppresslastmodified, suppresssize } = options;
  const usual = DESCRIPTION_WIDTH + (suppressicon ? 6 : 0) + (suppresslastmodified ? 19 : 0) + (suppresssize ? 7 : 0);
  const width = given === '*' ? Infinity : typeof given === 'string' ? Number(given) || usual : usual;
  const pieces = description.match(/<[^>]*>|&[^;]*;|[^]/g) ?? [];
  const letters = pieces.flatMap((piece, index) => (/^<./.test(piece) ? [] : [index]));
  return letters.length > width ? `${pieces.slice(0, letters[width - 1]).join('')}>` : description;
}

function hrefOf({ name }: Row): string {
  const escaped = name.replace(/[^\w!$&'()*+,\-./:;=@~]/g, (byte) => percentEncode(byte, /[^]/g).toLowerCase());
  // A colon in the first segment would make a scheme of it.
  return escapeHtml(/^[^/]*:/.test(name) ? `./${escaped}` : escaped);
}

function labelOf({ name }: Row): string {
  return name.startsWith('/') ? 'Parent Directory' : name;
}

function timeOf({ modified }: Row, passage: Passage): string | undefined {
  return modified === undefined ? undefined : localTime('%Y-%m-%d %H:%M', modified, passage);
}

function sizeOf({ size }: Row): string {
  return size === undefined ? '  - ' : formatSize(size, 'abbrev');
}

function textOf({ text, isHtml }: Insert): string {
  return isHtml ? text : `<pre>\n${escapeHtml(text).replaceAll('&quot;', '"')}</pre>\n`;
}
