// What the tags of a template read while it shows an object.
import { lowerAscii } from '../../text/bytes.js';
import type { PageContext } from '../core/page.js';
import type { Item } from './objects.js';

interface Showing {
  /** The object that was requested. */
  object?: Item;
  /** The entry of its listing whose template is running. */
  entry?: Item;
  /** Whether `<X-FC-FRAMESET>` has run. */
  hasFrames?: boolean;
}

/** The option of `ITEM` and `LIST-ITEM` that names a field of the header. */
export const HEADER_OPTION = /^(?:DATA|COLUMN)\[([^]*)\]$/i;
/** The tags that can give an object's text. */
export const DATA_TAGS = ['BODY', 'FIELD', 'ITEM', 'LIST-ITEM'];

export const showing = (): Showing => ({});

/** Nothing, unless an object is being shown and has what the tag asks for. */
export function dataFor(page: PageContext, name: string, args: readonly string[]): string | undefined {
  const { object, entry } = page.state(showing);
  if (name === 'BODY') return object?.body;
  if (name === 'FIELD') return object?.fields.get(lowerAscii(args[0] ?? ''));
  const item = name === 'ITEM' ? object : name === 'LIST-ITEM' ? entry : undefined;
  const key = lowerAscii(args.map((arg) => HEADER_OPTION.exec(arg)?.[1]).find((found) => found !== undefined) ?? '');
  return item?.data.get(key) ?? (/^\d+$/.test(key) ? item?.fields.get(key) : undefined);
}
