import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Miniflare } from 'miniflare';
import { expect, onTestFinished, test } from 'vitest';
import { build } from '../../src/index.ts';
import { NORMALISE, readCases } from '../support/cases.js';
import { scratch, siteFolder } from '../support/harness.js';
import { urlOf } from '../support/random-sites.js';
import { sharedSites } from '../support/shared-sites.js';
import { WORLD, latin1, toBytes } from '../support/sites.js';

const LACKED = /A worker has no/;

async function buildWorker(files, options) {
  const outDir = join(scratch(), 'out');
  const { diagnostics } = await build(siteFolder(files), { outDir, target: 'worker', ...options });
  return { outDir, diagnostics, config: JSON.parse(readFileSync(join(outDir, 'wrangler.json'), 'utf8')) };
}

function start(options) {
  const engine = new Miniflare({ cf: false, host: '127.0.0.1', ...options });
  onTestFinished(() => engine.dispose());
  return engine;
}

/** Runs a build as its own config for Wrangler says. */
function deploy({ outDir, config: { main, compatibility_date: compatibilityDate, assets } }, options) {
  const engine = start({
    modulesRoot: outDir,
    modules: [{ type: 'ESModule', path: join(outDir, main) }],
    compatibilityDate,
    assets: {
      directory: join(outDir, assets.directory),
      binding: assets.binding,
      routerConfig: { has_user_worker: true, invoke_user_worker_ahead_of_assets: assets.run_worker_first },
      assetConfig: { html_handling: assets.html_handling },
    },
    ...options,
  });
  return (path, init) => engine.dispatchFetch(`http://localhost${path}`, { redirect: 'manual', ...init });
}

const BATCH = 30;
const sites = sharedSites(readCases().filter(({ error }) => !error));
const batches = Array.from({ length: Math.ceil(sites.length / BATCH) }, (_, n) => [
  n * BATCH,
  sites.slice(n * BATCH, (n + 1) * BATCH),
]);

test.for(batches)(
  'the conformance cases of the sites from %i on give their bytes on workerd',
  { timeout: 300_000 },
  async ([, batch]) => {
    const builds = [];
    for (const { files, dialect } of batch) builds.push(await buildWorker(files, { dialect }));
    const driver = `${batch.map((_, n) => `import { createSite as site${n} } from './${n}.mjs';`).join('\n')}
const sites = [${batch.map((_, n) => `site${n}`)}];
export default {
  async fetch(request) {
    const { index, url, headers, world } = await request.json();
    const { body, diagnostics } = await sites[index]({ ...world, now: new Date(world.now), log() {} }).render(url, { headers });
    return Response.json({ bytes: [...body], diagnostics });
  },
};`;
    const module = (name, contents) => ({ type: 'ESModule', path: `/${name}.mjs`, contents });
    const engine = start({
      modulesRoot: '/',
      modules: [
        module('driver', driver),
        ...builds.map(({ outDir }, n) => module(n, readFileSync(join(outDir, 'index.mjs'), 'utf8'))),
      ],
      compatibilityDate: builds[0].config.compatibility_date,
    });
    for (const [index, testCase] of batch.flatMap(({ cases }, n) => cases.map((each) => [n, each]))) {
      const { name, dialect, headers, files, compare = 'exact' } = testCase;
      const body = JSON.stringify({ index, url: urlOf(testCase), headers, world: WORLD });
      const { bytes, diagnostics } = await (
        await engine.dispatchFetch('http://localhost/', { method: 'POST', body })
      ).json();
      const text = latin1(Uint8Array.from(bytes));
      const needsStorage = diagnostics.some(({ message, hint }) => LACKED.test(`${message} ${hint}`));
      // A case may need storage only if its text asks for some, so that no fault of the host can hide as that.
      if (needsStorage)
        expect
          .soft(JSON.stringify(files), name)
          .toMatch(/database|session|scheme|text|auth|login|access|mail|upload|DBConnection|\bFile\b/i);
      else
        expect
          .soft(NORMALISE[compare](text), `${dialect} ${name} ${diagnostics.map(({ message }) => message).join()}`)
          .toBe(NORMALISE[compare](latin1(toBytes(testCase.expect))));
    }
  },
);

