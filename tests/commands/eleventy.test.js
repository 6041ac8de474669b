// What the owner of a project reads. The server tests build projects with real Eleventy.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { migrate, migrateToEleventy } from '../../src/index.ts';
import { ssic } from '../support/cli.js';
import { scratch, siteFolder } from '../support/harness.js';
import { ERR, WORLD } from '../support/sites.js';

async function migrated(files, options) {
  const [root, outDir] = [siteFolder(files), join(scratch(), 'out')];
  const result = await migrateToEleventy(root, { ...WORLD, ...options, outDir });
  return { ...result, root, outDir, read: (name) => readFileSync(join(outDir, name), 'utf8') };
}

const include = (path) => `<!--#include virtual="${path}" -->`;
const [set, echo] = [
  (name, value) => `<!--#set var="${name}" value="${value}" -->`,
  (name) => `<!--#echo var="${name}" -->`,
];

test.for([
  [
    'apache',
    `${set('a', 'x')}<!--#if expr="v('a') == 'x' || v('B') == 'y'" -->${echo('A')}<!--#else -->no<!--#endif -->`,
    '---\na: x\n---\n{% if a == "x" or B == "y" %}{{ a | echo }}{% else %}no{% endif %}',
  ],
  [
    'apache22',
    `<!--#if expr="$DOCUMENT_NAME = /^(.*)x/" -->${set('a', '$1!')}<!--#elif expr="!$a" -->-<!--#endif -->`,
    '{% assign captures = document_name | match: "^(.*)x" %}{% if captures != nil %}{% capture a %}{{ captures[1] }}!{% endcapture %}{% elsif not a %}-{% endif %}',
  ],
  [
    'apache',
    `<!--#config timefmt="%Y" -->${echo('LAST_MODIFIED')}`,
    '---\ndate: 2001-02-03T04:05:06Z\n---\n{{ page.date | strftime: "%Y" }}',
  ],
  [
    'apache',
    `${set('date', '1')}${echo('date')} {{ x }}`,
    '---\nmy_date: "1"\n---\n{{ my_date | echo }} {% raw %}{{ x }}{% endraw %}',
  ],
  [
    'nginx',
    `${include('/part.inc?n=1')}<!--#echo var="a" default="-" -->`,
    '{% include "/part.inc", query_string: "n=1" %}{{ a | echo: "-" }}',
  ],
  [
    'firstclass',
    '<!--#set var="n" value="2" --><!--#echo expr="@upper($n + 1)" -->',
    '---\n"n": "2"\n---\n{{ n | add: "1" | upcase }}',
  ],
])('%s: %s', async ([dialect, page, liquid]) => {
  const { read, flattened } = await migrated({ 'index.shtml': page, 'part.inc': '' }, { dialect });
  expect([read('src/index.shtml'), flattened]).toEqual([liquid, []]);
});

test('a shared opening and closing become a layout, and a page that does not fit keeps its includes', async () => {
  const page = (title, head = '') =>
    `<html><head>\n<title>${title}</title>\n${head}</head>\n${include('top.inc')}\n<p>${title}</p>\n${include('/end.inc')}\n</html>\n`;
  const { read, counts } = await migrated({
    'a.shtml': page('A'),
    'b.shtml': page('B: b'),
    'c.shtml': page('C', '<style>\n</style>\n'),
    'odd.shtml': `${include('end.inc')} odd`,
    'top.inc': 'top',
    'end.inc': 'end',
  });
  expect(read('_layouts/page.liquid')).toBe(
    '<html><head>\n<title>{{ title }}</title>\n{{ head }}</head>\n{% include "/top.inc" %}\n{{ content }}{% include "/end.inc" %}\n</html>\n',
  );
  expect(read('src/b.shtml')).toBe('---\nlayout: page.liquid\ntitle: "B: b"\n---\n<p>B: b</p>\n');
  expect(read('src/c.shtml')).toContain('head: |\n  <style>\n  </style>\n');
  expect(read('src/odd.shtml')).toBe('{% include "/end.inc" %} odd');
  expect(counts).toMatchObject({ assembled: 4, withLayout: 3, layouts: 1, fragments: 2 });
});

