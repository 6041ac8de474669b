// `SSIC_RUNS=50 SSIC_SEED=7 npx vitest run tests/properties.test.js` makes a search that is 50 times as long.
import { join } from 'node:path';
import { createContext, runInContext } from 'node:vm';
import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { compile, migrate } from '../src/index.ts';
import { RUNNERS, renderText, scratch, siteFolder } from './support/harness.js';
import { openMigrated } from './support/migrated.js';
import { mutatedCase, tokenSoup } from './support/mutations.js';
import { RANDOM_PROGRAMS } from './support/random-programs.js';
import { RANDOM_SITES, urlOf } from './support/random-sites.js';
import { WORLD, latin1, toBytes } from './support/sites.js';

const [RUNS, SEED] = [Number(process.env.SSIC_RUNS ?? 1), Number(process.env.SSIC_SEED ?? 0)];
const seeded = (seed, numRuns) => ({ seed: seed + 100 * SEED, numRuns: Math.ceil(numRuns * RUNS) });
vi.setConfig({ testTimeout: 180_000 * Math.max(RUNS, 1) });

const SSI = ['apache', 'apache22', 'nginx', 'firstclass'];
const DIALECTS = [...SSI, 'bee', 'fcbasic'];
const SITES = ['apache', 'apache22', 'nginx'].map((name) => RANDOM_SITES[name]);

/** That code stands for any error that was thrown inside ssic. */
const internalErrors = (diagnostics) => diagnostics.filter(({ code }) => code === 'page-failed');

/** Where a damaged page runs out of time or memory depends on the machine. */
const hasEnded = ({ codes }) => !codes.includes('time-limit') && !codes.includes('limit');

describe.for(DIALECTS)('%s', (dialect) => {
  test('no bytes make the compiler throw or hang', () => {
    const texts = fc.oneof(fc.uint8Array({ size: 'medium' }).map(latin1), tokenSoup(dialect), {
      arbitrary: mutatedCase(dialect, { isToRun: false }).map(({ text }) => text),
      weight: 4,
    });
    const context = createContext();
    const compiles = fc.property(texts, (text) => {
      const run = () => compile(Buffer.from(text, 'latin1'), { filename: 'a', dialect });
      // Only `vm` can interrupt a loop that never ends.
      expect(
        internalErrors(runInContext('run()', Object.assign(context, { run }), { timeout: 30_000 }).diagnostics),
      ).toEqual([]);
    });
    fc.assert(compiles, seeded(5, 200));
  });

  test('plain code, optimised code, the bundle and the migrated project agree', async () => {
    const generated = RANDOM_PROGRAMS[dialect] ?? RANDOM_SITES[dialect][1];
    const samples = [
      ...fc.sample(generated, seeded(6, 10)),
      ...fc.sample(mutatedCase(dialect, { isToRun: true }), seeded(7, 20)),
    ];
    // Each has a folder of one site, as a build and a migration cost more than their pages.
    const cases = samples.map((each, index) => ({ ...each, folder: `case${index}` }));
    const options = { dialect, log() {}, limits: { seconds: 1 } };
    const wanted = await answersOf(
      await RUNNERS.openSite(siteOf(cases), { ...options, codeTarget: 'reference' }),
      cases,
    );
    const ending = cases.filter((_, index) => hasEnded(wanted[index]));
    const expected = wanted.filter(hasEnded);
    expect(expected.filter(({ failures }) => failures.length > 0)).toEqual([]);
    expect(expected.filter(({ status }) => status === 200).length).toBeGreaterThan(cases.length / 5);

    const [root, outDir] = [siteOf(ending), join(scratch(), 'project')];
    await migrate(root, { dialect, outDir, ...WORLD });
    const sites = {
      optimised: await RUNNERS.openSite(root, { dialect, log() {} }),
      bundle: await RUNNERS.bundle(root, { dialect, log() {} }),
      migrated: await openMigrated(outDir, { ...WORLD, log() {} }),
    };
    for (const [way, site] of Object.entries(sites)) {
      const differing = (await answersOf(site, ending))
        .map((got, index) => ({ way, got, wanted: expected[index] }))
        .filter(({ got, wanted }) => got.status !== wanted.status || got.body !== wanted.body);
      expect(differing.slice(0, 3)).toEqual([]);
    }
  });
});

test.for(SITES)('optimised code, plain code and repeated requests agree: %s', async ([dialect, sites]) => {
  const agrees = fc.asyncProperty(sites, async (site) => {
    const root = siteFolder(site.files);
    const optimised = await RUNNERS.openSite(root, { dialect });
    for (const query of [site.query, 'a', site.query, 'a', site.query, 'b']) {
      const fresh = await RUNNERS.openSite(root, { dialect, codeTarget: 'reference' });
      const [got, wanted] = await Promise.all(
        [optimised, fresh].map((each) => each.render(urlOf({ ...site, query }), site)),
      );
      expect([got.status, latin1(got.body)]).toEqual([200, latin1(wanted.body)]);
    }
  });
  await fc.assert(agrees, seeded(1, 30));
});

