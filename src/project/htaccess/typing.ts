import type { SiteFile } from '../../runtime/core/files.js';
import { nameOf } from '../../text/urls.js';
import type { Regex } from '../../server/gate/rules.js';
import { extensionsOf } from '../files/extensions.js';
import type { Line } from './parse.js';
import { type Reading, isFilesSection, namesOf } from './reading.js';

/** A line that says what kind of file a name stands for. With no `extensions`, it holds for all. */
export interface Typing {
  readonly files?: Regex;
  readonly extensions?: readonly string[];
  readonly type?: string;
  readonly charset?: string;
  /** Empty for none. */
  readonly defaultCharset?: string;
  readonly handler?: 'template' | 'program' | 'none';
  readonly parsesExecutables?: boolean;
}

type Traits = Pick<SiteFile, 'kind' | 'type' | 'charset'>;

const PARSED = /^(server-parsed|text\/x-server-parsed-html3?)$/i;
const PROGRAM = /cgi|php|script$|x-httpd|^proxy:/i;
const HEADER_TEXT = /^[ -~]+$/;

export function readTypings(lines: readonly Line[], reading: Reading): Typing[] {
  return lines.flatMap((line) => {
    const files = isFilesSection(line) ? namesOf(line, reading) : undefined;
    const typings = files ? line.children.map(readTyping) : [readTyping(line)];
    return typings.flatMap((typing) => (typing ? [{ ...typing, files }] : []));
  });
}

/** Nothing for a line that is about something else, or names a handler that ssic lacks. */
export function readTyping({ name, args }: Line): Typing | undefined {
  const [value = '', ...rest] = args;
  const extensions = rest.map(asExtension);
  if (!HEADER_TEXT.test(value)) return undefined;
  switch (name) {
    case 'addtype':
      return { extensions, ...byType(value) };
    case 'forcetype':
      return /^none$/i.test(value) ? undefined : byType(value);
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
      return /\bincludes\b/i.test(value)
        ? { handler: 'template', ...(name === 'addoutputfilter' && { extensions }) }
        : undefined;
    case 'addcharset':
      return { extensions, charset: value.toLowerCase() };
    case 'adddefaultcharset':
      return { defaultCharset: /^off$/i.test(value) ? '' : /^on$/i.test(value) ? 'iso-8859-1' : value };
    case 'xbithack':
      return { parsesExecutables: !/^off$/i.test(value) };
    default:
      return undefined;
  }
}

/** A rule can make a page or a program of a plain file. It never makes a program's source public. */
export function applyTypings(typings: readonly Typing[], path: string, given: Traits, isExecutable: boolean): Traits {
  if (typings.length === 0) return given;
  const own = extensionsOf(path);
  const fitting = typings.filter(({ files }) => !files || files.exec(nameOf(path)));
  // A later extension outranks an earlier one, and a line for all names outranks both.
  const {
    type = given.type,
    handler,
    charset,
    defaultCharset,
    parsesExecutables,
  } = [
    ...own.flatMap((extension) => fitting.filter(({ extensions }) => extensions?.includes(extension))),
    ...fitting.filter(({ extensions, files }) => !extensions && !files),
    ...fitting.filter(({ extensions, files }) => !extensions && files),
  ].reduce<Typing>((sum, each) => ({ ...sum, ...each }), {});
  const isParsed = handler === 'template' || (parsesExecutables && isExecutable && type.startsWith('text/html'));
  const isPublic = given.kind === 'static' || given.kind === 'template';
  const kind = isPublic && handler === 'program' ? 'program' : isPublic && isParsed ? 'template' : given.kind;
  const named = charset ?? (/^text\/(html|plain)$/.test(type) ? defaultCharset : undefined);
  return {
    kind,
    type: type || (isParsed ? 'text/html' : ''),
    ...(named && !/charset=/i.test(type) && { charset: named }),
  };
}

function byType(type: string): Typing {
  if (PARSED.test(type)) return { type: 'text/html', handler: 'template' };
  return /x-httpd|x-mapp-php/i.test(type) ? { handler: 'program' } : { type: type.toLowerCase() };
}

function asExtension(word: string): string {
  return word.toLowerCase().replace(/^\.?/, '.');
}
