import fc from 'fast-check';
import { expect, test } from 'vitest';
import { textOf } from '../../src/backend/code.ts';
import { emitScript, emitTypeScript } from '../../src/backend/emit.ts';
import { Builder, moduleOf } from '../../src/ir/builder.ts';
import { joinMarkup } from '../../src/ir/passes/readable/join-markup.ts';
import { narrowLocals } from '../../src/ir/passes/readable/narrow-locals.ts';
import { returnMarkup } from '../../src/ir/passes/readable/return-markup.ts';
import { Source } from '../../src/ir/source.ts';
import { verify } from '../../src/ir/verify.ts';

const source = new Source('/main.htm', '');
const at = new Builder(source.span());
const [page, a, b, c] = ['page', 'a', 'b', 'c'].map((name) => at.local(name));
const next = at.method(page, 'next', [], ['acts']);
const isSet = (value) => at.binary(value, '!==', '');
const procedure = (body) => ({
  ...at.procedure('main', [...['a', 'b', 'c'].map((name) => at.declare(name, '')), ...body]),
  parameters: [{ name: 'page', type: 'unknown' }],
});

function print(main, emit = emitTypeScript) {
  const module = { ...moduleOf(source, []), main, isPlain: true };
  verify(module);
  return emit(module);
}

test('each local is declared where it is first needed', () => {
  const count = at.local('count');
  const main = procedure([
    at.declare('count', 0),
    at.store('a', 'dead'),
    at.store('a', 'home'),
    {
      ...at.loop(undefined, at.binary(count, '<', 3), [
        at.store('b', next),
        at.store('c', at.concat([c, b])),
        at.if(at.binary(a, '===', 'news'), [at.write(c)]),
      ]),
      init: at.assign('count', 0),
      step: at.assign('count', at.binary(count, '+', 1)),
    },
  ]);
  expect(print(narrowLocals(main))).toMatchInlineSnapshot(`
    "export default function main(page: unknown): void {
      const a: string = 'home';
      let c = '';
      for (let count = 0; count < 3; count++) {
        const b = page.next();
        c += b;
        if (a === 'news') {
          page.write(c);
        }
      }
    }
    "
  `);
});

test('markup comes last, in one literal', () => {
  const main = procedure([
    at.write('<p>\n'),
    at.store('a', next),
    at.if(isSet(a), [at.write('\n'), at.store('b', 'here')]),
    at.write('<a'),
    at.if(isSet(b), [at.write(' class="'), at.write(b), at.write('"')]),
    at.write('>\n'),
  ]);
  expect(print(returnMarkup(narrowLocals(main)))).toMatchInlineSnapshot(`
    "export default function main(page: unknown): string {
      const a = page.next();
      let b = '';
      if (a !== '') {
        b = 'here';
      }
      return \`<p>
    \${a !== '' ? '\\n' : ''}<a\${b !== '' ? \` class="\${b}"\` : ''}>
    \`;
    }
    "
  `);
});

const name = fc.constantFrom('a', 'b', 'c');
const { block } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(
      fc.constantFrom(at.literal('x'), at.literal(''), a, b, c, a, b, next, at.member(page, 'count')),
      fc.constant(at.method(page, 'risk', [], ['acts', 'throws'])),
    ),
    fc.tuple(tie('value'), tie('value')).map((parts) => at.concat(['-', ...parts])),
    fc.tuple(tie('value'), tie('value')).map(([left, right]) => at.binary(left, '||', right)),
    fc.tuple(name, tie('value')).map((each) => at.assign(...each)),
  ),
  statement: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(
      tie('value').map((value) => at.write(at.concat(['[', value]))),
      fc.tuple(name, tie('value')).map((each) => at.store(...each)),
    ),
    fc.tuple(name, tie('value')).map((each) => at.store(...each)),
    fc.tuple(tie('value'), tie('block'), tie('block')).map(([test, ...blocks]) => at.if(isSet(test), ...blocks)),
    fc
      .tuple(tie('block'), fc.constantFrom('break', 'continue'), tie('block'), fc.boolean())
      .map(([first, how, second, testsLast]) => ({
        ...at.loop(undefined, isSet(next), [...first, at.if(isSet(next), [at.jump(how)]), ...second]),
        testsLast,
      })),
    fc.tuple(tie('block'), name, tie('value')).map(([body, ...store]) => at.try(body, 'error', [at.store(...store)])),
    fc.constant(at.if(isSet(next), [at.return()])),
  ),
  block: fc.array(tie('statement'), { maxLength: 4 }),
}));

function run(main) {
  const code = textOf(print(main, emitScript));
  const world = {
    output: '',
    count: '0',
    write: (text) => (world.output += text),
    next: () => ((world.count = String(Number(world.count) + 1)) % 3 === 0 || world.count > 15 ? '' : world.count),
    risk: () => world.next() || world.missing(),
  };
  try {
    // oxlint-disable-next-line no-implied-eval, no-new-func
    const returned = new Function(code)()(world) ?? '';
    return [world.output + returned, world.count];
  } catch (error) {
    if (!error.message.includes('missing')) throw error;
    return 'failed';
  }
}

test('the passes keep what a procedure does', () => {
  const property = fc.property(block, (body) => {
    const main = procedure(body);
    const narrowed = narrowLocals(main, { temporaries: new Set(['b', 'c']) });
    const joined = { ...narrowed, body: joinMarkup(narrowed.body) };
    const results = [narrowed, joined, returnMarkup(narrowed, { conditions: 'all' })].map(run);
    expect(results).toEqual(Array(3).fill(run(main)));
  });
  fc.assert(property, { seed: 1, numRuns: Number(process.env.SSIC_RUNS ?? 1) * 200 });
});
