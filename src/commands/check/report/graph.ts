import type { CheckReport } from '../check.js';
import { escapeHtml } from '../../../text/html.js';
import { grouped } from './summary.js';

interface Box {
  readonly files: readonly string[];
  readonly isPage: boolean;
  readonly targets: readonly string[];
  column: number;
  row: number;
}

const [WIDTH, HEIGHT, ROW] = [236, 24, 31];
/** Columns spread over the report's width, and scroll once they would be closer than this. */
const [FULL_WIDTH, MIN_GAP] = [1040, 70];
const MAX_ROWS = 36;
const MAX_LABEL = 33;

/** The include graph as SVG, from pages on the left. Pages with the same includes share a box, so a large site fits. */
export function graphOf({ includes, diagnostics }: CheckReport): { svg: string; omitted: number } {
  const targetsOf = new Map(grouped(includes.map(({ from, to }) => [from, to])));
  const included = grouped(includes.map(({ from, to }) => [to, from])).map(([file]) => file);
  const boxOf = new Map(
    included.map((file): [string, Box] => [
      file,
      { files: [file], isPage: false, targets: targetsOf.get(file) ?? [], column: 1, row: 0 },
    ]),
  );
  const pages = grouped(
    [...targetsOf].filter(([file]) => !boxOf.has(file)).map(([file, targets]) => [targets.toSorted().join('\0'), file]),
  ).map(([key, files]): Box => ({ files, isPage: true, targets: key.split('\0'), column: 0, row: 0 }));

  // In reverse order of finishing, each file comes before those that it includes, except within a cycle.
  const finished = new Set<Box>();
  const seen = new Set<Box>();
  const childrenOf = (box: Box): Box[] => box.targets.flatMap((file) => boxOf.get(file) ?? []);
  const visit = (box: Box): void => {
    if (seen.has(box)) return;
    seen.add(box);
    childrenOf(box).forEach(visit);
    finished.add(box);
  };
  [...pages.slice(0, MAX_ROWS), ...(pages.length > MAX_ROWS ? [] : boxOf.values())].forEach(visit);
  const order = [...finished].reverse();
  for (const [index, box] of order.entries())
    for (const child of childrenOf(box))
      if (order.indexOf(child) > index) child.column = Math.max(child.column, box.column + 1);

  const all = [...pages, ...boxOf.values()];
  const drawn: Box[] = [];
  for (let column = 0; column <= Math.max(...order.map((box) => box.column)); column++) {
    const pull = (box: Box): number => {
      const parents = drawn.filter((parent) => childrenOf(parent).includes(box));
      return parents.reduce((sum, { row }) => sum + row, 0) / (parents.length || 1);
    };
    const boxes = all.filter((box) => finished.has(box) && box.column === column).slice(0, MAX_ROWS);
    const placed = boxes.map((box) => ({ box, wanted: pull(box) })).sort((a, b) => a.wanted - b.wanted);
    let next = 0;
    for (const [index, { box, wanted }] of placed.entries()) {
      box.row = Math.max(
        next,
        Math.min(Math.round(wanted), Math.max(pages.slice(0, MAX_ROWS).length, placed.length) - placed.length + index),
      );
      next = box.row + 1;
    }
    drawn.push(...boxes);
  }

  const faulty = new Set(diagnostics.filter(({ severity }) => severity === 'error').map(({ file }) => file));
  const columns = Math.max(1, ...drawn.map(({ column }) => column)) + 1;
  const gap = Math.max(MIN_GAP, Math.floor((FULL_WIDTH - columns * WIDTH) / (columns - 1)));
  const shapes = drawn.map((box) =>
    shapeOf(
      box,
      childrenOf(box).filter((child) => drawn.includes(child)),
      faulty,
      gap,
    ),
  );
  const width = columns * (WIDTH + gap) - gap + 2;
  const height = (Math.max(0, ...drawn.map(({ row }) => row)) + 1) * ROW;
  const svg = `<svg role="img" aria-label="Include graph" width="${width}" height="${height}" viewBox="-1 -1 ${width} ${height}">${shapes.join('\n')}</svg>`;
  return { svg, omitted: all.length - drawn.length };
}

function shapeOf(box: Box, children: readonly Box[], faulty: ReadonlySet<string>, gap: number): string {
  const cornerOf = ({ column, row }: Box): [x: number, y: number] => [column * (WIDTH + gap), row * ROW];
  const [x, y] = cornerOf(box);
  const edges = children.map(cornerOf).map(([toX, toY]) => {
    const [from, to] = [y + HEIGHT / 2, toY + HEIGHT / 2];
    return `<path${toX <= x ? ' class="back"' : ''} d="M${x + WIDTH} ${from}C${x + WIDTH + gap / 2} ${from} ${toX - gap / 2} ${to} ${toX} ${to}"/>`;
  });
  const { files, isPage } = box;
  const more = files.length > 1 ? ` +${files.length - 1}` : '';
  const [name = '', room] = [files[0], MAX_LABEL - more.length];
  const label = (name.length > room ? `…${name.slice(1 - room)}` : name) + more;
  const classes = `${isPage ? 'page' : 'part'}${files.some((file) => faulty.has(file)) ? ' faulty' : ''}`;
  return `<g class="${classes}"><title>${escapeHtml(files.slice(0, 20).join('\n'))}</title>${edges.join('')}<rect x="${x}" y="${y}" width="${WIDTH}" height="${HEIGHT}" rx="6"/><text x="${x + 8}" y="${y + 16}">${escapeHtml(label)}</text></g>`;
}
