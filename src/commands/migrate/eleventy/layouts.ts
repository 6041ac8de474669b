// Finds the openings and closings that many pages share. What differs in them, such as the title, becomes front matter.
import {
  type Piece,
  type Pieces,
  constant,
  filtered,
  joined,
  operated,
  output,
  text,
  variable,
  when,
} from '../../../backend/liquid/tree.js';
import { stemOf } from '../../../ir/builder.js';
import { lineEndOf } from '../../../text/codec.js';
import { type Anchor, END_OF_HEAD, LANDMARKS, type Namer, type Outline, piecesOf, withLandmark } from './outlines.js';
import { mostCommon } from './tally.js';
import type { Template } from './inventory.js';

export interface Layout {
  readonly body: Pieces;
  /** What each of its pages is left with. */
  readonly pages: ReadonlyMap<Template, { readonly data: ReadonlyMap<string, string>; readonly body: Pieces }>;
}

type Side = 'start' | 'end';

/** The share of a group that must have the next anchor, the first include of a side, and the next line. */
const [ANCHOR_SHARE, INCLUDE_SHARE, LINE_SHARE] = [0.85, 0.3, 0.98];
/** The share of all pages from which a group is large. */
const GROUP_SHARE = 0.2;
/** Where this many pages have the same text in a place that varies, the layout has it as the default. */
const DEFAULT_SHARE = 0.25;
/** Where pages typically differ by this many characters, their content starts. */
const CONTENT_LENGTH = 200;
/** A layout with no include is worth having only from this length on. */
const LEAST_LENGTH = 200;

/** The most used comes first. */
export function findLayouts(outlines: readonly Outline[], nameOf: Namer): Layout[] {
  const least = Math.max(2, Math.min(3, outlines.length - 1), Math.ceil(outlines.length / 200));
  const layouts: Layout[] = [];
  const fitted = new Set<Template>();
  // Pages whose heads stand in the same place make the better layout, so a large group of those gets its own first.
  for (const [kindOf, size] of [
    [withPlaceOfHead, Math.max(least, outlines.length * GROUP_SHARE)],
    [startOf, least],
  ] as const) {
    const kinds = new Map(outlines.map((outline) => [outline, kindOf(outline)]));
    for (let rest = outlines.filter(({ template }) => !fitted.has(template)); ;) {
      const [kind, count] = mostCommon(rest.map((outline) => kinds.get(outline)));
      if (count < size) break;
      const layout = layoutOf(
        rest.filter((outline) => kinds.get(outline) === kind),
        nameOf,
        kind?.startsWith('\r') ?? false,
      );
      rest = rest.filter(({ template }) => !layout.pages.has(template));
      if (layout.pages.size < size || !isSubstantial(layout.body)) continue;
      layouts.push(layout);
      for (const template of layout.pages.keys()) fitted.add(template);
    }
  }
  return layouts.sort((a, b) => b.pages.size - a.pages.size);
}

function startOf({ gaps, anchors }: Outline): string {
  return `${lineEndOf(gaps.join('')) ?? '\n'} ${anchors[0]?.key}`;
}

function withPlaceOfHead(outline: Outline): string {
  return `${startOf(outline)} ${outline.gaps.findIndex((gap) => /<title>/i.test(gap))}`;
}

