import type { Target } from '../../ir/includes.js';
import type { Include, Node, Write } from '../../ir/nodes.js';

/** By page, the distinct values that something had while that page was rendered. */
export type Seen<Each = unknown> = ReadonlyMap<string, readonly Each[]>;

/** How one run of an include went. It has no target if it failed. */
export interface Reached {
  readonly written: string;
  readonly target?: Target;
}

/** A link to a page that gets a new name. Its offsets are in the text of the `Write` that holds the link's extension. */
export interface LinkEdit {
  readonly start: number;
  readonly extensionStart: number;
  readonly end: number;
  readonly extension: string;
  /** Whether it led to such a page in every run. */
  readonly isAlways: boolean;
}

/** What a plain request for each page has shown. It stands in for whatever Liquid cannot work out by itself. */
export interface Evidence {
  /** The value of an expression, whether a `Try` failed, or the output of another statement. */
  valuesOf(node: Node): Seen;
  /** The values that a read of a server's variable gave before the page had changed it. */
  firstValuesOf(node: Node): Seen;
  outcomesOf(node: Include): readonly Reached[];
  editsOf(node: Write): readonly LinkEdit[];
}

export function distinctValues<Each>(seen: Seen<Each>): Each[] {
  return [...new Set([...seen.values()].flat())];
}
