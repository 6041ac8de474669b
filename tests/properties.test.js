import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compile } from '../src/index.ts';
import { RUNNERS, renderText, siteFolder } from './support/harness.js';
import { RANDOM_SITES, urlOf } from './support/random-sites.js';
import { latin1 } from './support/sites.js';

const SSI = ['apache', 'apache22', 'nginx', 'firstclass'];
const SITES = ['apache', 'apache22', 'nginx'].map((name) => RANDOM_SITES[name]);

test.for(SITES)('optimised code, plain code and repeated requests agree: %s', async ([dialect, sites]) => {
  const agrees = fc.asyncProperty(sites, async (site) => {
    const root = siteFolder(site.files);
    const optimised = await RUNNERS.openSite(root, { dialect });
    for (const query of [site.query, 'a', site.query, 'a', site.query, 'b']) {
      const fresh = await RUNNERS.openSite(root, { dialect, optimise: false });
      const [got, wanted] = await Promise.all(
        [optimised, fresh].map((each) => each.render(urlOf({ ...site, query }), site)),
      );
      expect([got.status, latin1(got.body)]).toEqual([200, latin1(wanted.body)]);
    }
  });
  await fc.assert(agrees, { seed: 1, numRuns: 60 });
});

test.for(SITES)('the bundle and openSite agree: %s', async ([dialect, sites]) => {
  const agrees = fc.asyncProperty(sites, async (site) => {
    const built = await RUNNERS.bundle(siteFolder(site.files), { dialect });
    expect(latin1((await built.render(urlOf(site), site)).body)).toBe(
      await renderText(site.files, { dialect, url: urlOf(site), headers: site.headers }),
    );
  });
  await fc.assert(agrees, { seed: 2, numRuns: 20 });
});

test.for(SSI)('no text makes the compiler fail: %s', (dialect) => {
  const piece = fc.constantFrom(
    ...'<!--#|-->|if expr="|elif expr="|else|endif|echo |set var="a" |expr="|value="|include file="|"|\'| |$a|${|@split(|@list(|(|)|/|\\|,|=|!|&&|%{|1|<X-FC-|>|\n|\0|é'.split(
      '|',
    ),
  );
  const compiles = fc.property(fc.array(piece, { maxLength: 25, size: 'max' }), (pieces) => {
    const { diagnostics } = compile(`<!--#${pieces.join('')}" -->`, { filename: 'a.shtml', dialect });
    expect(diagnostics.filter(({ code }) => code === 'page-failed')).toEqual([]);
  });
  fc.assert(compiles, { seed: 3, numRuns: 1500 });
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
    expect(diagnostics.filter(({ code }) => code === 'page-failed')).toEqual([]);
  });
  fc.assert(compiles, { seed: 3, numRuns: 3000 });
});

test.for(Object.keys(RUNNERS))('text without a directive comes out unchanged: %s', async (runner) => {
  const awkward = fc.array(
    fc.constantFrom('$', '{', '`', '\\', "'", '\r', '\n', '\u2028', '\uFEFF', '\x85', 'é', '😀', '\0', '1'),
    { maxLength: 30 },
  );
  const texts = fc
    .sample(
      fc.oneof(
        fc.uint8Array({ size: 'medium' }),
        awkward.map((parts) => parts.join('')),
      ),
      { seed: 4, numRuns: 200 },
    )
    .map((text) => Buffer.from(text));
  const site = await RUNNERS[runner](
    siteFolder(Object.fromEntries(texts.map((text, index) => [`${index}.html`, { base64: text.toString('base64') }]))),
  );
  for (const [index, text] of texts.entries())
    expect(latin1((await site.render(`/${index}.html`)).body)).toBe(latin1(text));
});
