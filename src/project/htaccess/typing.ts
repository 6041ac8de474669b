import type { SiteFile } from '../../runtime/core/files.js';
import { nameOf } from '../../text/urls.js';
import type { Place, Regex } from '../../server/gate/rules.js';
import { extensionsOf, knownType, sentType } from '../files/extensions.js';
import { optionsIn } from './folders.js';
import type { Line } from './parse.js';

/** A line that says what kind of file a name stands for. With no `extensions`, it holds for all. An empty text takes back an earlier one. */
export interface Typing {
  readonly files?: Regex;
  readonly extensions?: readonly string[];
  readonly type?: string;
  readonly charset?: string;
  readonly defaultCharset?: string;
  readonly encoding?: string;
  readonly language?: string;
  readonly defaultLanguage?: string;
  readonly handler?: 'template' | 'program' | 'none';
  /** The output filter `INCLUDES`. */
  readonly isFiltered?: boolean;
  readonly filteredTypes?: readonly string[];
  /** `Options Includes`. On, unless given. */
  readonly allowsIncludes?: boolean;
  readonly xBitHack?: 'off' | 'on' | 'full';
  /** `SSILastModified`, `SSIErrorMsg`, `SSITimeFormat` and `SSIUndefinedEcho`. */
  readonly isDated?: boolean;
  readonly errorText?: string;
  readonly timeFormat?: string;
  readonly echoText?: string;
  readonly at?: Place;
}

/** What the disk says of a file. */
export interface Modes {
  readonly isExecutable: boolean;
  readonly isExecutableByGroup?: boolean;
}

export const TYPING_LINE =
  /^((add|remove)(type|charset|encoding|language|handler|outputfilter)|addoutputfilterbytype|adddefaultcharset|defaultlanguage|forcetype|set(handler|outputfilter)|options|xbithack|ssi(lastmodified|errormsg|timeformat|undefinedecho))$/;

const PARSED = /^(server-parsed|text\/x-server-parsed-html3?)$/i;
const PROGRAM = /cgi|php|script$|x-httpd|^proxy:/i;
const HEADER_TEXT = /^[ -~]+$/;
/** Text is compressed here whether or not a line asks for that. */
const KNOWN_FILTERS = /^((includes|deflate|brotli_compress)(;|$))+$/i;
const REMOVALS = new Map<string, Typing>([
  ['removetype', { type: '' }],
  ['removecharset', { charset: '' }],
  ['removeencoding', { encoding: '' }],
  ['removelanguage', { language: '' }],
  ['removehandler', { handler: 'none' }],
  ['removeoutputfilter', { isFiltered: false }],
]);

/** Nothing for a line that names a handler or a filter that ssic lacks. */
export function readTyping(line: Line): Typing | undefined {
  const { name, args } = line;
  const [value = '', ...rest] = args;
  const extensions = rest.map(asExtension);
  if (name === 'ssierrormsg') return { errorText: value };
  if (name === 'ssitimeformat') return { timeFormat: value };
  if (name === 'ssiundefinedecho') return { echoText: value };
  if (name === 'options')
    return optionsIn(line).includes === undefined ? {} : { allowsIncludes: optionsIn(line).includes };
  if (REMOVALS.has(name)) return { extensions: args.map(asExtension), ...REMOVALS.get(name) };
  if (!HEADER_TEXT.test(value)) return undefined;
  switch (name) {
    case 'addtype':
      return { extensions, ...byType(value) };
    case 'forcetype':
      return /^none$/i.test(value) ? { type: '' } : byType(value);
    case 'addhandler':
    case 'sethandler': {
      const isDefault = /^(none|default-handler)$/i.test(value);
      const handler = PARSED.test(value)
        ? 'template'
        : PROGRAM.test(value)
          ? 'program'
          : isDefault
            ? 'none'
            : undefined;
      return handler && { handler, ...(name === 'addhandler' && { extensions }) };
    }
    case 'addoutputfilter':
    case 'setoutputfilter':
    case 'addoutputfilterbytype':
      if (!/\bincludes\b/i.test(value)) return KNOWN_FILTERS.test(value) ? {} : undefined;
      if (name === 'addoutputfilterbytype') return { filteredTypes: rest.map((type) => type.toLowerCase()) };
      return { isFiltered: true, ...(name === 'addoutputfilter' && { extensions }) };
    case 'addcharset':
      return { extensions, charset: value.toLowerCase() };
    case 'addencoding':
      return { extensions, encoding: value.toLowerCase() };
    case 'addlanguage':
      return { extensions, language: value.toLowerCase() };
    case 'defaultlanguage':
      return { defaultLanguage: value.toLowerCase() };
    case 'adddefaultcharset':
      return { defaultCharset: /^off$/i.test(value) ? '' : /^on$/i.test(value) ? 'iso-8859-1' : value };
    case 'xbithack':
      return { xBitHack: /^off$/i.test(value) ? 'off' : /^full$/i.test(value) ? 'full' : 'on' };
    default:
      return { isDated: /^on$/i.test(value) };
  }
}

