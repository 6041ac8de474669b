import type { PageContext } from '../../core/page.js';
import { Overrun, pastLimit } from '../../core/problem.js';
import { allConversions } from '../conversions.generated.js';
import type { Conversion } from '../conversions/convert.js';
import { lookUp } from './evaluator.js';
import { bounded, checkTextSize, overrun, step } from '../limits.js';
import { stateOf } from '../scope/state.js';

/** What has been expanded since an open brace, and how many pairs enclose each other in it. */
interface Level {
  text: string;
  depth: number;
}

const LEVEL_BYTES = 128;

let conversions: ReadonlyMap<string, Conversion> | undefined;

/**
 * Starts a file that can store a bar between braces, or that names a conversion at run time. From then on any text may be a
 * macro that calls any conversion, so only a site with such a file has them all in its bundle.
 * @builtin acts
 */
export function enableMacros(page: PageContext): void {
  conversions ??= new Map(
    allConversions().flatMap((conversion) => conversion.names.map((name) => [name, conversion] as const)),
  );
  stateOf(page).macros = { expand: expandText, conversions };
}

/**
 * Starts a file that can store a brace, and no bar. Its macros can only read and assign.
 * @builtin acts
 */
export function enableExpansion(page: PageContext): void {
  stateOf(page).macros ??= { expand: expandText, conversions: new Map() };
}

/** One pass, from the innermost braces out. A brace with no partner stays as it is. */
function expandText(page: PageContext, text: string): string {
  const state = stateOf(page);
  const { place } = page;
  const { expansionDepth, nesting } = page.world.settings.limits;
  if (++state.expansionDepth > expansionDepth)
    throw overrun('expansionDepth', expansionDepth, 'expansions inside each other', 'a text that refers to itself');
  step(page, place);
  const outer: Level[] = [];
  let level: Level = { text: '', depth: 0 };
  let done = 0;
  for (const { 0: brace, index } of text.matchAll(/[{}]/g)) {
    page.allocate(LEVEL_BYTES);
    const around = brace === '}' ? outer.pop() : undefined;
    if (brace === '}' && !around) continue;
    level.text += text.slice(done, index);
    done = index + 1;
    if (around) {
      around.depth = Math.max(around.depth, level.depth + 1);
      if (around.depth > nesting) throw new Overrun(pastLimit('nesting', nesting, 'braces inside each other'), place);
      around.text += lookUp(page, level.text, place, '{');
      checkTextSize(page, around.text.length);
    } else {
      outer.push(level);
    }
    level = around ?? { text: '', depth: 0 };
  }
  state.expansionDepth--;
  return bounded(page, outer.reduce((before, open) => `${before}${open.text}{`, '') + level.text + text.slice(done));
}
