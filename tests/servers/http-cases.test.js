// The recorded answers hold for Apache itself, and for each way to run a site. tests/server has `openSite`.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Miniflare } from 'miniflare';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { build } from '../../src/index.ts';
import { listen } from '../../src/commands/serve/listen.ts';
import { openFolder } from '../../src/commands/serve/open-folder.ts';
import { SETTLED_EXTENSIONS, sentType } from '../../src/project/files/extensions.ts';
import { scratch } from '../support/harness.js';
import { askingPort, askingSite, compare, readHttpSites, writeHttpSite } from '../support/http-cases.js';
import { openStockApache } from '../support/oracle.js';
import { convert } from '../support/plain.js';
import { WORLD } from '../support/sites.js';

const SITES = readHttpSites();
const rootOf = (site) => writeHttpSite(join(scratch(), 'site'), site);

async function expectRecorded(site, ask) {
  const { seen, recorded } = await compare(site, ask);
  expect(seen).toEqual(recorded);
}

async function built(site, options) {
  const outDir = join(scratch(), 'out');
  await build(rootOf(site), { outDir, ...options });
  return outDir;
}

async function served(folder) {
  const quiet = { onOpen() {}, onDiagnostics() {}, onError: (error) => expect.unreachable(String(error)) };
  const service = await openFolder(folder, { ...WORLD, ...quiet, preview: false, grace: 0 });
  const serving = await listen(service, { host: '127.0.0.1', port: 0, grace: 0 });
  onTestFinished(() => serving.close());
  return askingPort(new URL(serving.url).port);
}

describe('Apache', () => {
  let apache;
  beforeAll(async () => void (apache = await openStockApache()));
  afterAll(() => apache.close());

  test.for(SITES)('$name', (site) => expectRecorded(site, apache.serve(site)));

  test('has the types that ssic takes for settled', async () => {
    const names = [...SETTLED_EXTENSIONS].map((extension) => `a${extension}`);
    const ask = apache.serve({ files: Object.fromEntries(names.map((name) => [name, 'a'])) });
    for (const name of names)
      expect.soft((await ask({ path: `/${name}` })).header('content-type'), name).toBe(sentType(name.slice(1)));
  });
});

test.for(SITES)('serve: $name', async (site) => expectRecorded(site, await served(rootOf(site))));

test.for(SITES)('a served build: $name', async (site) => expectRecorded(site, await served(await built(site))));

test.for(SITES)('a migrated project: $name', async (site) => {
  const converted = await convert(rootOf(site));
  onTestFinished(() => converted.remove());
  // A page's time does not follow edits to its module, so a project must not answer 304 for a page.
  const requests = site.requests.filter(
    ({ path, expect: answer }) => !(answer.status === 304 && site.executable?.includes(path.slice(1))),
  );
  await expectRecorded({ requests }, askingSite(converted.open({ clientAddress: () => '127.0.0.1' })));
});

test('workerd', { timeout: 600_000 }, async () => {
  const module = (name, contents) => ({ type: 'ESModule', path: `/${name}.mjs`, contents });
  const modules = [];
  let config;
  for (const [index, site] of SITES.entries()) {
    const outDir = await built(site, { target: 'worker' });
    modules.push(module(index, readFileSync(join(outDir, 'index.mjs'), 'utf8')));
    config = JSON.parse(readFileSync(join(outDir, 'wrangler.json'), 'utf8'));
  }
  // The request travels as data, so that nothing on the way adds a header or takes one away.
  const driver = `${SITES.map((_, n) => `import { createSite as site${n} } from './${n}.mjs';`).join('\n')}
const sites = [${SITES.map((_, n) => `site${n}`)}];
export default {
  async fetch(request) {
    const { index, url, method, headers, now } = await request.json();
    const site = sites[index]({ now: new Date(now), timeZone: 'UTC', clientAddress: () => '127.0.0.1' });
    const response = await site.fetch(new Request(url, { method, headers }));
    const bytes = [...new Uint8Array(await response.arrayBuffer())];
    return Response.json({ status: response.status, headers: [...response.headers], bytes });
  },
};`;
  const engine = new Miniflare({
    cf: false,
    host: '127.0.0.1',
    modulesRoot: '/',
    modules: [module('driver', driver), ...modules],
    compatibilityDate: config.compatibility_date,
  });
  onTestFinished(() => engine.dispose());
  for (const [index, site] of SITES.entries()) {
    async function fetch({ url, method, headers }) {
      const body = JSON.stringify({ index, url, method, headers: [...headers], now: WORLD.now });
      const { bytes, ...init } = await (
        await engine.dispatchFetch('http://localhost/', { method: 'POST', body })
      ).json();
      return new Response(bytes.length > 0 ? Uint8Array.from(bytes) : null, init);
    }
    const { seen, recorded } = await compare(site, askingSite({ fetch }));
    expect.soft(seen, site.name).toEqual(recorded);
  }
});
