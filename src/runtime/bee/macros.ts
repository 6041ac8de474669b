import type { PageContext } from '../page.js';
import { Fault } from '../problem.js';
import { splitBraces } from './braces.js';
import { allConversions } from './conversions.generated.js';
import type { Conversion } from './convert.js';
import { lookUp } from './evaluator.js';
import { MAX_EXPANSION_DEPTH, checkTextSize, step } from './limits.js';
import { overLimit } from './problems.js';
import { stateOf } from './state.js';

let conversions: ReadonlyMap<string, Conversion> | undefined;

/**
 * Starts a file that can store a brace or a bar, or that names a conversion at run time. From then on any text may be a
 * macro that calls any conversion, so only a site with such a file has them all in its bundle.
 * @builtin acts
 */
export function enableMacros(page: PageContext): void {
  conversions ??= new Map(
    allConversions().flatMap((conversion) => conversion.names.map((name) => [name, conversion] as const)),
  );
  stateOf(page).macros ??= { expand: expandText, conversions };
}

function expandText(page: PageContext, text: string): string {
  const state = stateOf(page);
  const { place } = page;
  if (++state.expansionDepth > MAX_EXPANSION_DEPTH) {
    throw new Fault(
      overLimit(
        'expansions inside each other',
        MAX_EXPANSION_DEPTH,
        'Look for a variable whose text refers to itself.',
      ),
    );
  }
  step(page, place);
  let result = '';
  for (const part of splitBraces(text)) {
    result +=
      typeof part === 'string'
        ? part
        : lookUp(page, part.inner.includes('{') ? expandText(page, part.inner) : part.inner, place, '{');
    checkTextSize(result.length);
  }
  state.expansionDepth--;
  return result;
}
