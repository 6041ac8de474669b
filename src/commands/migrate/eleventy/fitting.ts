// Gives each page the layout that was found for it, if it then builds to the same bytes.
import { type Piece, mapPieces, namesReadBy } from '../../../backend/liquid/tree.js';
import type { Conversion } from './conversion.js';
import { withFrontMatter } from './front-matter.js';
import type { Template } from './inventory.js';
import { type Layout, findLayouts } from './layouts.js';
import { outlineOf } from './outlines.js';
import { type Templates, isFixed } from './page-data.js';
import type { Proof } from './proof.js';

/** The text of a layout, and that of each page which it fits. */
interface Fitting {
  readonly file: string;
  readonly pages: readonly (readonly [Template, string])[];
}

const BLOCK: readonly [Piece, Piece] = [
  { kind: 'tag', text: 'block content' },
  { kind: 'tag', text: 'endblock' },
];
/** Eleventy's own kind of layout is the better known, and is kept if it fits this share of the pages. */
const USUAL_KIND_SHARE = 0.9;

/** The layouts by their names in the project, and the new text of each page that has one. */
export function fitLayouts(
  { templates, variables }: Conversion,
  pages: readonly Template[],
  proof: Proof,
): { layouts: Record<string, string>; fitted: Map<Template, string> } {
  const nameOf = (wish: string): string => variables.own(wish);
  const isOwnData = ownDataIn(templates, pages);
  const candidates = pages.filter(
    ({ page, isIncluded }) => !isIncluded && page?.file.source?.type.startsWith('text/html'),
  );
  const [layouts, fitted] = [{} as Record<string, string>, new Map<Template, string>()];
  const proven = ({ file, pages: all }: Fitting): Fitting => ({
    file,
    pages: all.filter(([template, own]) => proof(template, own, file)),
  });
  for (const layout of findLayouts(
    candidates.map((each) => outlineOf(each, isOwnData, nameOf)),
    nameOf,
  )) {
    const number = Object.keys(layouts).length + 1;
    const name = number === 1 ? 'page.liquid' : `page-${number}.liquid`;
    const usual = proven(byFrontMatter(layout, name));
    const other = usual.pages.length < layout.pages.size * USUAL_KIND_SHARE ? proven(byBlock(layout, name)) : usual;
    const best = other.pages.length > usual.pages.length ? other : usual;
    if (best.pages.length < 2) continue;
    layouts[`_layouts/${name}`] = best.file;
    for (const [template, own] of best.pages) fitted.set(template, own);
  }
  return { layouts, fitted };
}

/** Eleventy renders the content first, and then the layout. Neither sees what the other assigns. */
function byFrontMatter({ body, pages }: Layout, name: string): Fitting {
  return {
    file: withFrontMatter(new Map(), body),
    pages: Array.from(pages, ([template, own]) => [
      template,
      withFrontMatter(new Map([['layout', name], ...template.data, ...own.data]), own.body),
    ]),
  };
}

/** Liquid's own kind of layout renders the content in its place, with the same variables. */
function byBlock({ body, pages }: Layout, name: string): Fitting {
  const [start, end] = BLOCK;
  const use: Piece = { kind: 'tag', text: `layout "${name}"` };
  return {
    file: withFrontMatter(
      new Map(),
      mapPieces(body, (piece) => (namesReadBy(piece).includes('content') ? BLOCK : piece)),
    ),
    pages: Array.from(pages, ([template, own]) => [
      template,
      withFrontMatter(new Map([...template.data, ...own.data]), [use, start, ...own.body, end]),
    ]),
  };
}

/** Tells the includes of a file that only sets variables, and that belongs to one page. */
function ownDataIn(templates: Templates, pages: readonly Template[]): (piece: Piece) => boolean {
  const users = new Map<string, number>();
  for (const piece of pages.flatMap(({ body }) => body))
    for (const target of piece.kind === 'include' ? piece.targets : []) users.set(target, (users.get(target) ?? 0) + 1);
  return (piece) => {
    const [target = ''] = piece.kind === 'include' && isFixed(piece) ? piece.targets : [];
    const body = templates.get(target)?.body ?? [];
    const isSilent = body.every((each) => each.kind !== 'output' && (each.kind !== 'text' || each.text.trim() === ''));
    return (users.get(target) ?? 0) <= 2 && isSilent && body.some(({ kind }) => kind === 'assign');
  };
}
