// The addresses in a table that a crawler or a spreadsheet has saved, with commas, semicolons or tabs.
import { STATUS_CODES } from 'node:http';
import { UsageError } from '../../project/usage-error.js';

const ADDRESS = /^(\/|https?:\/\/)/i;
const HEADING = /^((full|page|top|landing) )?(address|url|uri|page|path|loc|location|link)e?s?\b/i;
const SEPARATORS = ['\t', ',', ';'];
/** Some programs put a title, or Excel's `sep=;`, above the headings. */
const MAX_TITLE_LINES = 2;

/** Nothing, unless a row of headings names a column of addresses. */
export function addressesInTable(lines: readonly string[], file: string): string[] | undefined {
  const filled = [...lines.entries()].filter(([, line]) => line !== '' && !line.startsWith('#'));
  for (const [index, line] of filled.slice(0, MAX_TITLE_LINES + 1)) {
    if (/(^|[ "])(\/|https?:)/.test(line)) return undefined;
    const separator = SEPARATORS.find((each) => line.includes(each));
    const column = (separator ? (rowsOf(line, separator)[0]?.cells ?? []) : [line.replaceAll('"', '')]).findIndex(
      (cell) => HEADING.test(cell),
    );
    if (column < 0) continue;
    return rowsOf(lines.slice(index + 1).join('\n'), separator ?? '\t').flatMap(({ cells, offset }) => {
      const cell = cells[column] ?? '';
      // Crawlers list mailto: and the like too.
      if (cell === '' || /^(?!https?:)[a-z]+:/i.test(cell)) return [];
      if (!ADDRESS.test(cell))
        throw new UsageError(`${file}:${index + 2 + offset}: Expected a path or a URL in column ${column + 1}.`);
      return [cell];
    });
  }
  return undefined;
}

/** The address of a row that has no headings, such as `/a.shtml?x=1,200,OK`. Commas can be part of a URL, as in `/map?at=1,200`. */
export function withoutStatus(line: string): string {
  const separator = SEPARATORS.find((each) => line.includes(each)) ?? ' ';
  const cells = line.split(separator).map((cell) => cell.trim().replace(/^"(.*)"$/, '$1'));
  const at = cells.findIndex((cell, index) => index > 0 && /^\d{3}$/.test(cell) && cell in STATUS_CODES);
  if (at < 0) return line;
  const [address = '', ...others] = cells;
  const hasReason = cells
    .slice(at + 1)
    .join(' ')
    .toLowerCase()
    .startsWith(STATUS_CODES[cells[at] ?? '']?.toLowerCase() ?? '');
  if (hasReason && (separator === ' ' || address.includes('?'))) return cells.slice(0, at).join(separator);
  const isWhole = /(\.[a-z]+|\/)$/i.test(address) && !address.includes('?');
  return hasReason || isWhole || separator === '\t' || others.some((cell) => /^(text|image)\/\w+/.test(cell))
    ? address
    : line;
}

/** `offset` is the number of lines above a row. A cell in quotes can hold separators, line breaks and doubled quotes. */
function rowsOf(text: string, separator: string): { cells: string[]; offset: number }[] {
  const cell = new RegExp(`(?:"((?:[^"]|"")*)"|([^${separator}\\n]*))(${separator}|\\n|$)`, 'gy');
  const rows = [{ cells: [] as string[], offset: 0 }];
  let offset = 0;
  for (const [whole, quoted, bare = '', end] of text.matchAll(cell)) {
    rows.at(-1)?.cells.push((quoted?.replaceAll('""', '"') ?? bare).trim());
    offset += whole.split('\n').length - 1;
    if (end === '\n') rows.push({ cells: [], offset });
  }
  return rows;
}
