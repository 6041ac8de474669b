// The commands as whole processes, on sites of up to 10,000 pages.
import { appendFileSync, readFileSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { transformSync } from 'esbuild';
import { openSite } from '../dist/index.js';
import { assertSame, interleave } from './measure.js';
import { SSIC, cpuPerRun, outputOf, usageOf } from './processes.js';
import { VARIANTS, makeSite } from './ssi-site.js';

const { resolve } = createRequire(import.meta.url);
const ROUNDS = 3;
const COMMANDS = ['build', 'export', 'check'];

export async function run(scratch) {
  const sites = Object.fromEntries([10, 1000, 10_000].map((count) => [count, siteOf(scratch, count)]));
  await startUp(sites);
  await largeSite(sites);
  await longPage(scratch);
  await otherVariants(scratch);
}

function siteOf(scratch, pageCount, variant = 'plain') {
  const folder = join(scratch, `${pageCount}-${Object.keys(VARIANTS).indexOf(variant)}`);
  const [root, out] = [join(folder, 'site'), (name) => join(folder, name)];
  return { root, out, urls: makeSite(root, { pageCount, ...VARIANTS[variant] }) };
}

/** A cold run of a command. */
function measure(command, { root, out }) {
  rmSync(out(command), { recursive: true, force: true });
  return usageOf(SSIC, command, root, '-o', out(command));
}

async function startUp(sites) {
  const render = ({ root, urls }, ...flags) => [SSIC, 'render', root + urls[0], '--root', root, ...flags];
  const runs = {
    'a 10-page site': render(sites[10]),
    'a 10,000-page site, with --dialect': render(sites[10_000], '--dialect', 'apache'),
    'a 10,000-page site, its dialect detected': render(sites[10_000]),
  };
  for (const args of Object.values(runs)) assertSame('ssic render', outputOf(...args), await pageOf(sites[10], 0));
  const contenders = Object.entries({ ...runs, bare: ['-e', '0'] }).map(([name, args]) => [
    name,
    () => cpuPerRun(10, ...args),
  ]);
  const times = await interleave(Object.fromEntries(contenders));
  console.log('\nssic render of one page, beside node -e 0');
  for (const name of Object.keys(runs)) row(name, times[name], times.bare, 4);
}

async function largeSite(sites) {
  const site = sites[10_000];
  const peaks = {};
  const timed = (name, measured) => [
    name,
    () => {
      const { microseconds, megabytes } = measured();
      peaks[name] = Math.max(peaks[name] ?? 0, megabytes);
      return microseconds;
    },
  ];
  const times = await interleave(
    Object.fromEntries([
      ...COMMANDS.map((command) => timed(command, () => measure(command, site))),
      ...COMMANDS.map((command) => timed(`small ${command}`, () => measure(command, sites[1000]))),
      timed('rebuild', () => rebuild(site)),
      timed('esbuild', () => bundleAlone(site)),
      timed('ssi', () => exportWithSsi(site)),
    ]),
    ROUNDS,
  );
  await checkOutput(site);

  console.log('\n10,000 pages');
  row('export, beside npm ssi', times.export, times.ssi, 1.5);
  row('build, beside esbuild alone', times.build, times.esbuild, 2.5);
  row('a rebuild after one change, beside a cold build', times.rebuild, times.build, 0.1);
  for (const command of COMMANDS) row(`${command}, beside 1,000 pages`, times[command], times[`small ${command}`], 12);
  for (const command of COMMANDS)
    figure(`${command}, peak memory`, peaks[command], command === 'build' ? 2048 : 500, 'MB');

  measure('build', sites[10]);
  const firstAnswer = ({ out, urls }) => [
    '--input-type=module',
    '-e',
    `const { createSite } = await import('${pathToFileURL(join(out('build'), 'index.mjs')).href}');
if ((await createSite().render('${urls[0]}')).status !== 200) process.exit(1);`,
  ];
  const starts = await interleave({
    large: () => cpuPerRun(10, ...firstAnswer(site)),
    small: () => cpuPerRun(10, ...firstAnswer(sites[10])),
  });
  row('the first answer of a build, beside 10 pages', starts.large, starts.small, 2);
  sizes(site);
}

function rebuild({ root, out, urls }) {
  appendFileSync(root + urls[1], '<!-- edited -->\n');
  return usageOf(SSIC, 'build', root, '-o', out('build'));
}

/** One bundle of the build's modules and the runtime, written to disk, with no source map. */
function bundleAlone({ out, urls }) {
  const entry = join(out('.'), 'entry.js');
  writeFileSync(
    entry,
    urls.map((url, index) => `export { default as page${index} } from './build/modules${url}.js';\n`).join(''),
  );
  const alias = { 'ssic/runtime': join(SSIC, '../../dist/runtime') };
  const options = {
    entryPoints: [entry],
    outfile: out('alone.mjs'),
    bundle: true,
    format: 'esm',
    platform: 'node',
    alias,
  };
  return usageOf('-e', `require(${JSON.stringify(resolve('esbuild'))}).build(${JSON.stringify(options)})`);
}

/** It knows neither dialect's conditions, so its pages are wrong. It is here for its time alone. */
function exportWithSsi({ root, out, urls }) {
  rmSync(out('ssi'), { recursive: true, force: true });
  const args = JSON.stringify([root, out('ssi'), '/*/page*.shtml']);
  const usage = usageOf('-e', `new (require(${JSON.stringify(resolve('ssi'))}))(...${args}).compile()`);
  if (!readFileSync(out('ssi') + urls.at(-1), 'utf8').includes('class="legal"'))
    throw new Error('npm ssi included nothing.');
  return usage;
}

async function checkOutput(site) {
  const built = (await import(pathToFileURL(join(site.out('build'), 'index.mjs')).href)).createSite();
  const source = await openSite(site.root);
  for (const [index, url] of site.urls.entries()) {
    const { body } = await source.render(url);
    assertSame('The build', (await built.render(url)).body, body);
    // That page has been edited since.
    if (index !== 1) assertSame('The export', readFileSync(site.out('export') + url), body);
  }
}

function sizes({ root, out }) {
  const bytesIn = (folder, names) => names.reduce((sum, name) => sum + statSync(join(folder, name)).size, 0);
  const code = join(out('build'), 'files/~code');
  const { shards } = JSON.parse(readFileSync(join(code, 'table.json'), 'utf8'));
  const templates = bytesIn(
    root,
    readdirSync(root, { recursive: true }).filter((name) => String(name).endsWith('.shtml')),
  );
  figure(
    "shards and their table, beside the templates' bytes",
    bytesIn(code, [...shards, 'table.json']) / templates,
    1.3,
    '×',
  );
  // In a split build, index.mjs is the runtime, the server and the host, and no page.
  const minified = transformSync(readFileSync(join(out('build'), 'index.mjs'), 'utf8'), {
    minify: true,
    format: 'esm',
  }).code;
  figure('the runtime with its server and host, minified', Buffer.byteLength(minified) / 1024, 30, 'KB');
}

async function longPage(scratch) {
  const { root, urls } = siteOf(scratch, 10);
  const page = readFileSync(root + urls[0], 'latin1');
  const [short, long] = [100, 1000].map((copies) => {
    const site = siteOf(join(scratch, `copies-${copies}`), 1);
    writeFileSync(site.root + urls[0], page.repeat(copies), 'latin1');
    return site;
  });
  console.log('\nOne page of 9 MB and 12,000 directives, beside a tenth of it');
  for (const command of COMMANDS) {
    const contender = (site) => () => measure(command, site).microseconds;
    const times = await interleave({ long: contender(long), short: contender(short) }, ROUNDS);
    row(command, times.long, times.short, 12);
  }
}

async function otherVariants(scratch) {
  for (const variant of ['non-ASCII text', 'every page prints a new query']) {
    const site = siteOf(scratch, 10_000, variant);
    const times = await interleave(
      {
        export: () => measure('export', site).microseconds,
        ssi: () => exportWithSsi(site).microseconds,
        build: () => measure('build', site).microseconds,
        esbuild: () => bundleAlone(site).microseconds,
      },
      1,
    );
    await checkOutput(site);
    console.log(`\n10,000 pages: ${variant}`);
    row('export, beside npm ssi', times.export, times.ssi, 1.5);
    row('build, beside esbuild alone', times.build, times.esbuild, 2.5);
  }
}

async function pageOf({ root, urls }, index) {
  return (await (await openSite(root)).render(urls[index])).body;
}

function row(name, own, other, atMost) {
  const [first, second] = [own, other].map((time) => `${(time / 1000).toFixed(0)} ms`.padStart(9));
  figure(`${name.padEnd(48)}${first}${second}`, own / other, atMost, '×');
}

function figure(name, value, atMost, unit) {
  const shown = `${value.toFixed(unit === '×' ? 2 : 0)} ${unit}`.padStart(10);
  console.log(`  ${name.padEnd(66)}${shown}   target: at most ${atMost}, ${value <= atMost ? 'met' : 'MISSED'}`);
}
