// What the owner of a migrated project does with it.
import { existsSync, readFileSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { DIALECTS } from '../../src/frontends/index.ts';
import { Builder } from '../../src/ir/builder.ts';
import { migrate } from '../../src/index.ts';
import { Project } from '../../src/project/project.ts';
import { scratch, siteFolder } from '../support/harness.js';
import { migrated, openMigrated, projectAt } from '../support/migrated.js';
import { convert } from '../support/plain.js';
import { latin1, writeFiles } from '../support/sites.js';

vi.setConfig({ testTimeout: 180_000 });

const main = (...lines) => `Sub Main()\n${lines.join('\n')}\nEnd Sub\n`;
const get = async (site, url, init) => site.fetch(new Request(`http://localhost${url}`, init));

test('the tests show an equal difference once, and notice new and deleted pages; text needs its tag; the site exports', async () => {
  const page = (name) => [`${name}.shtml`, `<!--#include virtual="/menu.inc" -->\n${name}\n`];
  const { outDir, read, edit, quickly } = await migrated(
    {
      ...Object.fromEntries(['a', 'b', 'c'].map(page)),
      'menu.inc': 'Hi\n\n\n',
      'members/.htaccess': 'Require all denied',
      'members/list.txt': 'private',
    },
    { exact: true },
  );
  edit('src/pages/menu.inc.ts', 'Hi', 'It’s 5 €');
  expect(quickly('test:update')).toMatchObject({
    status: 1,
    output: expect.stringMatching(/^src\/pages\/menu\.inc\.ts\(\d+,\d+\): error: .*"’" is not ASCII and needs a tag/),
  });
  expect(read('golden/responses/a.shtml.http')).toContain('Hi');

  edit('src/pages/menu.inc.ts', /['`]It’s/, 'utf8`It’s');
  edit('src/pages/menu.inc.ts', /^import/m, "import { utf8 } from 'ssic/runtime';\nimport");
  rmSync(join(outDir, 'src/pages/c.shtml.ts'));
  writeFiles(outDir, {
    'src/pages/café.html.ts': "export default () => '<p>Thé</p>';",
    'src/pages/helper.ts': "export default () => 'no page';",
  });
  const { status, output } = quickly('test');
  expect(status).toBe(1);
  expect(output).toMatch(/differs \/a\.shtml\ndiffers \/b\.shtml\n/);
  expect(output.match(/It’s 5 €/g)).toHaveLength(1);
  expect(output).toMatch(/differs \/c\.shtml\n[^]*\+ 404/);
  expect(output).toContain('new /caf%C3%A9.html has no golden file');
  expect(output).not.toContain('helper');
  expect(quickly('test:update').status).toBe(0);
  expect(existsSync(join(outDir, 'golden/responses/c.shtml.http'))).toBe(false);

  expect(quickly('export')).toMatchObject({ status: 0, output: expect.stringContaining('/members/list.txt') });
  expect(readdirSync(join(outDir, 'export')).filter((name) => !name.startsWith('.'))).toEqual([
    'a.shtml',
    'b.shtml',
    'café.html',
  ]);
  expect([read('export/a.shtml'), read('export/café.html')]).toEqual(['It’s 5 €\n\n\n\na\n', '<p>Thé</p>']);
});

test('site.ts says each rule once and leaves out defaults, and a new page is sent in the character set of the site', async () => {
  const converted = await convert(
    siteFolder({
      'index.shtml': { base64: btoa('<meta charset="windows-1251">\xe4\xe0') },
      '.htaccess': 'Redirect 301 /old /new\n',
      'a/b/c/.htaccess': 'Header set X-Deep yes\n',
      'ssic.config.json':
        '{ "timeZone": "Europe/Oslo", "lenient": false, "limits": { "seconds": 10, "includes": 50 } }',
    }),
  );
  onTestFinished(() => converted.remove());
  await expect(readFileSync(join(converted.folder, 'src/site.ts'), 'utf8')).toMatchFileSnapshot(
    '../../fixtures/migration/site.txt',
  );
  writeFiles(converted.folder, {
    'src/pages/a/b/c/new.html.ts':
      "import { escapeHtml } from 'ssic/page';\nexport default (page) => `Да € ${escapeHtml(page.form.name)}`;",
  });
  const response = await get(await openMigrated(converted.folder), '/a/b/c/new.html', {
    method: 'POST',
    headers: { 'content-type': 'application/x-www-form-urlencoded' },
    body: "name=%FF<'",
  });
  expect(Object.fromEntries(response.headers)).toMatchObject({
    'content-type': 'text/html; charset=windows-1251',
    'x-deep': 'yes',
  });
  expect(latin1(await response.arrayBuffer())).toBe('\xc4\xe0 \x88 \xff&lt;&#39;');
});

test('each BASIC program gets a command, a batch job gets no URL, and a module gets neither', async () => {
  const tidy = main('Dim f As File', 'f.OpenFile("log.txt", fcWrite)', 'f.WriteLine(Twice("ran"))', 'f.CloseFile');
  const { outDir, read, tasks, quickly } = await migrated({
    'greet.bas': main('Print Twice(StartupString)'),
    'tidy.bas': tidy,
    'test.bas': tidy,
    'words.bas': 'Function Twice(text As String) As String\nTwice = text & text\nEnd Function\n',
    'ssic.config.json': '{ "basic": { "files": "out", "urls": ["test.bas"] } }',
  });
  expect(Object.keys(JSON.parse(read('package.json')).scripts).slice(5)).toEqual(['greet', 'run:test', 'tidy']);
  expect(tasks).toEqual([{ file: 'tidy.bas', message: expect.stringMatching(/has no URL.* npm run tidy/) }]);
  expect(read('TODO.md')).toContain('npm run tidy');
  expect(quickly('greet', 'é')).toEqual({ status: 0, output: 'éé\n' });

  const site = (await import(join(outDir, 'dist/site.js'))).createSite({ dataDir: scratch() });
  onTestFinished(() => site.close());
  const statuses = ['greet', 'test', 'tidy', 'words'].map(async (name) => (await get(site, `/${name}.bas`)).status);
  expect(await Promise.all(statuses)).toEqual([200, 200, 404, 404]);
  expect(existsSync(join(outDir, '.ssic-data/out/log.txt'))).toBe(false);
  expect(quickly('tidy').status).toBe(0);
  expect(read('.ssic-data/out/log.txt')).toMatch(/^ranran/);
});

const withSql = (...lines) => main('Dim s As DBStatement, q As String', ...lines);

test.for([
  ['program', main('Print "a"')],
  ['program', main('Dim f As File', 'f.OpenFile("a", fcRead)')],
  ['job', main('Dim f As File', 'f.OpenFile("a", fcWrite)')],
  ['job', main('Dim m As Email', 'm.Send')],
  ['program', withSql('Print "Update of today"', 's.ExecuteSQL("select * from t where a = " & 1)')],
  ['program', withSql('q = "select 1"', 's.ExecuteSQL(q)')],
  ['job', withSql('s.ExecuteSQL("select 1")', 'q = "DELETE from t"', 's.ExecuteSQL(q)')],
  ['job', withSql('q = Chr(68) & "elete from t"', 's.ExecuteSQL(q)')],
  ['program', withSql('s.ExecuteSQL("delete from t where a = ?", StartupString)')],
  ['program', `${main('Print 1')}Sub Unused()\nDim m As Email\nm.Send\nEnd Sub\n`],
])('a %s: %j', ([role, text]) => {
  const project = new Project(siteFolder({ 'a.bas': text }), {});
  expect(project.compile('/a.bas', 'requested', String).reports).toEqual([]);
  const roles = DIALECTS.fcbasic.frontend.roles(project.program('fcbasic'), project.lowerOptions('fcbasic'));
  expect(roles.get('/a.bas')).toBe(role);
});

test('a file whose plain form answers wrongly falls back as a fault of ours, and TODO.md names every fallback', async () => {
  const { frontend } = DIALECTS.apache;
  const before = { plain: undefined, ...frontend };
  onTestFinished(() => void Object.assign(frontend, before));
  frontend.plain = ({ modules }) => {
    const constant = (path, text) => {
      const module = modules.get(path);
      const value = new Builder(module.source.span(0, 0)).literal(text);
      return [path, { ...module, isPlain: true, isLibrary: true, value }];
    };
    const span = modules.get('/hard.shtml').source.span(2, 3);
    return {
      modules: new Map([constant('/right.shtml', 'right'), constant('/wrong.shtml', 'oops')]),
      fallbacks: [{ span, construct: 'a hard thing', remedy: 'Make it easy.' }],
    };
  };
  const { fallbacks, differing, read, outDir } = await migrated(
    { 'right.shtml': 'right', 'wrong.shtml': 'wrong', 'hard.shtml': '1\n2' },
    { dialect: 'apache' },
  );
  expect(differing).toEqual([]);
  expect(fallbacks).toMatchObject([
    { module: 'src/pages/wrong.shtml.ts', isOurFault: true },
    { module: 'src/pages/hard.shtml.ts', file: 'hard.shtml', line: 2, isOurFault: false },
  ]);
  await expect(read('TODO.md')).toMatchFileSnapshot('../../fixtures/migration/todo.txt');
  expect(read('src/pages/right.shtml.ts')).toBe("export default 'right';\n");
  expect(await (await get(await openMigrated(outDir), '/wrong.shtml')).text()).toBe('wrong');
});

test("--only adds to a project of release 0.1, and keeps its owner's edits and routes", async () => {
  const { site, project } = JSON.parse(readFileSync('fixtures/migration/release-0.1.json', 'utf8'));
  const { outDir, read, edit, npm } = projectAt(writeFiles(join(scratch(), 'project'), project));
  edit('src/pages/inc/top.inc.ts', /$/, '// Mine.\n');
  edit('src/routes.ts', '= {', "= {\n  '/mine.html': (page) => page.write('mine'),");
  expect(await migrate(siteFolder(site), { outDir, only: ['shop'] })).toMatchObject({ form: 'exact', conflicts: [] });
  expect(read('src/pages/inc/top.inc.ts')).toContain('// Mine.');
  expect(npm('test:update')).toMatchObject({ status: 0, output: expect.stringContaining('1 new, 0 changed') });
  expect(['mine.html', 'news/a.shtml', 'shop/b.shtml'].map((name) => read(`golden/responses/${name}.http`))).toEqual(
    ['mine', 'News: a', 'Shop: b'].map((body) => expect.stringContaining(body)),
  );
});