function layoutOf(group: readonly Outline[], nameOf: Namer, isCrlf: boolean): Layout {
  const marked = withLandmarks(group, nameOf);
  const opening = openingLength(marked);
  const opened = sharing(marked, 'start', opening).pages;
  const { pages: outlines, length: closing } = closingOf(opened, opening);
  const { anchors } = outlines[0] as Outline;
  const shared = [...anchors.slice(0, opening), ...anchors.slice(anchors.length - closing)];

  // Each page is its gaps in the opening, its content's first and last gap, and its gaps in the closing.
  let pages = outlines.map((outline) => {
    const end = outline.anchors.length - closing;
    const slots = outline.anchors.slice(0, opening).flatMap(({ slot }) => (slot ? [slot] : []));
    return { outline, gaps: [...outline.gaps], end, data: new Map(slots) };
  });
  /** Takes the lines that nearly all have off one side of a gap. A page without them does not fit. */
  const trim = (indexOf: (end: number) => number, side: Side): string => {
    const common = commonLines(
      pages.map(({ gaps, end }) => gaps[indexOf(end)] ?? ''),
      side,
    );
    pages = pages.filter(({ gaps, end }) => gaps[indexOf(end)]?.[side === 'start' ? 'startsWith' : 'endsWith'](common));
    for (const { gaps, end } of pages) {
      const gap = gaps[indexOf(end)] ?? '';
      gaps[indexOf(end)] = side === 'start' ? gap.slice(common.length) : gap.slice(0, gap.length - common.length);
    }
    return common;
  };
  const holes = new Set<string>();
  const fitGap = (indexOf: (end: number) => number, wish: string): Piece[] => {
    const [before, after] = [trim(indexOf, 'start'), trim(indexOf, 'end')];
    const texts = pages.map(({ gaps, end }) => gaps[indexOf(end)] ?? '');
    if (texts.every((each) => each === '')) return [text(before + after)];
    const name = nameOf(holes.has(wish) ? `${wish}_${holes.size}` : wish);
    holes.add(wish);
    const [common = '', count] = mostCommon(texts);
    const usual = count >= Math.max(2, texts.length * DEFAULT_SHARE) ? common : '';
    // YAML's blocks of text know only LF.
    const isFolded = isCrlf && texts.every((each) => !/(?<!\r)\n/.test(each));
    for (const [index, each] of texts.entries())
      if (each !== usual) pages[index]?.data.set(name, isFolded ? each.replaceAll('\r\n', '\n') : each);
    const hole = output(isFolded ? filtered(variable(name), 'replace', '\n', '\r\n') : variable(name));
    const isUnset = operated('==', variable(name).term, constant(undefined).term);
    return [text(before), usual === '' ? hole : when(isUnset, [text(usual)], [hole]), text(after)];
  };

  const body = joined([
    ...shared
      .slice(0, opening)
      .flatMap((anchor, index) => [...fitGap(() => index, holeBeside(anchor, 'before')), ...anchor.shared]),
    text(trim(() => opening, 'start')),
    output(variable('content')),
    text(trim((end) => end, 'end')),
    ...shared
      .slice(opening)
      .flatMap((anchor, index) => [...anchor.shared, ...fitGap((end) => end + index + 1, holeBeside(anchor, 'after'))]),
  ]);
  return {
    body,
    pages: new Map(
      pages.map(({ outline: { template, anchors: own }, gaps, end, data }) => [
        template,
        { data, body: piecesOf(gaps.slice(opening, end + 1), own.slice(opening, end)) },
      ]),
    ),
  };
}

/** The pages that agree with the most on the anchors of one side, and how many those are. */
function sharing(
  group: readonly Outline[],
  side: Side,
  most = Infinity,
  reserved = 0,
): { pages: readonly Outline[]; length: number } {
  let [pages, length, hasInclude] = [group, 0, false];
  for (; length < most; length++) {
    const nextOf = ({ anchors }: Outline): Anchor | undefined =>
      length + reserved < anchors.length ? anchors.at(side === 'start' ? length : -1 - length) : undefined;
    const [key, count] = mostCommon(pages.flatMap((page) => nextOf(page)?.key ?? []));
    const isInclude = key?.startsWith('{% include') ?? false;
    if (
      key === undefined ||
      count < Math.max(2, pages.length * (isInclude && !hasInclude ? INCLUDE_SHARE : ANCHOR_SHARE))
    )
      break;
    const agreeing = pages.filter((page) => nextOf(page)?.key === key);
    if (side === 'end' && agreeing.some((page) => nextOf(page)?.slot)) break;
    [pages, hasInclude] = [agreeing, hasInclude || isInclude];
  }
  return { pages, length };
}