test('a worker serves pages, access rules and large files', async () => {
  const large = Buffer.from(Array.from({ length: 700_000 }, (_, n) => n % 251)).toString('latin1');
  const built = await buildWorker({
    'index.shtml': 'café <!--#include virtual="/${QUERY_STRING}" -->',
    'who.shtml': '<!--#echo var="REMOTE_ADDR" -->',
    'notes.txt': 'n'.repeat(600_000),
    'my film.bin': { base64: btoa(large) },
    'private/.htaccess':
      'AuthType Basic\nAuthName x\nAuthUserFile /var/www/html/private/.htpasswd\nRequire valid-user\n',
    'private/.htpasswd': 'ann:{SHA}W6ph5Mm5Pz8GgiULbPgzG37mj9g=\n',
    'private/film.bin': { base64: btoa(large) },
  });
  const get = deploy(built);
  const bytesOf = async (response) => latin1(new Uint8Array(await response.arrayBuffer()));
  expect(await (await get('/?notes.txt')).text()).toBe(`café ${'n'.repeat(600_000)}`);
  expect(await (await get('/who.shtml', { headers: { 'cf-connecting-ip': '192.0.2.9' } })).text()).toBe('192.0.2.9');
  const packed = await get('/?notes.txt', { headers: { 'accept-encoding': 'gzip' } });
  // Miniflare has decoded the body, and says from what.
  expect([packed.headers.get('mf-content-encoding'), packed.headers.get('vary')]).toEqual(['gzip', 'Accept-Encoding']);
  expect(await packed.text()).toBe(`café ${'n'.repeat(600_000)}`);
  expect(await bytesOf(await get('/my%20film.bin'))).toBe(large);
  const part = await get('/my%20film.bin', { headers: { range: 'bytes=100000-300000' } });
  expect([part.status, await bytesOf(part)]).toEqual([206, large.slice(100_000, 300_001)]);
  expect((await get('/private/film.bin')).status).toBe(401);
  expect(
    await bytesOf(await get('/private/film.bin', { headers: { authorization: `Basic ${btoa('ann:password')}` } })),
  ).toBe(large);
});

test('a page that needs the store is named by the build, and goes on without it, with the cause in the log', async () => {
  const built = await buildWorker({ 'index.htm': '${scheme%n}', 'plain.htm': '${=cab|substr:1}' }, { dialect: 'bee' });
  expect(built.diagnostics).toEqual([expect.objectContaining({ code: 'lacked-by-worker', file: 'index.htm' })]);
  const log = [];
  const get = deploy(built, { handleStructuredLogs: ({ message }) => void log.push(message) });
  expect([(await get('/')).status, await (await get('/plain.htm')).text()]).toEqual([200, 'ab']);
  await expect.poll(() => log.join()).toMatch(/index\.htm:1:\d+: .*A worker has no database or store/);
});

test("the config for Wrangler is the user's once it is there, and a module that needs Node is refused", async () => {
  const { outDir } = await buildWorker('x');
  writeFileSync(join(outDir, 'wrangler.json'), '{ "name": "mine" }');
  await build(siteFolder('y'), { outDir, target: 'worker' });
  expect(readFileSync(join(outDir, 'wrangler.json'), 'utf8')).toBe('{ "name": "mine" }');
  const hooked = {
    'ssic.config.json': '{ "hooks": { "/cgi-bin/a.cgi": { "module": ".hooks/a.mjs" } } }',
    '.hooks/a.mjs': "import { hostname } from 'node:os';\nexport default hostname;",
  };
  await expect(buildWorker(hooked)).rejects.toThrow(/a\.mjs:1:26: Could not resolve "node:os"/);
});

test('a worker reads text files for BEE, sends names that its assets reserve, and has no uploads to look for', async () => {
  const files = {
    'index.htm': '${file%x.txt&content|substr:0,3}',
    'edit.htm': '<script language="bee">text t default="d";</script>',
    'x.txt': 'x'.repeat(600_000),
  };
  const get = deploy(await buildWorker(files, { dialect: 'bee' }));
  expect([await (await get('/')).text(), (await get('/images/x.gif')).status]).toEqual(['xxx', 404]);
  const getOther = deploy(await buildWorker({ _redirects: '#'.repeat(600_000) }));
  expect((await (await getOther('/_redirects')).text()).length).toBe(600_000);
});
