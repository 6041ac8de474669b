import { type ImportDeclaration, parse, tokenizer } from 'acorn';
import MagicString from 'magic-string';
import type { Naming } from '../../../backend/paths.js';
import type { Module } from '../../../ir/nodes.js';
import type { Source } from '../../../ir/source.js';
import { toUnicode } from '../../../text/bytes.js';
import type { Language } from '../../../runtime/core/files.js';
import type { Report } from '../../../runtime/core/problem.js';
import { emitChecked } from '../../../project/compile.js';
import { annotate } from './annotations.js';
import { commentsOf } from './comments.js';
import { MARKER, type Note, lineComments, placeNotes, spansOf } from './notes.js';
import { Spelling } from './spelling.js';
import { tidy } from './tidy.js';
import { WIDTH, wrapLongLines } from './wrapping.js';

const CORE = 'ssic/runtime';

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
  const { code, text } = emitChecked(module, naming);
  const program = parse(text, { ecmaVersion: 2023, sourceType: 'module' });
  const output = new MagicString(text);
  const spelling = new Spelling(source.text || original, charset);
  const identifiers = identifiersOf(text);
  const free = (wish: string): string => (identifiers.has(wish) ? free(`${wish}_`) : wish);
  const [tag, encoded] = [free('text'), free('encoded')];

  const isRefused = isStub(module);
  const sources = new Set([source, ...Array.from(spansOf(code).values(), (span) => span.source)]);
  const comments = isRefused ? [] : [...sources].flatMap((each) => commentNotes(each, language, spelling));
  const opening = openingOf(comments, source);
  const markers = reports.map((report) =>
    markerOf(report, [...sources].find(({ path }) => path === report.path) ?? source),
  );
  placeNotes([...comments.filter((note) => !opening.includes(note)), ...markers], code, program, output);
  const types = annotate(module, program, output, free);
  wrapLongLines(program, output);
  const hasTag = spelling.respell(program, output, tag);

  const imports = program.body.filter((node): node is ImportDeclaration => node.type === 'ImportDeclaration');
  const bodyStart = text.indexOf('\n', imports.at(-1)?.end ?? 0) + 1;
  const body = output.toString().slice(bodyStart);
  const core = ['type PageContext', ...(hasTag ? [encoded === 'encoded' ? encoded : `encoded as ${encoded}`] : [])];
  return [
    text.slice(0, text.indexOf('\n') + 1).replace('Compiled by ssic', 'Migrated'),
    opening.map((note) => lineComments(note.text, '')).join(''),
    importLines(imports, core, body, text),
    types.imports,
    types.declarations && `\n${types.declarations}`,
    hasTag ? `\nconst ${tag} = ${encoded}(${encodingCode(spelling)});\n` : '',
    body,
    isRefused
      ? `\n${lineComments(`The template could not be compiled. This is its text:\n\n${spelling.read(original)}`, '')}`
      : '',
  ].join('');
}

function identifiersOf(text: string): Set<string> {
  return new Set(
    Array.from(tokenizer(text, { ecmaVersion: 2023, sourceType: 'module' }), ({ type, start, end }) =>
      type.label === 'name' && text[start - 1] !== '.' ? text.slice(start, end) : '',
    ),
  );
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

function importLines(
  imports: readonly ImportDeclaration[],
  core: readonly string[],
  body: string,
  text: string,
): string {
  const namesOf = ({ specifiers }: ImportDeclaration): string[] =>
    specifiers.map(({ start, end }) => text.slice(start, end));
  const named = (names: readonly string[], from: string): string => {
    const line = `import { ${names.join(', ')} } from '${from}';\n`;
    return line.length <= WIDTH ? line : `import {\n${names.map((name) => `  ${name},\n`).join('')}} from '${from}';\n`;
  };
  // The new tag may have taken the place of the old one everywhere.
  const isUsed = (name: string): boolean => !name.startsWith('utf8') || body.includes(`${name.split(' ').at(-1)}\``);
  const old = imports
    .filter(({ source }) => source.value === CORE)
    .flatMap(namesOf)
    .filter(isUsed);
  const others = imports
    .filter(({ source }) => source.value !== CORE)
    .map((node) =>
      node.specifiers[0]?.type === 'ImportSpecifier'
        ? named(namesOf(node), String(node.source.value))
        : `${text.slice(node.start, node.end)}\n`,
    );
  return [named([...core, ...old], CORE).replace(/\{ type (\w+) \}/, 'type { $1 }'), ...others].join('');
}

function encodingCode({ encoding: { charset, lineEnd } }: Spelling): string {
  const fields = [`charset: '${charset}'`, ...(lineEnd === '\n' ? [] : [String.raw`lineEnd: '\r\n'`])];
  return `{ ${fields.join(', ')} }`;
}
