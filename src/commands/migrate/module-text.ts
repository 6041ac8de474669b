import { emitTypeScript } from '../../backend/emit.js';
import { type Naming, safeName } from '../../backend/paths.js';
import { Builder } from '../../ir/builder.js';
import type { Declare, Module } from '../../ir/nodes.js';
import { type Note, attachComments } from '../../ir/passes/attach-comments.js';
import type { Source } from '../../ir/source.js';
import type { Language } from '../../runtime/core/files.js';
import type { Report } from '../../runtime/core/problem.js';
import { toUnicode } from '../../text/bytes.js';
import type { Codec } from '../../text/codec.js';
import { commentsOf } from './comments.js';
import { MARKER } from './tasks.js';
import { tidy } from '../../frontends/index.js';

export interface Printing {
  readonly language: Language;
  readonly naming: Naming;
  readonly reports: readonly Report[];
  /** The template's bytes, which a module that could not be compiled lacks. */
  readonly original: string;
  readonly codec: Codec;
  /** Whether the site's character set is another, so that the module must name its own. */
  readonly namesCharset: boolean;
  /** What its maintainer must know before an edit. */
  readonly warning?: string;
}

const EXACT = 'The exact form: each character of a string is one byte, so text that is not ASCII needs a tag.';
/** Those for which the exact form has a tag, beside UTF-8. */
const SINGLE_BYTE = /^(windows-(125\d|874)|iso-8859-\d+|koi8-[ru]|ibm866|macintosh|x-mac-cyrillic)$/;

/** A module of either form as TypeScript, with the author's comments and the marks for hand work. It is not yet laid out. */
export function moduleText(input: Module, printing: Printing): string {
  const { language, naming, reports, original, codec, warning } = printing;
  const module = language === 'ssi' && !input.isPlain ? tidy(input) : input;
  const { source } = module;
  const isRefused = !module.isPlain && isStub(module);
  const sources = new Set([source, ...module.procedures.map(({ span }) => span.source)]);
  const comments = isRefused ? [] : [...sources].flatMap((each) => commentNotes(each, language, codec));
  const opening = openingOf(comments, source);
  const markers = reports.flatMap((report) => {
    const own = [...sources].find(({ path }) => path === report.path);
    // A plain module imports what the exact one has a copy of, and the imported module has the mark.
    return own || !module.isPlain ? [markerOf(report, own ?? source)] : [];
  });
  const heading = [
    module.isPlain ? undefined : `Migrated from ${safeName(source.path)}.`,
    warning,
    module.comment,
    ...opening.map(({ text }) => text.trim()),
  ].filter((line) => line !== undefined);
  const framed = {
    ...module,
    comment: heading.length > 0 ? heading.join('\n') : undefined,
    ...(isRefused && {
      closingComment: `The template could not be compiled. This is its text:\n\n${codec.decode(original)}`,
    }),
  };
  const commented = attachComments(framed, [...comments.filter((note) => !opening.includes(note)), ...markers]);
  const encoding = { charset: SINGLE_BYTE.test(codec.charset) ? codec.charset : 'utf-8', lineEnd: codec.lineEnd };
  return emitTypeScript(withDeclarations(commented, printing), { naming, encoding });
}

/** What the server reads of a module before it calls it. */
function withDeclarations(module: Module, { codec, namesCharset }: Printing): Module {
  const at = new Builder(module.source.span(0, 0));
  const exported = (name: string, value: string, comment?: string): Declare => ({
    ...at.declare(name, value),
    isConstant: true,
    isExported: true,
    comment,
  });
  const declared = [
    ...(module.isPlain ? [] : [exported('form', 'exact', EXACT)]),
    ...(namesCharset ? [exported('charset', codec.charset)] : []),
  ];
  return { ...module, constants: [...declared, ...(module.constants ?? [])] };
}

/** Whether all that the module does is to fail. */
function isStub({ main: { body }, procedures }: Module): boolean {
  const [only] = body;
  return (
    procedures.length === 0 && only?.kind === 'Do' && only.value.kind === 'Call' && only.value.callee.role === 'fails'
  );
}

function commentNotes(source: Source, language: Language, codec: Codec): Note[] {
  return commentsOf(source, language).map(({ offset, text, isTrailing }) => ({
    source,
    offset: isTrailing ? source.text.lastIndexOf('\n', offset) + 1 : offset,
    text: codec.decode(text.replace(/\r$/, '')),
  }));
}

/** The lines of comment that a file starts with are about the whole file. */
function openingOf(comments: readonly Note[], source: Source): Note[] {
  const own = comments.filter((note) => note.source === source);
  const end = own.findIndex(({ offset }, index) => {
    const { line, column } = source.position(offset);
    return line !== index + 1 || column !== 1;
  });
  return end < 0 ? own : own.slice(0, end);
}

function markerOf({ place, message, hint }: Report, source: Source): Note {
  const [line = 1, column = 1] = place.split(':').map(Number);
  let [low, high] = [0, source.text.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    const position = source.position(middle);
    if (position.line < line || (position.line === line && position.column < column)) low = middle + 1;
    else high = middle;
  }
  return { source, offset: low, text: `${MARKER} ${toUnicode(message)}${hint ? ` ${toUnicode(hint)}` : ''}` };
}
