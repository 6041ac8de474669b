// Renders a page as Eleventy will: from the text of its file, with LiquidJS and the project's own filters.
import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Liquid, type LiquidOptions, type Template as Parsed } from 'liquidjs';
import { toUnicode } from '../../../text/bytes.js';
import { splitFrontMatter } from './front-matter.js';
import type { Template } from './inventory.js';
import { type Derived, derive } from './page-data.js';
import { LIQUID_MODULE } from './scaffold.js';

interface LiquidModule {
  readonly liquidOptions: LiquidOptions;
  readonly filters: Readonly<Record<string, (...args: unknown[]) => unknown>>;
  readonly encode?: (text: string, charset: unknown) => Buffer;
}

/** Whether a template with this text, and perhaps with a layout of this text, builds to its page's bytes. */
export type Proof = (template: Template, file: string, layout?: string) => boolean;

/** It remembers the files that it has included, so a change to one needs a new proof. */
export async function proofIn(
  stage: string,
  globals: Readonly<Record<string, unknown>>,
  derived: Derived,
): Promise<Proof> {
  const url = `${pathToFileURL(join(stage, LIQUID_MODULE)).href}?${randomUUID()}`;
  const { liquidOptions, filters, encode = (text) => Buffer.from(text) } = (await import(url)) as LiquidModule;
  const layouts = new Map<string, Parsed[]>();
  let currentLayout: Parsed[] = [];
  // A layout is not on the disk until it is proven, so Liquid's own kind finds it in the cache.
  const included = new Map<string, Parsed[] | Promise<Parsed[]>>();
  const cache = {
    read: (key: string) => (key.startsWith('layouts:') ? currentLayout : included.get(key)),
    write: (key: string, parsed: Parsed[] | Promise<Parsed[]>) => void included.set(key, parsed),
    remove: (key: string) => void included.delete(key),
  };
  const liquid = new Liquid({ ...liquidOptions, strictFilters: true, cache: cache as LiquidOptions['cache'] });
  for (const [name, filter] of Object.entries(filters)) liquid.registerFilter(name, filter);

  return ({ path, page }, file, layout = '') => {
    try {
      const { data: own, liquid: source } = splitFrontMatter(file);
      const name = toUnicode(path);
      const defaults = Object.fromEntries(
        Array.from(derived, ([key, rule]) => [key, derive(rule, name.replace(/\.liquid$/, ''))]),
      );
      const data: Record<string, unknown> = {
        ...globals,
        ...defaults,
        ...own,
        page: { date: own['date'], inputPath: `./src${name}` },
      };
      currentLayout = layouts.get(layout) ?? liquid.parse(splitFrontMatter(layout).liquid);
      layouts.set(layout, currentLayout);
      const content = liquid.parseAndRenderSync(source, data) as string;
      const text = 'layout' in own ? (liquid.renderSync(currentLayout, { ...data, content }) as string) : content;
      return page?.bytes().equals(encode((data['bom'] ? '\ufeff' : '') + text, data['charset'])) ?? false;
    } catch {
      // Such as an include that nests without end, which the old server cut off.
      return false;
    }
  };
}
