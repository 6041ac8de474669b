// Real Eleventy builds each migrated project, and must write the files of the site's export.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { join, resolve } from 'node:path';
import { text } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { expect, onTestFinished, test, vi } from 'vitest';
import { exportSite, migrateToEleventy } from '../../src/index.ts';
import { NORMALISE, readCases } from '../support/cases.js';
import { scratch, siteFolder } from '../support/harness.js';
import { freePort } from '../support/oracle.js';
import { sharedSites } from '../support/shared-sites.js';
import { WORLD, latin1, readFiles, toBytes, writeFiles } from '../support/sites.js';

const npm = (cwd, script) => promisify(execFile)('npm', ['run', '-s', script], { cwd }).catch((error) => error);
const bytes = (content) => ({ base64: btoa(content) });

async function migrated(root, options) {
  const outDir = join(scratch(), 'project');
  const result = await migrateToEleventy(root, { ...WORLD, ...options, outDir });
  symlinkSync(resolve('node_modules'), join(outDir, 'node_modules'));
  return { ...result, outDir };
}

function textsIn(folder) {
  return Object.fromEntries(
    Object.entries(readFiles(folder)).flatMap(([name, { base64 }]) =>
      name.endsWith('ssic-export.json') ? [] : [[name, atob(base64)]],
    ),
  );
}

async function expectSameAsExport(root, options) {
  const [project, exported] = [await migrated(root, options), join(scratch(), 'export')];
  await exportSite(root, { ...WORLD, ...options, outDir: exported });
  expect((await npm(project.outDir, 'build')).stderr).toBe('');
  expect(textsIn(join(project.outDir, '_site'))).toEqual(textsIn(exported));
  return project;
}

/** Loading Eleventy costs more than a build, so one process builds them all. */
const BUILD_ALL = `const { default: Eleventy } = await import('@11ty/eleventy');
  for (const folder of process.argv.slice(1)) {
    process.chdir(folder);
    await new Eleventy(undefined, undefined, { quietMode: true, configPath: folder + '/eleventy.config.js' }).write();
  }`;

// The cases probe the corners of each server, so some are kept as finished HTML. Their number must not grow.
test.for(Object.entries({ apache: 22, apache22: 3, nginx: 4, firstclass: 4 }))(
  'the static conformance cases of %s build to their expected bytes',
  { timeout: 300_000 },
  async ([dialect, mostFlattened]) => {
    // An object of a template set has no file of its own, and is kept as finished HTML.
    const isStatic = ({ entry, files, query, headers, expect: expected }) =>
      entry in files && query === undefined && !headers && expected !== undefined;
    const all = readCases().filter((each) => each.dialect === dialect && isStatic(each));
    const projects = [];
    for (const { files, cases } of sharedSites(all, () => dialect))
      projects.push({ cases, ...(await migrated(siteFolder(files), { dialect })) });
    await promisify(execFile)(process.execPath, [
      '--input-type=module',
      '-e',
      BUILD_ALL,
      ...projects.map(({ outDir }) => outDir),
    ]);
    for (const { cases, outDir } of projects) {
      const built = textsIn(join(outDir, '_site'));
      for (const { name, entry, expect: expected, compare = 'exact' } of cases)
        expect.soft(NORMALISE[compare](built[entry]), name).toBe(NORMALISE[compare](latin1(toBytes(expected))));
    }
    const flattened = projects.flatMap(({ cases, flattened: names }) =>
      cases.filter(({ entry }) => names.includes(entry)),
    );
    expect(all.length).toBeGreaterThan(50);
    expect(flattened.length).toBeLessThanOrEqual(mostFlattened);
  },
);

const AWKWARD = {
  '.htaccess': 'ErrorDocument 404 /lost.shtml\nRedirect 301 /old /d/',
  '.well-known/security.txt': 'Contact: a',
  'index.shtml':
    '<!--#set var="next" value="d/index.shtml" --><a href="<!--#echo var="next" -->"><!--#include file="nav.inc" -->',
  'd/index.shtml': '<!--#include virtual="../nav.inc" --><!--#echo var="DOCUMENT_URI" --></body>',
  'nav.inc': '<a href="lost.shtml"><a href="/index.shtml">',
  'lost.shtml': '\ufeff<p>{{ lost }} {% raw %}{% endraw %} {<!--#include file="app.js" -->\r\n',
  'app.js': 'let é = "{{";',
  'dashes.html': '---\nnot: front matter\n---\n',
  'dashes.json': '{ "permalink": false }',
  'empty.html': '',
  'LOUD.HTML': '{{ loud }}',
  'ru.shtml': bytes('<meta charset="windows-1251">\xcf\xf0\xe8\xe2\xe5\xf2<!--#include file="ru.inc" -->'),
  'ru.inc': bytes('\xec\xe8\xf0'),
  'café (1).shtml': 'é <!--#fsize file="ru.shtml" --> <!--#flastmod file="app.js" -->',
  'Thumbs.db': 'x',
  'title.shtml': '<!--#include file="title.txt" -->',
  'title.txt': 'a fragment',
  'd/title.txt': 'published',
};

