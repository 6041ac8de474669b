// `render` of a build, beside precompiled Eta. Both end in bytes.
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Eta } from 'eta';
import { build } from '../dist/index.js';
import { assertSame, cpuPerCall, interleave, reportRow } from './measure.js';
import { VARIANTS, makeSite } from './ssi-site.js';

const PAGES = 1000;
const CALLS = 30_000;

export async function run(scratch) {
  for (const [index, [title, variant]] of Object.entries(VARIANTS).entries()) {
    console.log(`\nrender to bytes: ${title}`);
    const times = await compare(join(scratch, String(index)), variant);
    reportRow(times, 'Eta, precompiled', { fasterBy: variant.printsQuery ? 1.2 : 3 });
  }
}

async function compare(folder, variant) {
  const root = join(folder, 'site');
  const urls = makeSite(root, { pageCount: PAGES, ...variant });
  await build(root, { outDir: join(folder, 'out') });
  const site = (await import(pathToFileURL(join(folder, 'out/index.mjs')))).createSite();
  const eta = precompile(root);

  let serial = 0;
  const queryFor = (index) =>
    variant.printsQuery ? `q=${serial++}&lang=en` : Math.floor(index / PAGES) % 2 ? 'print=1' : '';
  const withSsic = (index, query = queryFor(index)) =>
    site.render(query ? `${urls[index % PAGES]}?${query}` : urls[index % PAGES]);
  const withEta = (index, query = queryFor(index)) =>
    Buffer.from(eta.render(`@${urls[index % PAGES]}`, { QUERY_STRING: query }), 'latin1');
  for (let index = 0; index < 2 * PAGES; index++) {
    const query = queryFor(index);
    assertSame('Eta', withEta(index, query), (await withSsic(index, query)).body);
  }
  return interleave({ ssic: () => cpuPerCall(CALLS, withSsic), 'Eta, precompiled': () => cpuPerCall(CALLS, withEta) });
}

/** The same templates, directive for directive. Read as Latin-1, they spare Eta the cost of encoding UTF-8. */
function precompile(root) {
  const eta = new Eta({ autoTrim: false });
  for (const name of readdirSync(root, { recursive: true }).filter((each) => each.endsWith('.shtml'))) {
    const template = readFileSync(join(root, name), 'latin1')
      .replace(/<!--#set var="(\w+)" value="(.*?)" -->/g, '<% it.$1 = "$2" %>')
      .replace(/<!--#echo var="(\w+)" -->/g, '<%= it.$1 %>')
      .replace(/<!--#include virtual="(.*?)" -->/g, '<%~ include("@$1", it) %>')
      .replace(/<!--#if expr="v\('(\w+)'\) == ('\w+')" -->/g, '<% if (it.$1 === $2) { %>')
      .replace(/<!--#if expr="%\{(\w+)\} =~ (\/.*?\/)" -->/g, '<% if ($2.test(it.$1)) { %>')
      .replaceAll('<!--#else -->', '<% } else { %>')
      .replaceAll('<!--#endif -->', '<% } %>');
    eta.loadTemplate(`@/${name}`, template);
  }
  return eta;
}
