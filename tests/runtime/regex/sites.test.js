import { execFileSync } from 'node:child_process';
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { build, compile } from '../../../src/index.ts';
import { checkVisitorsPattern } from '../../../src/runtime/bee/database/patterns.js';
import { pattern, searchKey } from '../../../src/runtime/firstclass/index.js';
import { checkedPcre, match, pcre } from '../../../src/runtime/ssi/index.js';
import { comparable, compileMasks } from '../../../src/commands/test/answers.js';
import { renderBee } from '../../support/bee.js';
import { RUNNERS, renderPage, scratch, siteFolder } from '../../support/harness.js';
import { ERR, NGINX_ERR } from '../../support/sites.js';

const HOSTILE = `${'a'.repeat(50)}!`;
const branch = (condition) => `<!--#if expr="${condition}" -->yes<!--#else -->no<!--#endif -->`;
const limitIn = ({ diagnostics }) => diagnostics.find(({ code }) => code === 'limit');

/** A page that tests its query against `bad`, or `worse`, which re2js cannot take. */
const DIALECTS = {
  apache: { page: (source) => branch(`%{QUERY_STRING} =~ /${source}/`), bad: '^(a+)+$', worse: '^(a+)+\\1$' },
  apache22: { page: (source) => branch(`$QUERY_STRING = /${source}/`), bad: '^(a+)+b', worse: '^(a+)+\\\\1b' },
  nginx: { page: (source) => branch(`$args = /${source}/`), bad: '^(a+)+\\$', worse: '^(a+)+\\1\\$' },
  firstclass: { page: (source) => branch(`$QUERY_STRING = /${source}/`), bad: '^\\(a+\\)+b', worse: '^\\(a+\\)+\\1b' },
};

describe.for(Object.entries(DIALECTS))('%s', ([dialect, { page, bad, worse }]) => {
  const render = (source, query, options) =>
    renderPage(`\n ${page(source)}`, { dialect, url: `/index.shtml?${query}`, ...options });

  test('answers where the pattern backtracks without end', async () => {
    expect(await render(bad, HOSTILE)).toMatchObject({ text: '\n no', codes: [] });
  });

  test('reports what re2js cannot take, and bounds its steps and its text', async () => {
    expect(await render(worse, 'b')).toMatchObject({ text: '\n no', codes: ['backtracking-pattern'] });
    for (const [query, key] of [
      [HOSTILE, 'patternSteps'],
      ['b'.repeat(9000), 'patternInputBytes'],
    ]) {
      const refused = await render(worse, query, { limits: { patternSteps: 100_000 } });
      expect(refused.status).toBe(500);
      expect(limitIn(refused)).toMatchObject({ file: 'index.shtml', line: 2, column: 2 });
      expect(limitIn(refused).hint).toContain(`limits.${key}`);
    }
  });
});

test('the compiler folds a harmless pattern, and runs no other', () => {
  const code = (source) =>
    compile(branch(`'${HOSTILE}' =~ /${source}/`), { filename: 'index.shtml', dialect: 'apache' }).code;
  expect(code('^a+!')).not.toMatch(/a\+|no/);
  expect(code('^(a+)+\\1$')).toContain('boundedPcre(page');
});

describe("a visitor's pattern", () => {
  const viaHeader = (dialect, condition) => (source) =>
    renderPage(branch(condition), { dialect, url: `/index.shtml?${HOSTILE}`, headers: { referer: source } });
  const nginx = viaHeader('nginx', '$args = /$http_referer/');
  const legacy = viaHeader('apache22', `'${HOSTILE}' = /$HTTP_REFERER/`);
  const firstclass = viaHeader('firstclass', `'${HOSTILE}' = /$HTTP_REFERER/`);
  const bee = (source) =>
    renderBee(`<bee var=t value="${HOSTILE}">[\${t|foundre:{sys%form:p}}]`, {
      query: `p=${encodeURIComponent(source)}`,
    });

  test('runs, however it backtracks', async () => {
    expect((await nginx('^(a+)+$')).text).toBe('no');
    expect((await legacy('^(a+)+b|!')).text).toBe('yes');
    expect((await firstclass('^\\(a*\\)*b')).text).toBe('no');
    expect((await bee('^(a+)+b|!')).text).toBe('[1]');
  });

  test.for(
    [
      ['^(a+)+\\1$', 'a backreference'],
      ['(?=(a+)+b)', 'a lookahead'],
      ['(a{999}){999}', 'limits.patternBytes'],
      ['a'.repeat(5000), 'limits.patternBytes'],
      ['('.repeat(1000), 'nested too deeply'],
    ].map(([source, reason]) => ({ source, reason })),
  )('is refused for $reason', async ({ source, reason }) => {
    const pages = [await nginx(source), await legacy(source), await bee(source)];
    expect(pages.map(({ text }) => text.startsWith(NGINX_ERR) || text)).toEqual([true, 'no', '[0]']);
    for (const { diagnostics } of pages) expect(diagnostics.map(({ message }) => message).join()).toContain(reason);
  });

  test('is refused in FirstClass too', async () => {
    const { text, diagnostics } = await firstclass('^\\(a*\\)*\\1b');
    expect(text).toContain(ERR);
    expect(diagnostics[0].message).toContain('a visitor supplied it');
  });

  test("may stand inside the author's lookahead", async () => {
    expect((await viaHeader('apache22', `'ab' = /(?=.*b)$HTTP_REFERER/`)('a')).text).toBe('yes');
  });

  test('of wildcards has a bound on its steps', async () => {
    const render = (length) =>
      renderPage(branch('%{QUERY_STRING} -strmatch %{HTTP_REFERER}'), {
        dialect: 'apache',
        url: `/index.shtml?${'['.repeat(2 * length)}b`,
        headers: { referer: `*${'['.repeat(length)}b` },
      });
    expect((await render(100)).text).toBe('yes');
    expect(limitIn(await render(8000)).hint).toContain('limits.patternSteps');
  });

  test('for a database must be cheap on any engine', () => {
    for (const source of ['^img.*$', 'tea|coffee', '^[[:digit:]]{5}$', 'a'.repeat(200)]) checkVisitorsPattern(source);
    for (const source of ['a{1,9999}', 'a{,999}', '(a?){99}b', '.*'.repeat(99), 'a{99}{99}{99}', '(a)\\1'])
      expect(() => checkVisitorsPattern(source), source).toThrow(/^The pattern (could take too long|cannot be used)/);
  });
});

