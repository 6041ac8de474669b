import { plain } from '../../marks.js';
import { checkTextSize } from '../limits.js';
import type { Entry, Table } from '../table.js';

/** The reference quotes the keys. At least one release seems to have printed them bare. */
const DEFAULT_FORMAT = "('@key'=>'@value'),()";
const FORMAT = /^([^(]*)(?:\(([^)]*)\)?([^(]*)(?:\(([^)]*)\)?([^]*))?)?$/;

/**
 * The values, joined by `glue`.
 *
 * @builtin state throws
 * @conversion
 * @alias arrtostr
 * @basis our extension
 * @example <bee var=a value="(array)x,y">${a|arraytostring} ${a|arrtostr:, } => xy x, y
 */
export function arrayToString(input: Table, glue: string = ''): string {
  checkTextSize(input.values().reduce((sum, { length }) => sum + length + glue.length, 0));
  return input.values().join(glue);
}

/**
 * Writes the array by a format `OPEN(REPEAT)SEPARATOR(BEFORELAST)CLOSE`. REPEAT is written for each element, with `@key`
 * and `@value` filled in. BEFORELAST, unless blank, is the last separator. The default is `('@key'=>'@value'),()`.
 *
 * @builtin state throws
 * @conversion raw
 * @alias listall
 * @basis documented
 * @example <bee var=a value="(array)tea,milk,jam">${a|list:Buy (@value), ( and ).} => Buy tea, milk and jam.
 */
export function list(input: Table, format: string = ''): string {
  return listEntries(input.entries(), format);
}

/**
 * As `list`, without the elements that are blank.
 *
 * @builtin state throws
 * @conversion raw
 * @alias listvalue
 * @alias listvalues
 * @basis documented
 * @example <bee var=a value="(array)0,,x">${a|listval:(@value)/()} => 0/x
 */
export function listVal(input: Table, format: string = ''): string {
  return listEntries(
    input.entries().filter(([, value]) => value !== ''),
    format,
  );
}

/**
 * One line for each element, for people to read. A value of several lines stands indented under its key.
 *
 * @builtin state
 * @conversion
 * @basis documented; the layout is ours
 * @example <bee var=a value="(array)size=>large">${a|present} => size: large
 */
export function present(input: Table): string {
  const show = ([key, value]: Entry): string => {
    const starts = [0, ...Array.from(plain(value).matchAll(/\r\n?|\n/g), (end) => end.index + end[0].length)];
    return starts.length === 1
      ? `${key}: ${value}`
      : `${key}:\n${starts.map((start, line) => `  ${value.slice(start, starts[line + 1])}`).join('')}`;
  };
  return input.entries().map(show).join('\n');
}

function listEntries(entries: readonly Entry[], format: string): string {
  const [, open = '', repeat = '', separator = '', beforeLast = '', close = ''] =
    FORMAT.exec(format || DEFAULT_FORMAT) ?? [];
  const pieces = repeat.split(/(@key|@value)/);
  let text = open;
  entries.forEach(([key, value], position) => {
    if (position > 0) text += (position === entries.length - 1 && beforeLast) || separator;
    for (const piece of pieces) text += piece === '@key' ? key : piece === '@value' ? value : piece;
    checkTextSize(text.length);
  });
  return text + close;
}
