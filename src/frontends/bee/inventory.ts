import { commandKey } from '../../runtime/bee/names.js';
import type { LowerOptions, SiteView } from '../frontend.js';
import type { Command, Statement } from './ast.js';
import { parseFile } from './parse.js';

/** What any file of a site can bring into a request. An `include` may run any of them. */
export interface Inventory {
  readonly functions: Set<string>;
  /** The arguments that some function takes unexpanded. */
  readonly absolutes: Set<string>;
  /** Whether there are braces inside braces, through which a stored bar can name a conversion. */
  hasComputedReferences: boolean;
}

/** A tag with an attribute, a closing tag or a section. Neither `${...}` nor a bare `<beef>` shows that a file is BEE. */
export const BEE_MARKS =
  /<bee(:|\w*%|\w*\s+[^\s<>])|<\/bee:?(if|while|foreach|for|switch|function|access|show|hide)>|<script\s+language\s*=\s*["']?bee\b/i;

const inventories = new WeakMap<SiteView, Inventory>();

/** A template that is compiled on its own is its whole site. */
export function inventoryOf(own: readonly Statement[], { site }: LowerOptions): Inventory {
  const known = site && inventories.get(site);
  const inventory = known ?? { functions: new Set(), absolutes: new Set(), hasComputedReferences: false };
  if (site && !known) {
    inventories.set(site, inventory);
    for (const { path, kind } of site.textFiles()) {
      const text = site.textOf(path);
      if (kind === 'library' || BEE_MARKS.test(text) || text.includes('${')) survey(parseOrSkip(path, text), inventory);
    }
  }
  survey(own, inventory);
  return inventory;
}

export function functionNameOf({ attributes }: Command): string | undefined {
  const written = attributes.findLast(({ name }) => name === '' || name === 'function')?.value;
  return written !== undefined && /^[A-Za-z_]\w*$/.test(written) ? commandKey(written) : undefined;
}

function survey(statements: readonly Statement[], inventory: Inventory): void {
  for (const node of statements) {
    if (node.kind === 'Naked') inventory.hasComputedReferences ||= node.inner.includes('{');
    if (node.kind === 'Command')
      inventory.hasComputedReferences ||= node.attributes.some(({ value }) => /\{[^{}]*\{/.test(value));
    if ('head' in node) survey([node.head], inventory);
    if ('body' in node) survey(node.body, inventory);
    if ('parts' in node) for (const { head, body } of node.parts) survey([head, ...body], inventory);
    if (node.kind !== 'Body' || node.head.name !== 'function') continue;
    inventory.functions.add(functionNameOf(node.head) ?? '');
    for (const { name, isAbsolute } of node.head.attributes) if (isAbsolute) inventory.absolutes.add(name);
  }
}

/** A file that is nested too deeply to parse reports that when it is compiled. */
function parseOrSkip(path: string, text: string): readonly Statement[] {
  try {
    return parseFile(path, text);
  } catch {
    return [];
  }
}
