import { dump, load } from 'js-yaml';
import { printLiquid } from '../../../backend/liquid/print.js';
import type { Pieces } from '../../../backend/liquid/tree.js';
import { lineEndOf } from '../../../text/codec.js';

const FRONT_MATTER = /^---(\r?\n(?:[^\n]*\n)*?)---\r?\n/;

/** The text of a template's file. */
export function withFrontMatter(data: ReadonlyMap<string, unknown>, body: Pieces): string {
  const liquid = printLiquid(body);
  // Eleventy would take dashes for the start of front matter, and would drop a byte order mark.
  if (data.size === 0 && !/^(---|\ufeff)/.test(liquid)) return liquid;
  const lines = Array.from(data, ([name, value]) =>
    value instanceof Date
      ? `${name}: ${value.toISOString().replace('.000', '')}\n`
      : dump({ [name]: value }, { lineWidth: -1, quotingType: '"' }),
  );
  // It also drops the last line break, which a text that ends in a blank line needs.
  const yaml = lines.join('').replace(/\n\n$/, '\n\n#\n');
  return `---\n${yaml}---\n`.replaceAll('\n', lineEndOf(liquid) ?? '\n') + liquid;
}

export function splitFrontMatter(file: string): { data: Record<string, unknown>; liquid: string } {
  const [whole = '', yaml = ''] = FRONT_MATTER.exec(file) ?? [];
  return { data: (load(yaml) ?? {}) as Record<string, unknown>, liquid: file.slice(whole.length) };
}