describe('BEE', () => {
  test('replaces each match, also after the matcher has given way to re2js', async () => {
    const { text } = await renderBee(`\${=aab ${HOSTILE} ab|replacere:(a+)+b,<$1>}`);
    expect(text).toBe(`<aa> ${HOSTILE} <a>`);
  });

  test('reports what re2js cannot take, and bounds it', async () => {
    const page = await renderBee(`\n\${=${HOSTILE}|foundre:^(a+)+\\1$}`, { limits: { patternSteps: 100_000 } });
    expect(page.codes).toEqual(['backtracking-pattern', 'limit']);
    expect(limitIn(page).line).toBe(2);
  });
});

test.for(Object.keys(RUNNERS))('.htaccess patterns are bounded: %s', async (runner) => {
  const root = siteFolder({
    'ssic.config.json': JSON.stringify({ limits: { patternSteps: 100_000 } }),
    '.htaccess': [
      'RewriteEngine on',
      'RewriteRule ^(a+)+$ /index.html [L]',
      'RewriteCond %{QUERY_STRING} ^(a+)+\\1$',
      'RewriteRule ^ - [F]',
      'RedirectMatch ^/(a|aa)+b /elsewhere',
      '<FilesMatch "^(a*)*\\.bak">\nRequire all denied\n</FilesMatch>',
    ].join('\n'),
    'index.html': 'home',
  });
  const site = await RUNNERS[runner](root);
  const statuses = [];
  for (const target of [HOSTILE, 'aaa', 'aab', 'aa.bak', '?aa', `?${HOSTILE}`, ''])
    statuses.push((await site.fetch(new Request(`http://localhost/${target}`))).status);
  expect(statuses).toEqual([404, 200, 302, 403, 403, 500, 200]);
  const reply = site.answer({ method: 'GET', target: `/?${HOSTILE}`, query: HOSTILE, headers: {} });
  expect(limitIn(reply)).toMatchObject({ file: '.htaccess', line: 3 });
  const { diagnostics } = await build(root, { outDir: join(scratch(), 'out') });
  expect(diagnostics).toMatchObject([{ code: 'backtracking-pattern', file: '.htaccess', line: 3 }]);
});

describe('re2js', () => {
  const PLAIN = {
    'index.shtml': branch('%{QUERY_STRING} =~ /^lang=(\\w+)/'),
    '.htaccess': 'RewriteEngine on\nRewriteRule ^old/(.*)$ /$1 [L]',
  };
  const RISKY = { 'index.shtml': branch('%{QUERY_STRING} =~ /^(a+)+$/') };

  test('is in a bundle only if a pattern may need it', async () => {
    const bundled = async (files) => {
      const outDir = join(scratch(), 'out');
      await build(siteFolder(files), { outDir });
      const bundles = readdirSync(outDir, { recursive: true }).filter((name) => name.endsWith('.mjs'));
      return bundles.some((name) => readFileSync(join(outDir, name), 'utf8').includes('RE2JSException'));
    };
    expect([await bundled(PLAIN), await bundled(RISKY)]).toEqual([false, true]);
  });

  test('is loaded only when a text needs it', () => {
    const program = `
      import { createRequire } from 'node:module';
      import { openSite } from 'ssic';
      const site = await openSite(process.argv[1]);
      for (const query of ['aaa', '${HOSTILE}']) {
        await site.render('/index.shtml?' + query);
        console.log(Object.keys(createRequire(process.argv[1]).cache).some((file) => file.includes('/re2js/')));
      }`;
    const output = execFileSync(process.execPath, ['--input-type=module', '-e', program, siteFolder(RISKY)]);
    expect(String(output)).toBe('false\ntrue\n');
  });
});

test('the forms that take no page have the default limits', () => {
  expect(match('xaa', checkedPcre('(?<n>a)++', ''))[1]).toBe('a');
  expect(pcre('^(a+)+$', '').exec(HOSTILE)).toBeNull();
  expect([pattern('b+').exec('abb').index, searchKey('/b/').exec('ab').index, searchKey('b')]).toEqual([1, 1, 'b']);
});

test('a golden mask that backtracks without end is stopped', { timeout: 60_000 }, () => {
  const answer = { status: 200, headers: [], body: HOSTILE };
  expect(() => comparable(answer, answer, { masks: compileMasks(['(a+)+b']), isForeign: false })).toThrow(
    'The mask (a+)+b backtracks too much',
  );
});
