import { isAllMarked, mark, plain } from '../../../text/marks.js';
import type { PageContext } from '../../core/page.js';
import { percentEncode } from '../../../text/urls.js';
import { reserveElements } from '../limits.js';
import { ref } from '../values/names.js';
import { toInteger } from '../values/numbers.js';
import { read } from '../scope/variables.js';
import type { DatabaseObject } from './object.js';
import type { Seek } from './operation.js';
import { tokenOfQuery } from './query-token.js';

const DEFAULT_SIZE = 10;

/** `seek="record,perPage,perBlock"`. Either of the last two turns paging on. */
export function readSeek(text: string): Seek {
  const [first = '', ...sizes] = (isAllMarked(text) ? plain(text) : text).split(',');
  const [perPage = DEFAULT_SIZE, perBlock = DEFAULT_SIZE] = sizes.map((size) =>
    toInteger(size) >= 1 ? toInteger(size) : DEFAULT_SIZE,
  );
  const isPaged = sizes.some((size) => plain(size).trim() !== '');
  return { first: Math.max(toInteger(first), 1) - 1, perPage, perBlock, isPaged };
}

export async function seek(page: PageContext, object: DatabaseObject, wanted: Seek): Promise<void> {
  const { first: position, perPage, perBlock, isPaged } = wanted;
  const { records } = object;
  object.pushed = undefined;
  object.set('page', []);
  if (!records || records.rows.count === 0) return;
  const last = Math.ceil(records.rows.count / perPage);
  const sought = Math.min(Math.floor(position / perPage) + 1, last);
  records.position = isPaged ? (sought - 1) * perPage : position;
  records.end = isPaged ? records.position + perPage : Infinity;

  const formats = object.array('pagebar');
  const self = mark(percentEncode(plain(read(page, ref('sys', 'self'), page.place)), /[^\w!$%()*+,./:;=@~-]/g));
  const isRepeatable =
    object.text('queryaction') === 'select' && formats.values().some((format) => format.includes('@query'));
  const query = isRepeatable ? await tokenOfQuery(page, object.database, object.text('query')) : '';
  const fill = (format: string, number: number): string => {
    const values: Record<string, string | number> = { page: number, record: (number - 1) * perPage + 1, self, query };
    return format.replace(/@(page|record|self|query)/g, (_, name: string) => String(values[name]));
  };

  const start = sought - ((sought - 1) % perBlock);
  const end = Math.min(start + perBlock - 1, last);
  reserveElements(page, (end - start + 1) * Math.max(formats.size, 1));
  const arrows = new Map(
    Object.entries({ first: 1, previous: start - 1, back: sought - 1, forward: sought + 1, next: end + 1, last }),
  );
  const own = formats.get('sought');
  const hasNumbers = formats.keys().some((key) => key !== 'sought' && !arrows.has(key));
  const entries = formats.entries().flatMap(([key, format]) => {
    const target = arrows.get(key);
    if (target !== undefined) return target >= 1 && target <= last && target !== sought ? [fill(format, target)] : [];
    if (key === 'sought') return hasNumbers ? [] : [fill(format, sought)];
    return Array.from({ length: end - start + 1 }, (_, index) =>
      fill(start + index === sought ? (own ?? format) : format, start + index),
    );
  });
  object.set('page', entries);
}