test.for(SITES)('the bundle and openSite agree: %s', async ([dialect, sites]) => {
  const agrees = fc.asyncProperty(sites, async (site) => {
    const built = await RUNNERS.bundle(siteFolder(site.files), { dialect });
    expect(latin1((await built.render(urlOf(site), site)).body)).toBe(
      await renderText(site.files, { dialect, url: urlOf(site), headers: site.headers }),
    );
  });
  await fc.assert(agrees, seeded(2, 8));
});

test.for(SSI)('no text makes the compiler fail: %s', (dialect) => {
  const piece = fc.constantFrom(
    ...'<!--#|-->|if expr="|elif expr="|else|endif|echo |set var="a" |expr="|value="|include file="|"|\'| |$a|${|@split(|@list(|(|)|/|\\|,|=|!|&&|%{|1|<X-FC-|>|\n|\0|é'.split(
      '|',
    ),
  );
  const compiles = fc.property(fc.array(piece, { maxLength: 25, size: 'max' }), (pieces) => {
    const { diagnostics } = compile(`<!--#${pieces.join('')}" -->`, { filename: 'a.shtml', dialect });
    expect(internalErrors(diagnostics)).toEqual([]);
  });
  fc.assert(compiles, seeded(3, 800));
});

test('no text makes the compiler fail: bee', () => {
  const piece = fc.constantFrom(
    ...'<script language="bee">~</script>~<bee~</bee~>~if~else~elseif~while~for~foreach~switch~case~default~function~break~var~new~link~include~display~conv=~tag=~(var)~(array)~(expr)~a~1~ ~;~=~!~%~:~#~@~&~|~++~list~${~{~}~(~)~"~\'~\\~//~/*~\n~\0~é'.split(
      '~',
    ),
  );
  const start = fc.constantFrom('', '<script language="bee">', '<bee value="', '<beeif "');
  const compiles = fc.property(start, fc.array(piece, { maxLength: 25, size: 'max' }), (opening, pieces) => {
    const closing = opening.includes('script') ? ';</script>' : '"></beeif>';
    const { diagnostics } = compile(opening + pieces.join('') + closing, { filename: 'a.htm', dialect: 'bee' });
    expect(internalErrors(diagnostics)).toEqual([]);
  });
  fc.assert(compiles, seeded(3, 1500));
});

test.for([
  ['bundle'],
  ...DIALECTS.filter((name) => name !== 'fcbasic').map((name) => ['openSite', name]),
  ['bundle', 'bee'],
])('text without a directive comes out unchanged: %s %s', async ([runner, dialect]) => {
  // nginx itself drops what could be the start of a directive at the end of a file.
  const opening = { bee: /\$\{/, nginx: /<!?-?-?$/ }[dialect];
  const texts = plainTexts().filter((text) => !opening?.test(latin1(text)));
  const files = texts.map((text, index) => [`${index}.shtml`, { base64: text.toString('base64') }]);
  const site = await RUNNERS[runner](siteFolder(Object.fromEntries(files)), { dialect });
  for (const [index, text] of texts.entries())
    expect(latin1((await site.render(`/${index}.shtml`)).body)).toBe(latin1(text));
});

test.for(Object.keys(RUNNERS))("BASIC prints a string's bytes unchanged: %s", async (runner) => {
  const texts = plainTexts().map((text) => latin1(text).replace(/["\r\n]/g, ''));
  const program = texts.map((text) => `Print "${text}";\n`).join('');
  const site = await RUNNERS[runner](siteFolder({ 'main.bas': { base64: btoa(program) } }));
  expect(latin1((await site.render('/main.bas')).body)).toBe(texts.join(''));
});

function plainTexts() {
  const awkward = fc.array(
    fc.constantFrom('$', '{', '`', '\\', "'", '\r', '\n', '\u2028', '\uFEFF', '\x85', 'é', '😀', '\0', '1'),
    { maxLength: 30 },
  );
  const texts = fc.oneof(
    fc.uint8Array({ size: 'medium' }),
    awkward.map((parts) => parts.join('')),
  );
  return fc.sample(texts, seeded(4, 200)).map((text) => Buffer.from(text));
}

function siteOf(cases) {
  const files = cases.flatMap(({ folder, files }) =>
    Object.entries(files).map(([path, content]) => [`${folder}/${path}`, content]),
  );
  // What a case includes by a path from the root.
  return siteFolder({ ...cases[0].files, ...Object.fromEntries(files) });
}

async function answersOf(site, cases) {
  const answers = [];
  for (const { folder, entry, query, headers, files } of cases) {
    const { status, body, diagnostics } = await site.render(urlOf({ entry: `${folder}/${entry}`, query }), { headers });
    answers.push({
      folder,
      page: latin1(toBytes(files[entry || 'index.shtml'] ?? '')),
      query,
      status,
      body: latin1(body),
      codes: diagnostics.map(({ code }) => code),
      failures: internalErrors(diagnostics),
    });
  }
  await site.close();
  return answers;
}