/** Makes anchors of the landmarks that nearly all the pages have in the same gap of their opening. */
function withLandmarks(group: readonly Outline[], nameOf: Namer): readonly Outline[] {
  let pages = group;
  for (const [name, pattern] of LANDMARKS) {
    const [index = -1, count] = mostCommon(pages.map(({ gaps }) => gaps.findIndex((gap) => pattern.test(gap))));
    if (index < 0 || index > sharing(pages, 'start').length) continue;
    const marked = pages.flatMap((page) => withLandmark(page, index, name && nameOf(name), pattern) ?? []);
    const [, agreeing] = mostCommon(marked.map(({ anchors }) => anchors[index]?.key));
    if (Math.min(count, agreeing) >= pages.length * ANCHOR_SHARE) pages = marked;
  }
  return pages;
}

/** How many anchors stand before the content. That is the first gap after the head in which pages really differ. */
function openingLength(group: readonly Outline[]): number {
  const { pages, length } = sharing(group, 'start');
  const first = (pages[0] as Outline).anchors.slice(0, length).findIndex(({ key }) => END_OF_HEAD.test(key)) + 1;
  const weights = Array.from({ length: length + 1 }, (_, index) =>
    index < first ? -1 : weightOf(pages.map(({ gaps }) => gaps[index] ?? '')),
  );
  if (pages.filter(({ anchors }) => anchors.length > length).length * 2 > pages.length)
    weights[length] = CONTENT_LENGTH;
  const heavy = weights.findIndex((weight) => weight >= CONTENT_LENGTH);
  return heavy >= 0 ? heavy : weights.lastIndexOf(Math.max(...weights));
}

function closingOf(group: readonly Outline[], opening: number): ReturnType<typeof sharing> {
  const { pages, length } = sharing(group, 'end', Infinity, opening);
  const heavy = Array.from({ length }, (_, index) =>
    weightOf(pages.map(({ gaps }) => gaps.at(-1 - index) ?? '')),
  ).findIndex((weight) => weight >= CONTENT_LENGTH);
  return heavy < 0 ? { pages, length } : sharing(group, 'end', heavy, opening);
}

/** The length of the lines that a typical one of these texts has, and most of the others lack. */
function weightOf(texts: readonly string[]): number {
  const counts = new Map<string, number>();
  const all = texts.map(linesOf);
  for (const lines of all) for (const line of new Set(lines)) counts.set(line, (counts.get(line) ?? 0) + 1);
  const weights = all.map((lines) =>
    lines.reduce((sum, line) => sum + ((counts.get(line) ?? 0) * 2 > texts.length ? 0 : line.length), 0),
  );
  return weights.sort((a, b) => a - b)[weights.length >> 1] ?? 0;
}

function commonLines(texts: readonly string[], side: Side): string {
  let agreeing = texts.map((each) => (side === 'start' ? linesOf(each) : linesOf(each).reverse()));
  const common: string[] = [];
  for (;;) {
    const [line, count] = mostCommon(agreeing.flatMap((lines) => lines[common.length] ?? []));
    if (line === undefined || count < texts.length * LINE_SHARE)
      return (side === 'start' ? common : common.reverse()).join('');
    agreeing = agreeing.filter((lines) => lines[common.length] === line);
    common.push(line);
  }
}

function linesOf(gap: string): string[] {
  return gap.match(/[^\n]*\n|[^\n]+/g) ?? [];
}

function holeBeside({ key, shared: [piece], slot }: Anchor, where: 'before' | 'after'): string {
  if (END_OF_HEAD.test(key)) return 'head';
  const file = piece?.kind === 'include' ? piece.path.findLast(({ kind }) => kind === 'text') : undefined;
  const name = slot?.[0] ?? (file?.kind === 'text' ? stemOf(file.text).replace(/^_+/, '') : undefined);
  return name ? `${where}_${name}` : where === 'before' ? 'opening' : 'closing';
}

function isSubstantial(body: Pieces): boolean {
  const length = body.reduce((sum, piece) => sum + (piece.kind === 'text' ? piece.text.length : 0), 0);
  return length >= LEAST_LENGTH || body.some(({ kind }) => kind === 'include');
}
