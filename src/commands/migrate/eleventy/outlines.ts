// A page as the search for layouts sees it: anchors, which pages can have in common, and the text between them.
import { printLiquid } from '../../../backend/liquid/print.js';
import { type Piece, type Pieces, joined, output, text, variable } from '../../../backend/liquid/tree.js';
import type { Template } from './inventory.js';

/** A tag of Liquid, or a landmark of HTML. */
export interface Anchor {
  /** The same in all pages that share it. */
  readonly key: string;
  /** As the page has it. */
  readonly own: Pieces;
  /** As a layout would have it. */
  readonly shared: Pieces;
  /** What the page's front matter must then hold. */
  readonly slot?: readonly [name: string, value: string];
}

/** There is one more gap than anchors. */
export interface Outline {
  readonly template: Template;
  readonly anchors: readonly Anchor[];
  readonly gaps: readonly string[];
}

export type Namer = (wish: string) => string;

export const END_OF_HEAD = /^<\/head>$/i;

/** Each has three groups, of which the second is the value. */
export const LANDMARKS: readonly (readonly [name: string | undefined, pattern: RegExp])[] = [
  ['title', /(<title>)([^<]*)(<\/title>)/i],
  ['description', /(<meta name="description" content=")([^"]*)(")/i],
  ['keywords', /(<meta name="keywords" content=")([^"]*)(")/i],
  [undefined, /(<\/head>)()()/i],
];

/** `isOwnData` says whether a piece includes a file that holds just this page's variables. */
export function outlineOf(template: Template, isOwnData: (piece: Piece) => boolean, nameOf: Namer): Outline {
  const [anchors, gaps] = [[] as Anchor[], ['']];
  for (const piece of template.body) {
    if (piece.kind === 'text') {
      gaps[gaps.length - 1] += piece.text;
      continue;
    }
    const [path] = piece.kind === 'include' && isOwnData(piece) ? piece.path : [];
    const slot = path?.kind === 'text' ? ([nameOf('variables'), path.text] as const) : undefined;
    const shared = [slot && piece.kind === 'include' ? { ...piece, path: [output(variable(slot[0]))] } : piece];
    anchors.push({ key: printLiquid(shared), own: [piece], shared, slot });
    gaps.push('');
  }
  return { template, anchors, gaps };
}

/** With a landmark of one gap as an anchor. Nothing, if the gap has none. */
export function withLandmark(
  { template, anchors, gaps }: Outline,
  index: number,
  name: string | undefined,
  pattern: RegExp,
): Outline | undefined {
  const gap = gaps[index] ?? '';
  const found = pattern.exec(gap);
  if (!found) return undefined;
  const [whole, start = '', value = '', end = ''] = found;
  const shared = name === undefined ? [text(whole)] : [text(start), output(variable(name)), text(end)];
  const anchor = {
    key: printLiquid(shared),
    own: [text(whole)],
    shared,
    slot: name === undefined ? undefined : ([name, value] as const),
  };
  return {
    template,
    anchors: anchors.toSpliced(index, 0, anchor),
    gaps: gaps.toSpliced(index, 1, gap.slice(0, found.index), gap.slice(found.index + whole.length)),
  };
}

export function piecesOf(gaps: readonly string[], anchors: readonly Anchor[]): Piece[] {
  return joined(gaps.flatMap((gap, index) => [text(gap), ...(anchors[index]?.own ?? [])]));
}
