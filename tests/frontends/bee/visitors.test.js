import fc from 'fast-check';
import { expect, test } from 'vitest';
import { allConversions } from '../../../src/runtime/bee/conversions.generated.ts';
import { runScript, script } from '../../support/bee.js';
import { RUNNERS, siteFolder } from '../../support/harness.js';
import { latin1 } from '../../support/sites.js';

const SECRET = 'hunter2';
const FRAGMENTS =
  '{secret} {secret=x} {x|trap} |trap =x secret trap { } % %7B %7D %c 123 & : # @ , => \' " \\ ( ) (var) || or 1 true @value'.split(
    ' ',
  );
const hostile = fc
  .array(fc.constantFrom(...FRAGMENTS, ' '), { minLength: 1, maxLength: 5 })
  .map((parts) => parts.join(''));

/** Statements that take `t` through a copy, a cut or a conversion, and leave what is left of it in `t`. */
const conversion = fc.constantFrom(...allConversions().map(({ names }) => names[0]));
const transform = fc.oneof(
  fc.constantFrom(
    't = "{t}{t}";',
    'k:{t} = 1; t = "{@k:#0}"; clear k;',
    'l = "(array){t}=>{t}"; foreach (l) t = "{foreach:key}{foreach}";',
    'same v="{t}"; t = "{result%same}";',
    't = "{u={t}}";',
    `t = "(expr)'{t}' . {t}";`,
    'g:f_{t} = 1; group g; t = "{result%keys:0}{result%fields:0}";',
    't = "{sys%form|list:(@key@value)()}";',
  ),
  conversion.map((name) => `r = "{t}" conv="${name}"; t = "{r|list:(@key@value)()}";`),
  fc
    .tuple(conversion, fc.constantFrom('{t}', '1,{t}', '{t},{t}', '.+,$0', '0,9'))
    .map(
      ([name, argument]) =>
        `r = "(array){t},%s" conv="${name}:${argument}"; t = "{r|list:(@key@value)()}{t|${name}:${argument}}";`,
    ),
);

test("a visitor's text is never syntax, however it is copied, cut or converted", async () => {
  const staysData = fc.asyncProperty(
    fc.array(transform, { maxLength: 3 }),
    fc.array(hostile, { minLength: 8, maxLength: 8 }),
    async (transforms, texts) => {
      const page = script(`
      function trap { display TRAPPED; }
      function same { result%function = "{arg%v}"; }
      secret = ${SECRET}; macro =! "{t}"; t = "{form%q}";
      ${transforms.join('\n')}
      display "{t} {macro} {table:{t}} {x{t}} {=a|succeed:{t}}";
      if ('a{t}' == 'b' || z{t} === b || ('{t}' {=!=} "{t}")) display TRUE;
      pair = "(array)a{t}"; if ({#pair} != 1 || '{@pair:#0}' !== '0') display CUT;
      if ('{secret}' != '${SECRET}') display CHANGED;`);
      const site = await RUNNERS.openSite(siteFolder({ 'index.htm': page }));
      for (const text of texts) {
        // A conversion may repeat a comma of the author's, which does cut. It does so too if the visitor sends none.
        const twin = await site.render(`/?q=${encodeURIComponent(text.replace(/[,>]/g, '~'))}`);
        const isCutByAuthor = latin1(twin.body).includes('CUT');
        const { status, body, diagnostics } = await site.render(`/?q=${encodeURIComponent(text)}`);
        // A number from the visitor may well ask for too much.
        expect(status === 200 || diagnostics.at(-1).code === 'bee-limit', diagnostics.at(-1)?.message).toBe(true);
        expect(latin1(body)).not.toMatch(/hunter2|TRAPPED|(?<![A-Z])TRUE$|CHANGED/);
        if (!isCutByAuthor) expect(latin1(body)).not.toContain('CUT');
      }
    },
  );
  await fc.assert(staysData, { seed: 1, numRuns: 150 });
});

test("a visitor's text is converted, compared and sorted as the author's is", async () => {
  const text = fc.stringMatching(/^[a-cA0-2 .:&=<>%é-]{0,6}$/);
  const same = fc.asyncProperty(
    conversion,
    text,
    fc.stringMatching(/^[a-c0-2 ]{0,2}$/),
    async (name, input, argument) => {
      fc.pre(name !== 'if');
      const use = `a = "(array)b,1"; a:{t} = "{t}"; s = "{t}" conv="${name}:{u}"; r = "(var)a" conv="${name}:{u}";
      display "{s|list}/{r|list}/{a:${input.replaceAll('=', '')}|isset}"; if ('{t}' < 'b') display L; switch ({t}) { case "${input}": display S; }`;
      const query = new URLSearchParams({ t: input, u: argument }).toString();
      expect(await runScript(`t = "{form%t}"; u = "{form%u}"; ${use}`, { query })).toBe(
        await runScript(`t = "${input}"; u = "${argument}"; ${use}`),
      );
    },
  );
  await fc.assert(same, { seed: 2, numRuns: 200 });
});

test.for([
  ['1,2', 'display "{=abcdef|substr:{form%q}}";', 'bcdef'],
  ['#0', 'a = "(array)x"; display "[{a:{form%q}}]";', '[]'],
  ['session%x', 'session%x = 1; display "[{{form%q}}]";', '[]'],
  ['0', 'if ({form%q}) display T; else display F;', 'F'],
  ['-2', 'if ({form%q} * 2 == -4) display T;', 'T'],
  ['lowercase', 'display "A" conv="{form%q}";', 'Internal Server Error\n'],
  ['f', 'function f { display called; } o%function:m = "{form%q}"; o%m;', 'Internal Server Error\n'],
])('%s in %s', async ([text, statements, result]) => {
  expect(await runScript(statements, { query: `q=${encodeURIComponent(text)}` })).toBe(result);
});
