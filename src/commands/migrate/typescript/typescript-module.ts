import { emitTypeScript } from '../../../backend/emit.js';
import { type Naming, safeName } from '../../../backend/paths.js';
import type { Module } from '../../../ir/nodes.js';
import { type Note, attachComments } from '../../../ir/passes/attach-comments.js';
import type { Source } from '../../../ir/source.js';
import { toUnicode } from '../../../text/bytes.js';
import type { Language } from '../../../runtime/core/files.js';
import type { Report } from '../../../runtime/core/problem.js';
import { commentsOf } from './comments.js';
import { MARKER } from './notes.js';
import { Spelling } from './spelling.js';
import { tidy } from './tidy.js';

export interface Migrating {
  readonly module: Module;
  readonly language: Language;
  readonly reports: readonly Report[];
  /** The template's bytes, which a module that could not be compiled lacks. */
  readonly original: string;
}

/** The backend's own code for a template, with types, readable text, the author's comments and marks for hand work. */
export function typeScriptOf(
  { language, reports, original, ...input }: Migrating,
  naming: Naming,
  charset: string,
): string {
  const module = language === 'ssi' ? tidy(input.module) : input.module;
  const { source } = module;
  const spelling = new Spelling(source.text || original, charset);
  const isRefused = isStub(module);
  const sources = new Set([source, ...module.procedures.map(({ span }) => span.source)]);
  const comments = isRefused ? [] : [...sources].flatMap((each) => commentNotes(each, language, spelling));
  const opening = openingOf(comments, source);
  const markers = reports.map((report) =>
    markerOf(report, [...sources].find(({ path }) => path === report.path) ?? source),
  );
  const framed = {
    ...module,
    comment: [`Migrated from ${safeName(source.path)}.`, ...opening.map(({ text }) => text.trim())].join('\n'),
    closingComment: isRefused
      ? `The template could not be compiled. This is its text:\n\n${spelling.read(original)}`
      : undefined,
  };
  const notes = [...comments.filter((note) => !opening.includes(note)), ...markers];
  return emitTypeScript(attachComments(framed, notes), { naming, encoding: spelling.encoding });
}

/** Whether all that the module does is to fail. */
function isStub({ main: { body }, procedures }: Module): boolean {
  const [only] = body;
  return (
    procedures.length === 0 &&
    only?.kind === 'Do' &&
    only.value.kind === 'Call' &&
    /^(refuse|abort)$/.test(only.value.callee.name)
  );
}

function commentNotes(source: Source, language: Language, spelling: Spelling): Note[] {
  return commentsOf(source, language).map(({ offset, text, isTrailing }) => ({
    source,
    offset: isTrailing ? source.text.lastIndexOf('\n', offset) + 1 : offset,
    text: spelling.read(text),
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
