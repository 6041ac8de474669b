import { plain } from '../../../text/marks.js';
import { type Budget, checkTextSize, reservePieces, reserveWork } from '../limits.js';
import { joinWith } from '../values/pieces.js';
import type { Entry, Table } from '../values/table.js';

/** The reference quotes the keys. At least one release seems to have printed them bare. */
const DEFAULT_FORMAT = "('@key'=>'@value'),()";
/** What the engine needs to join two texts. */
const JOINT_BYTES = 32;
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
export function arrayToString(page: Budget, input: Table, glue: string = ''): string {
  return joinWith(page, input.values(), glue);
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
export function list(page: Budget, input: Table, format: string = ''): string {
  return listEntries(page, input.entries(), format);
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
export function listVal(page: Budget, input: Table, format: string = ''): string {
  return listEntries(
    page,
    input.entries().filter(([, value]) => value !== ''),
    format,
  );
}

/**
 * One line for each element, for people to read. A value of several lines stands indented under its key.
 *
 * @builtin state throws
 * @conversion
 * @basis documented; the layout is ours
 * @example <bee var=a value="(array)size=>large">${a|present} => size: large
 */
export function present(page: Budget, input: Table): string {
  const show = ([key, value]: Entry): string => {
    for (const end of '\r\n') reservePieces(page, plain(value), end);
    const starts = [0, ...Array.from(plain(value).matchAll(/\r\n?|\n/g), (end) => end.index + end[0].length)];
    return starts.length === 1
      ? `${key}: ${value}`
      : `${key}:\n${starts.map((start, line) => `  ${value.slice(start, starts[line + 1])}`).join('')}`;
  };
  return joinWith(page, input.entries().map(show), '\n');
}

function listEntries(page: Budget, entries: readonly Entry[], format: string): string {
  const [, open = '', repeat = '', separator = '', beforeLast = '', close = ''] =
    FORMAT.exec(format || DEFAULT_FORMAT) ?? [];
  reserveWork(page, repeat);
  const pieces = repeat.split(/(@key|@value)/);
  let text = open;
  entries.forEach(([key, value], position) => {
    if (position > 0) text += (position === entries.length - 1 && beforeLast) || separator;
    page.allocate(pieces.length * JOINT_BYTES);
    for (const piece of pieces) {
      text += piece === '@key' ? key : piece === '@value' ? value : piece;
      checkTextSize(page, text.length);
    }
  });
  return text + close;
}