test('a fragment of constants becomes global data, unless a page reads one before it', async () => {
  const files = { 'index.shtml': `${include('site.inc')}${echo('club')}`, 'site.inc': set('club', 'Gulls') };
  const { read, outDir } = await migrated(files);
  expect([read('src/index.shtml'), existsSync(join(outDir, 'src/site.inc'))]).toEqual([
    '{{ site.club | echo }}',
    false,
  ]);
  expect(read('_data/site.js')).toContain('"club": "Gulls"');
  const early = await migrated({ ...files, 'early.shtml': echo('club') });
  expect([early.read('src/site.inc'), early.flattened]).toEqual(['{% assign club = "Gulls" %}', []]);
});

test('a look at a file that no page comes to still has its filter', async () => {
  const { read, flattened } = await migrated(`<!--#if expr="v('f')==1" --><!--#fsize file="$f" --><!--#endif -->`);
  expect([read('config/old-files.json'), flattened]).toEqual(['{}\n', []]);
});

test('a project gets only the filters that it uses', async () => {
  const { read } = await migrated({ 'index.shtml': echo('a') });
  expect(read('config/liquid.js').match(/^function \w+/gm)).toEqual(['function escape_html', 'function echo']);
});

test('TODO.md says what was lost and where, and the error text stands in one place', async () => {
  const { read, flattened } = await migrated({
    'index.shtml': `\n${include('gone.inc')}\n<!--#if expr="v('HTTP_USER_AGENT') == 'x'" -->x<!--#endif --><!--#exec cgi="/count.cgi" -->`,
    'loop.shtml': `<html>${include('loop.shtml')}</html>`,
    'count.cgi': '#!/bin/sh',
  });
  expect(read('src/index.shtml')).not.toContain(ERR);
  expect(read('_data/error_text.js')).toContain(ERR);
  expect(flattened).toEqual(['loop.shtml']);
  expect(read('TODO.md').match(/^- .*/gm)).toEqual([
    '- `#include virtual="gone.inc"`: this failed, and printed the error text. In `src/index.shtml:2`.',
    '- `#exec cgi="/count.cgi"`: this failed, and printed the error text. In `src/index.shtml:3`.',
    '- 1 page used the header user-agent: `src/index.shtml`.',
    '- `http_user_agent` is not set. It is read in `src/index.shtml:3`.',
    '- `src/loop.shtml`',
    expect.stringContaining('only index.html for a folder'),
    '- Programs and their data: `count.cgi`.',
  ]);
});

test("a second run keeps the owner's edits, and the two targets do not share a folder", async () => {
  const { root, outDir, read } = await migrated({ 'a.html': 'a' });
  writeFileSync(join(outDir, 'src/a.html'), 'mine');
  writeFileSync(join(root, 'a.html'), 'theirs');
  expect((await migrateToEleventy(root, { outDir })).conflicts).toEqual(['src/a.html']);
  expect([read('src/a.html'), read('src/a.html.new')]).toEqual(['mine', 'theirs']);
  await expect(migrate(root, { outDir })).rejects.toThrow('holds an Eleventy project');
});

test.for([{ 'a.htm': '<beeif "1">x</beeif>' }, { 'a.bas': 'Sub Main\nEnd Sub', 'b.shtml': include('c') }])(
  'BEE and BASIC are refused, with the other target: %j',
  (files) => expect(migrated(files)).rejects.toThrow(/BEE or BASIC.*--to typescript$/),
);

test("one target refuses the other's flags", () => {
  const { status, stderr } = ssic('migrate', siteFolder('x'), '-o', join(scratch(), 'out'), '--keep-clashing');
  expect([status, stderr]).toEqual([2, 'error: --keep-clashing goes only with --to eleventy.\n']);
});
