import { lowerAscii } from '../../../text/bytes.js';
import { plain } from '../../../text/marks.js';
import type { WrittenName } from '../macros/ast.js';

/** A variable, or one of its elements. A blank `name` stands for the whole class. */
export interface Name {
  readonly className: string;
  readonly name: string;
  /** A key, or `#` and a position. */
  readonly element: string | undefined;
}

/** A string is a variable of the class `value`. */
export type Ref = string | Name;

const FILE_CLASSES = ['file', 'scheme', 'text', 'upload'];
const FOLDING_CLASSES = ['arg', 'result', 'status', 'message'];

/** @builtin pure */
export function ref(className: string, name: string, element?: string): Name {
  return { className, name, element };
}

/** The names of attributes ignore case and underscores. */
export function foldName(name: string): string {
  return lowerAscii(name).replaceAll('_', '');
}

/**
 * The names of commands ignore case, and underscores at their start.
 * @builtin pure
 */
export function commandKey(name: string): string {
  return lowerAscii(name).replace(/^_+/, '');
}

/** The one spelling of a name. Its element keeps its marks, and so does a name that can have a `file&` part. */
export function canonical({ className: written, name, element }: WrittenName): Name {
  const className = plain(written ?? 'value');
  if (FOLDING_CLASSES.includes(className)) return ref(className, foldName(plain(name)), element ?? undefined);
  // The keys of an object's table of methods ignore case.
  const key = element !== null && name === 'function' && className !== 'value' ? lowerAscii(element) : element;
  return ref(className, FILE_CLASSES.includes(className) ? name : plain(name), key ?? undefined);
}
