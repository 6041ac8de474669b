// Templates are edited as UTF-8, and each page is written in the character set that it had.
import { isAscii, isUtf8 } from 'node:buffer';
import {
  type Atom,
  type Piece,
  type Pieces,
  type Value,
  constant,
  filtered,
  mapAtoms,
  mapPieces,
  mapValues,
  output,
  text,
} from '../../../backend/liquid/tree.js';
import { charsetInMeta, encodingOf } from '../../../ir/encoding.js';
import { toUnicode } from '../../../text/bytes.js';
import { charsetNamed, codecFor } from '../../../text/codec.js';
import type { Rendering } from '../../export/rendering.js';
import { charsetOf, declaringUtf8, usualCharsetOf } from '../../export/utf8.js';
import type { Page } from './inventory.js';
import type { ObservedProject } from './observed-project.js';
import { mostCommon } from './tally.js';

const UTF8 = 'utf-8';
/** Words that are not ASCII, with the spaces between them. */
const FOREIGN_WORDS = /([^\0-\x7f]+(?:[ ,.-]+[^\0-\x7f]+)*)/;

export class Charsets {
  /** That of most pages. */
  readonly usual: string;
  /** Only of the files that are not plain ASCII. */
  readonly #ofFiles = new Map<string, string>();
  readonly #ofPages = new Map<string, string>();
  /** The files that stand in a page of another character set than their own. */
  readonly #mixed = new Set<string>();
  readonly #isConverting: boolean;

  constructor(project: ObservedProject, pages: ReadonlyMap<string, Page>, site: Rendering, isConverting: boolean) {
    this.#isConverting = isConverting;
    const legacy = usualCharsetOf(Array.from(site.pages.values(), ({ body }) => body()));
    const users = new Map<string, number>();
    for (const [path, { file, bytes, isParsed }] of pages) {
      const whole = site.pages.get(path)?.body ?? bytes;
      for (const each of project.filesOf(path)) {
        users.set(each, (users.get(each) ?? 0) + 1);
        if (users.get(each) !== 1) continue;
        const own = isParsed ? Buffer.from(project.moduleOf(each).source.text, 'latin1') : bytes();
        if (!isAscii(own))
          this.#ofFiles.set(
            each,
            charsetOfPart(own, () => charsetOf(file.source ?? { type: '' }, whole(), legacy), legacy),
          );
      }
    }
    // The file that most pages share decides, so that it is the others which need marking.
    for (const path of isConverting ? [] : pages.keys()) {
      const files = [...project.filesOf(path)].filter((each) => this.#ofFiles.has(each));
      const [charset] = files
        .toSorted((a, b) => (users.get(b) ?? 0) - (users.get(a) ?? 0))
        .map((each) => this.#ofFiles.get(each));
      if (charset) this.#ofPages.set(path, charset);
      for (const each of files) if (this.#ofFiles.get(each) !== charset) this.#mixed.add(each);
    }
    this.usual = mostCommon(this.#ofPages.values())[0] ?? UTF8;
  }

  /** A page in plain ASCII may get other characters later, and then its `<meta>` counts. */
  ofPage(path: string, { bytes }: Page): string {
    if (this.#isConverting) return UTF8;
    return (
      this.#ofPages.get(path) ??
      charsetNamed(charsetInMeta(bytes().toString('latin1', 0, 4096)) ?? this.usual) ??
      this.usual
    );
  }

  decoded(path: string, bytes: string): string {
    return codecFor({ charset: this.#ofFiles.get(path) ?? this.#ofPages.get(path) ?? this.usual }).decode(bytes);
  }

  /** The same template with Unicode for its byte text. */
  inUnicode(path: string, source: string, pieces: Pieces): Piece[] {
    const charset = this.#ofFiles.get(path) ?? charsetOfPart(Buffer.from(source, 'latin1'), () => this.usual);
    const { decode } = codecFor({ charset: /[\x80-\xff]/.test(source) ? charset : this.usual });
    const inAtom = (atom: Atom): Atom =>
      atom.kind === 'constant' && typeof atom.value === 'string' ? { ...atom, value: decode(atom.value) } : atom;
    const isMixed = this.#mixed.has(path);
    const inValue = (value: Value): Value => {
      const { term, filters } = mapAtoms(value, inAtom);
      const isForeign = isMixed && term.kind === 'constant' && FOREIGN_WORDS.test(String(term.value));
      return { term, filters: isForeign ? [...filtered(constant(''), 'bytes', charset).filters, ...filters] : filters };
    };
    return mapPieces(pieces, (piece) => {
      if (piece.kind === 'note') return { ...piece, text: decode(piece.text) };
      if (piece.kind === 'include')
        return mapValues(
          { ...piece, path: piece.path.map((each) => (each.kind === 'text' ? text(toUnicode(each.text)) : each)) },
          inValue,
        );
      if (piece.kind !== 'text') return mapValues(piece, inValue);
      const unicode = decode(this.#isConverting ? declaringUtf8(piece.text) : piece.text);
      return (isMixed ? unicode.split(FOREIGN_WORDS) : [unicode]).map((run, index) =>
        index % 2 === 0 ? text(run) : output(filtered(constant(run), 'bytes', charset)),
      );
    });
  }
}

/** `ofWhole` is that of a page which has the file. A few stray bytes do not stop a file from being UTF-8. */
export function charsetOfPart(bytes: Buffer, ofWhole: () => string, legacy?: string): string {
  const guessed = isUtf8(bytes) ? UTF8 : encodingOf(bytes.toString('latin1'));
  if (guessed === UTF8) return UTF8;
  const named = ofWhole();
  return named === UTF8 ? (legacy ?? guessed) : named;
}
