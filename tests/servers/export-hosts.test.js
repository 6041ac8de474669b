// Each address must end, on each host, where it ended on a real Apache with the site's sources.
import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { proveExport } from '../../src/commands/test/export-proof.ts';
import { exportSite } from '../../src/index.ts';
import { HOSTS, follow } from '../support/hosts.js';
import { makeScratch, removeScratch, writeFiles } from '../support/sites.js';

/** Each line of .htaccess, with the addresses that need it. */
const RULES = [
  ['Options +MultiViews', '/about', '/docs/guide'],
  ['ErrorDocument 404 /errors/missing.shtml', '/nothing', '/docs/nothing.shtml'],
  ['AddCharset windows-1251 .shtml'],
  ['Header set X-Frame-Options DENY'],
  ['ExpiresActive on'],
  ['ExpiresByType text/css "access plus 1 hour"'],
  ['Redirect 301 /old /docs', '/old', '/old/', '/old/guide.shtml', '/old/a%20b.txt'],
  ['Redirect 301 /index.html /index.shtml', '/index.html'],
  ['Redirect /team /team.shtml', '/team'],
  ['Redirect 301 /faq(old).shtml /about.shtml', '/faq(old).shtml'],
  ['Redirect 301 /help https://wiki.example/wiki/Help:Contents', '/help'],
  ['Redirect 301 /plain http://plain.example/', '/plain'],
  ['Redirect gone /retired.html', '/retired.html'],
  ['RedirectMatch 301 ^/year/([0-9]+)/(.*)$ /docs/$2', '/year/1999/guide.shtml'],
  ['RewriteEngine on'],
  ['RewriteRule ^gone\\.html$ /docs/guide.shtml [R=301,L]', '/gone.html'],
  ['RewriteRule ^manual/(.*)$ /docs/$1 [R=302,L]', '/manual/guide.shtml'],
  ['RewriteRule ^latest$ docs/guide.shtml [L]', '/latest'],
];
const SITE = {
  '.htaccess': RULES.map(([line]) => `${line}\n`).join(''),
  '.well-known/security.txt': 'Contact: mailto:a@example.org',
  'index.shtml': 'home<!--#include virtual="/foot.inc" -->',
  'foot.inc': 'foot',
  'about.shtml': { base64: btoa('about \xcf\xf0') },
  'team.shtml': 'team',
  'c++.shtml': 'c++',
  'style.css': 'b{}',
  'errors/missing.shtml': 'missing<!--#include virtual="/foot.inc" -->',
  'docs/index.shtml': 'docs',
  'docs/guide.shtml': 'guide',
  'docs/a b.txt': 'text',
};
const PLAIN = ['/', '/index.shtml', '/about.shtml', '/c++.shtml', '/docs', '/docs/', '/.well-known/security.txt'];
/** The lines that each host cannot follow, and that the export must name. */
const LOST = {
  nginx: [],
  apache: [],
  netlify: [14],
  cloudflare: [12, 13, 14],
  vercel: [],
  'github-pages': [4, 6, 7, 11, 12, 13, 14, 17],
};

const folder = makeScratch();
const root = writeFiles(join(folder, 'site'), SITE);
chmodSync(folder, 0o755);
let old;
beforeAll(async () => void (old = await HOSTS.apache(root)));
afterAll(() => old.close().then(() => removeScratch(folder)));

const gist = ({ status, body }) => `${status} ${status === 410 ? '' : body}`;

test.for(Object.keys(HOSTS).flatMap((host) => [false, true].map((html) => [host, html])))(
  'on %s, with html %s, every address ends as on Apache, or its rule was named',
  async ([host, html]) => {
    const outDir = join(folder, `${host}-${html}`);
    const { diagnostics } = await exportSite(root, { outDir, host, html });
    const lost = diagnostics.filter(({ file }) => file === '.htaccess').map(({ line }) => line);
    expect.soft(lost.toSorted((a, b) => a - b)).toEqual(LOST[host]);
    const served = await HOSTS[host](outDir);
    onTestFinished(() => served.close?.());

    const urls = [...PLAIN, ...RULES.flatMap(([, ...needing], index) => (lost.includes(index + 1) ? [] : needing))];
    for (const url of urls)
      expect.soft(gist(await follow(served.ask, url)), url).toBe(gist(await follow(old.ask, url)));
    for (const url of ['/.ssic-export.json', '/redirects.nginx.conf', '/.htaccess', '/foot.inc'])
      expect.soft((await follow(served.ask, url)).status, url).toBeOneOf([403, 404]);

    if (host === 'github-pages') return;
    for (const url of ['/about.shtml', '/docs/'])
      expect.soft((await follow(served.ask, url)).headers, url).toMatchObject({
        'content-type': 'text/html; charset=windows-1251',
        'x-frame-options': 'DENY',
      });
    expect.soft((await served.ask('/style.css')).headers['cache-control']).toBe('max-age=3600');
    const { results } = await proveExport(root, outDir, { golden: join(folder, 'none'), against: served.url });
    expect.soft(results.filter(({ outcome }) => outcome !== 'same')).toEqual([]);
  },
);

test('more renamed pages than a host takes rules for become one pattern', async () => {
  const pages = Object.fromEntries(Array.from({ length: 2100 }, (_, index) => [`p${index}.shtml`, String(index)]));
  const large = writeFiles(join(folder, 'large'), pages);
  for (const host of ['vercel', 'cloudflare']) {
    const outDir = join(folder, `large-${host}`);
    expect((await exportSite(large, { outDir, html: true, host })).diagnostics).toEqual([]);
    const served = await HOSTS[host](outDir);
    onTestFinished(() => served.close?.());
    expect(gist(await follow(served.ask, '/p999.shtml')), host).toBe('200 999');
  }
});