/** The sum of the lines for one file. A later extension outranks an earlier one, and a line for all names outranks both. */
export function typingOf(typings: readonly Typing[], path: string, typeOf = sentType): Typing {
  const fitting = fittingOf(typings, path);
  const byExtension = extensionsOf(path).map((extension) => ofExtension(fitting, extension, typeOf));
  const forAll = sum([
    ...fitting.filter(({ extensions, files }) => !extensions && !files),
    ...fitting.filter(({ extensions, files }) => !extensions && files),
  ]);
  const all = (fact: 'type' | 'charset' | 'encoding' | 'language'): string[] =>
    byExtension.flatMap((each) => each[fact] || []);
  const handlers = [...byExtension, forAll].map(({ handler }) => handler);
  return {
    ...sum([...byExtension, forAll]),
    // Taking back the handler of one extension leaves that of another.
    handler: forAll.handler ?? handlers.findLast((handler) => handler && handler !== 'none'),
    type: forAll.type || all('type').at(-1),
    charset: all('charset').at(-1),
    encoding: all('encoding').join(', '),
    language: all('language').join(',') || forAll.defaultLanguage,
    filteredTypes: fitting.flatMap(({ filteredTypes = [] }) => filteredTypes),
  };
}

/** Whether the rules themselves have a file of this type parsed. */
export function isParsedBy(typing: Typing, type: string, { isExecutable }: Modes): boolean {
  const { handler, isFiltered, filteredTypes, xBitHack = 'off', allowsIncludes = true } = typing;
  const isMarked = xBitHack !== 'off' && isExecutable && type.startsWith('text/html');
  return (
    allowsIncludes &&
    !!(handler === 'template' || isFiltered || isMarked || filteredTypes?.includes(type.replace(/\s*;.*/, '')))
  );
}

/** A rule can make a page or a program of a plain file. It never makes a program's source public. */
export function applyTypings(typings: readonly Typing[], file: SiteFile, modes: Modes, negotiates: boolean): SiteFile {
  const stem = negotiates ? stemOf(typings, file) : undefined;
  if (typings.length === 0) return stem ? { ...file, stem } : file;
  const typing = typingOf(typings, file.path, file.kind === 'static' ? sentType : knownType);
  const { handler, charset, defaultCharset, encoding, language, xBitHack } = typing;
  // A page whose extension only ssic knows has its type already.
  const given = typing.type ?? (file.kind === 'static' ? '' : file.type);
  // `AddCharset` outranks a character set that is written in the type.
  const type = charset ? given.replace(/\s*;\s*charset=[^;]*/i, '') : given;
  const isParsed = isParsedBy(typing, type, modes);
  const isPublic = file.kind === 'static' || file.kind === 'template';
  const kind = isPublic && handler === 'program' ? 'program' : isPublic && isParsed ? 'template' : file.kind;
  const dated = xBitHack === 'full' && modes.isExecutableByGroup ? 'checked' : typing.isDated && 'sent';
  const named = charset ?? (/^text\/(html|plain)$/.test(type) ? defaultCharset : undefined);
  return {
    ...file,
    kind,
    type: type || (isParsed ? 'text/html' : ''),
    ...(named && !/charset=/i.test(type) && { charset: named }),
    ...(encoding && { encoding }),
    ...(language && { language }),
    ...(dated && kind === 'template' && { dated: file.dated ?? dated }),
    ...(stem && { stem }),
  };
}

/** A name up to its last extension that means nothing, which a request under MultiViews cannot leave out. */
function stemOf(typings: readonly Typing[], { path, kind }: SiteFile): string | undefined {
  const fitting = fittingOf(typings, path);
  const [first = '', ...rest] = nameOf(path).split('.');
  const isMeaningless = (word: string, index: number): boolean => {
    const isOwn = index === rest.length - 1 && (kind === 'script' || kind === 'program');
    return !isOwn && !Object.values(ofExtension(fitting, `.${word.toLowerCase()}`)).some(Boolean);
  };
  const last = rest.findLastIndex(isMeaningless);
  return last < 0 ? undefined : [first, ...rest.slice(0, last + 1)].join('.');
}

function fittingOf(typings: readonly Typing[], path: string): Typing[] {
  return typings.filter(({ files }) => !files || files.exec(nameOf(path)));
}

function ofExtension(typings: readonly Typing[], extension: string, typeOf = sentType): Typing {
  return sum([{ type: typeOf(extension) }, ...typings.filter(({ extensions }) => extensions?.includes(extension))]);
}

function sum(typings: readonly Typing[]): Typing {
  return typings.reduce<Typing>((all, each) => ({ ...all, ...each }), {});
}

function byType(type: string): Typing {
  if (PARSED.test(type)) return { type: 'text/html', handler: 'template' };
  return /x-httpd|x-mapp-php/i.test(type) ? { handler: 'program' } : { type: type.toLowerCase() };
}

function asExtension(word: string): string {
  return word.toLowerCase().replace(/^\.?/, '.');
}
