// Whether a file is in an encoding of two bytes to a character. A library or a fragment has no <meta> to say so.

import { SHIFT_JIS, charsetInMeta, encodingOf, isWholeIn } from '../../../ir/encoding.js';
import { decodeUtf8 } from '../../../text/bytes.js';
import type { SiteView } from '../../frontend.js';

const CHINESE = /[\x81-\xfe][\x40-\x7e\x80-\xfe]?/g;

export interface Reading {
  /** Finds each character of two bytes. Absent if the file is read byte by byte. */
  readonly characters?: RegExp;
  /** The other ways in which the file may be meant. */
  readonly rivals?: readonly RegExp[];
}

/** What the templates of a site are in, the most common first. `undefined` stands for any single-byte encoding. */
type Usage = readonly (RegExp | undefined)[];

const usages = new WeakMap<SiteView, Usage>();

/** By the file's `<meta>`, the charset that it is served in, its words, and last the site's other templates. */
export function readingOf(path: string, text: string, site: SiteView | undefined): Reading {
  if (isUtf8(text)) return {};
  const name = legacy(charsetInMeta(text)) ?? legacy(site?.files.find(path)?.charset);
  const characters = charactersNamed(name) ?? (showsShiftJis(text) ? SHIFT_JIS : undefined);
  if (characters || name) return { characters };
  const usage = site ? usageOf(site) : [];
  const fits = (each: RegExp | undefined): boolean => !each || isWholeIn(text, each);
  const possible = usage.filter(fits);
  // One broken character is no proof that the file differs from the rest of its site.
  if (possible.length === 0)
    return { rivals: [...usage, ...[SHIFT_JIS, CHINESE].filter(fits)].filter((each) => each !== undefined) };
  return {
    characters: possible[0],
    rivals: possible.length > 1 ? possible.filter((each) => each !== undefined) : [],
  };
}

function usageOf(site: SiteView): Usage {
  const usage = usages.get(site) ?? surveyUsage(site);
  usages.set(site, usage);
  return usage;
}

/** What the config or an .htaccess says outweighs what the templates do. */
function surveyUsage(site: SiteView): Usage {
  const templates = site.textFiles().filter(({ kind }) => kind === 'template' || kind === 'library');
  const served = templates.flatMap(({ charset }) => legacy(charset) ?? []);
  const names = served.length > 0 ? served : templates.flatMap(({ path }) => ownCharset(site.textOf(path)) ?? []);
  const counts = new Map<RegExp | undefined, number>();
  for (const characters of names.map(charactersNamed)) counts.set(characters, (counts.get(characters) ?? 0) + 1);
  return [...counts].sort(([, a], [, b]) => b - a).map(([characters]) => characters);
}

function ownCharset(text: string): string | undefined {
  return legacy(charsetInMeta(text)) ?? (showsShiftJis(text) ? 'shift_jis' : undefined);
}

/** The name of UTF-8 says nothing of a file that is not in it. */
function legacy(charset: string | undefined): string | undefined {
  return /^utf/i.test(charset ?? '') ? undefined : charset;
}

function charactersNamed(charset = ''): RegExp | undefined {
  if (/^(x-|cs)?(s(hift)?[-_]?jis|ms_kanji|(cp|ms|windows-)(932|31j))$/i.test(charset)) return SHIFT_JIS;
  return /^(x-)?(gbk|gb2312|gb18030|big5(-hkscs)?|cp9(36|50))$/i.test(charset) ? CHINESE : undefined;
}

function showsShiftJis(text: string): boolean {
  return encodingOf(text) === 'shift_jis' && isWholeIn(text, SHIFT_JIS);
}

function isUtf8(text: string): boolean {
  return !/[\x80-\xff]/.test(text) || decodeUtf8(text) !== undefined;
}