test.for([{}, { html: true, host: 'netlify' }, { host: 'github-pages', utf8: true }])(
  'awkward files build to the export with %j',
  async (options) => {
    const { flattened, outDir } = await expectSameAsExport(siteFolder(AWKWARD), options);
    expect(flattened).toEqual([]);
    expect(readFileSync(join(outDir, 'src/ru.inc'), 'utf8')).toBe('мир');
  },
);

test("a page's content can use what its layout sets", async () => {
  const page = (name) =>
    `<!--#include file="top.inc" -->${name} of <!--#echo var="here" --><!--#include file="end.inc" -->`;
  const files = {
    'top.inc': '<!--#set var="here" value="$DOCUMENT_NAME" -->',
    'end.inc': '.',
    'a.shtml': page('A'),
    'b.shtml': page('B'),
    'c.shtml': page('C'),
  };
  expect((await expectSameAsExport(siteFolder(files))).counts.withLayout).toBe(3);
});

test('the owner of examples/harbour adds a menu item and a page, and renames a fragment', async () => {
  const { outDir, flattened } = await expectSameAsExport('examples/harbour');
  expect(flattened).toEqual([]);
  const manual = readFileSync('docs/eleventy.md', 'utf8');
  expect(manual).toContain(readFileSync('examples/harbour/news/index.shtml', 'utf8'));
  expect(manual).toContain(
    readFileSync(join(outDir, 'src/news/index.shtml'), 'utf8').replace(/^date: .*/m, 'date: 2001-02-03T04:05:06Z'),
  );
  const edit = (name, from, to) =>
    writeFileSync(join(outDir, name), readFileSync(join(outDir, name), 'utf8').replace(from, to));
  renameSync(join(outDir, 'src/inc/footer.inc'), join(outDir, 'src/inc/bottom.inc'));
  edit('_layouts/page.liquid', 'footer.inc', 'bottom.inc');
  expect((await npm(outDir, 'test')).stdout).toContain('Passed: 3 pages.');

  edit('src/inc/menu.inc', '</nav>', '<a href="/join.shtml">Join</a></nav>');
  writeFiles(outDir, { 'src/join.shtml': '---\nlayout: page.liquid\ntitle: Join\n---\n<p>Come along.</p>\n' });
  expect(await npm(outDir, 'test')).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/new join\.shtml\ndiffers index\.shtml:\d+\n {2}- <\/nav>\n {2}\+ <a href="\/join/),
  });
  await npm(outDir, 'test:update');
  expect(readFileSync(join(outDir, 'golden/pages/join.shtml'), 'utf8')).toMatch(
    /<title>Join – Gull[^]*Join<\/a>[^]*Come along[^]*Last changed on +\d/,
  );
  rmSync(join(outDir, 'src/style.css'));
  expect((await npm(outDir, 'test')).stdout).toMatch(/missing style\.css\nFailed: 1 /);
});

test('the preview serves folders and old character sets, and follows a change to a fragment', async () => {
  const { outDir } = await migrated(siteFolder(AWKWARD));
  const port = await freePort();
  const [, ...flags] = JSON.parse(readFileSync(join(outDir, 'package.json'), 'utf8')).scripts.start.split(' ');
  const server = spawn(process.execPath, [resolve('node_modules/.bin/eleventy'), ...flags, `--port=${port}`], {
    cwd: outDir,
  });
  onTestFinished(() => server.kill('SIGKILL') && once(server, 'exit'));
  let log = '';
  server.stderr.on('data', (chunk) => (log += chunk));
  const soon = (read) => expect.poll(read, { timeout: 40_000, interval: 200 });
  await vi.waitFor(() => expect(log).toContain(`:${port}/`), { timeout: 40_000, interval: 200 });
  // It adds no script to what `fetch` asks for.
  const textAt = async (path) =>
    text((await once(get(`http://127.0.0.1:${port}${path}`, { agent: false }), 'response'))[0]);
  expect(await textAt('/ru.shtml')).toContain('Приветмир');
  expect(await textAt('/d/')).toMatch(/\/d\/index\.shtml[^]*reload-client/);
  writeFileSync(join(outDir, 'src/nav.inc'), 'changed');
  await soon(() => textAt('/d/')).toContain('changed');
});
