import { expect } from 'vitest';
import { NORMALISE } from './cases.js';
import { urlOf } from './random-sites.js';
import { latin1, toBytes } from './sites.js';

/** Runs a conformance case, and closes the site. `way` names how that was made. */
export async function expectToPass(site, testCase, way) {
  const { name, headers, error, compare = 'exact' } = testCase;
  const page = await site.render(urlOf(testCase), { headers });
  await site.close();
  const label = `${name}, ${way}`;
  if (error)
    expect.soft(page.diagnostics, label).toContainEqual(expect.objectContaining({ severity: 'error', ...error }));
  else
    expect
      .soft(NORMALISE[compare](latin1(page.body)), label)
      .toBe(NORMALISE[compare](latin1(toBytes(testCase.expect))));
}
