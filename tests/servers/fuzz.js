// The long search for differences from Apache and nginx. docs/differences.md says how to run it.
import { parseArgs } from 'node:util';
import { openSite } from '../../dist/index.js';
import { compareSites } from '../support/differential.js';
import { RANDOM_SITES } from '../support/random-sites.js';

const { values } = parseArgs({
  options: {
    sites: { type: 'string', default: '20000' },
    seed: { type: 'string', default: '1' },
    unanswered: { type: 'boolean' },
    kind: { type: 'string', multiple: true, default: Object.keys(RANDOM_SITES) },
  },
});
const [sites, seed] = [Number(values.sites), Number(values.seed)];
if (!(sites > 0) || !Number.isInteger(seed) || !values.kind.every((kind) => Object.hasOwn(RANDOM_SITES, kind))) {
  console.error(`--sites and --seed take whole numbers, and --kind one of: ${Object.keys(RANDOM_SITES).join(', ')}.`);
  process.exit(2);
}
// Exiting stops the server.
process.on('SIGINT', () => process.exit(130)).on('SIGTERM', () => process.exit(143));

for (const kind of values.kind) {
  const count = Math.ceil(sites / values.kind.length);
  const { same, known, unanswered, difference } = await compareSites(openSite, kind, { seed, count });
  console.log(
    `${kind}, seed ${seed}: ${same} the same, ${known} with a known difference, ${unanswered.length} unanswered`,
  );
  for (const site of values.unanswered ? unanswered : []) console.log(`no answer for:\n${site}`);
  if (difference === undefined) continue;
  console.log(`and then an unknown difference, here at its smallest:\n${difference}`);
  process.exitCode = 1;
}
