// MultiViews: a request for `page` gets the best of `page.html`, `page.fr.html` and the like.
import type { SiteFile } from '../../runtime/core/files.js';
import { headerOf } from '../../runtime/core/visit.js';
import { folderOf, nameOf } from '../../text/urls.js';
import { type Preference, preferencesIn } from '../preferences.js';
import type { Passage } from './passage.js';

/** Each header by which a file is chosen, and what of the file it is about. */
const DIMENSIONS = [
  ['accept', 'type'],
  ['accept-language', 'language'],
  ['accept-charset', 'charset'],
  ['accept-encoding', 'encoding'],
] as const;
/** Apache's qualities for what nobody asked for, and may still be sent. */
const [BY_PARENT_LANGUAGE, LAST_RESORT] = [0.001, 0.0001];

/** The files whose names are the missing one with further endings. */
export function namesakesOf({ site: { files }, name, file, isFolder, rules }: Passage): SiteFile[] {
  if (!rules.multiViews || file || isFolder) return [];
  const [folder, start] = [folderOf(name), `${nameOf(name)}.`];
  return (files.namesIn?.(folder) ?? []).flatMap((each) => (each.startsWith(start) && files.find(folder + each)) || []);
}

/** Whether each ending that the request leaves out means something. */
export function isVariant({ type, stem = '', kind }: SiteFile, { name }: Passage): boolean {
  return (type !== '' || kind === 'program') && nameOf(name).length >= stem.length;
}

/** The variant that suits the visitor best. Nothing, if none is acceptable. */
export function choose(variants: readonly SiteFile[], passage: Passage): SiteFile | undefined {
  const { vary } = passage.journey;
  vary.add('negotiate');
  for (const [header, fact] of DIMENSIONS) if (new Set(variants.map((file) => file[fact])).size > 1) vary.add(header);
  const [types, languages, charsets, encodings] = DIMENSIONS.map(([name]) =>
    preferencesIn(headerOf(passage.visit, name)),
  );
  const preferred = variants.some(({ language }) => language)
    ? passage.get('prefer-language')?.toLowerCase()
    : undefined;
  const inPreferred = variants.filter((file) => languagesOf(file).includes(preferred ?? ''));
  const hasLanguages = variants.some(({ language }) => language);

  const rated = (inPreferred.length > 0 ? inPreferred : variants).flatMap((file) => {
    const [language, rank] = file.language
      ? rateLanguage(file, inPreferred.length > 0 ? undefined : languages, passage)
      : [hasLanguages ? LAST_RESORT : 1, Infinity];
    const [type, charset, encoding] = [
      rateType(file, types),
      rateCharset(file, charsets),
      rateEncoding(file, encodings),
    ];
    const hasOwnCharset = Number((file.charset ?? 'iso-8859-1').toLowerCase() !== 'iso-8859-1');
    // In the order in which they decide.
    const marks = [type, language, -rank, charset, hasOwnCharset, encoding, -file.size];
    return type * language * charset * encoding > 0 ? [{ file, marks }] : [];
  });
  return rated.toSorted((a, b) => b.marks.map((mark, index) => mark - (a.marks[index] ?? 0)).find(Boolean) ?? 0)[0]
    ?.file;
}

function rateType({ type: whole }: SiteFile, wanted: readonly Preference[] | undefined): number {
  if (!wanted) return 1;
  const type = whole.replace(/\s*;.*/, '');
  const quality = (name: string, unless: number): number | undefined => {
    const given = qualityOf(name, wanted);
    // A browser that gives no qualities still means the types that it names before its wildcards.
    return given !== undefined && wanted.every((each) => each.quality === 1) ? unless : given;
  };
  return qualityOf(type, wanted) ?? quality(type.replace(/\/.*/, '/*'), 0.02) ?? quality('*/*', 0.01) ?? 0;
}

/** Its quality, and its place in `LanguagePriority`. */
function rateLanguage(file: SiteFile, wanted: readonly Preference[] | undefined, { rules }: Passage): [number, number] {
  const { languagePriority = [], forcedPriority = ['prefer'] } = rules;
  const own = languagesOf(file);
  const isWithin = (range: string, language: string): boolean => `${language}-`.startsWith(`${range}-`);
  const qualities = own.flatMap((language) => {
    const fitting = wanted
      ?.filter(({ name }) => isWithin(name, language))
      .toSorted((a, b) => b.name.length - a.name.length);
    return fitting?.[0]?.quality ?? (wanted ? qualityOf('*', wanted) : 1) ?? [];
  });
  const isParent = wanted?.some(
    ({ name }) => name.includes('-') && own.some((each) => each.startsWith(name.replace(/-.*/, ''))),
  );
  const quality = qualities.length > 0 ? Math.max(...qualities) : isParent ? BY_PARENT_LANGUAGE : 0;
  const rank = languagePriority.findIndex((range) => own.some((language) => isWithin(range, language)));
  if (rank < 0 || !forcedPriority.includes(quality > 0 ? 'prefer' : 'fallback')) return [quality, Infinity];
  return [quality || LAST_RESORT, rank];
}

function rateCharset({ type, charset }: SiteFile, wanted: readonly Preference[] | undefined): number {
  const name = charset?.toLowerCase() ?? (type.startsWith('text/') ? 'iso-8859-1' : undefined);
  if (!wanted || name === undefined) return 1;
  return qualityOf(name, wanted) ?? qualityOf('*', wanted) ?? Number(name === 'iso-8859-1');
}

function rateEncoding({ encoding }: SiteFile, wanted: readonly Preference[] | undefined): number {
  if (!wanted) return encoding ? 0.5 : 1;
  const name = encoding?.replace(/^x-/, '') ?? 'identity';
  return (
    qualityOf(name, wanted) ?? qualityOf(`x-${name}`, wanted) ?? qualityOf('*', wanted) ?? (encoding ? 0 : LAST_RESORT)
  );
}

function qualityOf(wantedName: string, wanted: readonly Preference[]): number | undefined {
  return wanted.find(({ name }) => name === wantedName)?.quality;
}

function languagesOf({ language }: SiteFile): string[] {
  return language?.split(',') ?? [];
}
