import { compileFunction } from 'node:vm';
import { describe, expect, test } from 'vitest';
import { checkEmitted } from '../../src/backend/check.ts';
import { textOf } from '../../src/backend/code.ts';
import { SCRIPT_PARAMETERS, emitDeclarations, emitModule, emitScript } from '../../src/backend/emit.ts';
import { Builder, moduleOf } from '../../src/ir/builder.ts';
import { runPasses, standardPasses } from '../../src/ir/passes/index.ts';
import { print } from '../../src/ir/print.ts';
import { Source } from '../../src/ir/source.ts';
import { verify } from '../../src/ir/verify.ts';

const source = new Source('/test.x', '');
const at = new Builder(source.span());
const node = (kind, fields) => ({ kind, span: at.span, ...fields });

const IMPLEMENTATIONS = {
  text: String,
  later: async (value) => value,
  fail: () => {
    throw new Error('failed');
  },
};
const builtin = (name, returns, ...effects) => {
  const parameters = [{ name: 'values', type: 'unknown', arity: 'rest' }];
  return {
    module: 'test',
    name,
    takesPage: false,
    parameters,
    returns,
    effects,
    implementation: IMPLEMENTATIONS[name],
  };
};
const [text, later, fail] = [
  builtin('text', 'string'),
  builtin('later', 'unknown', 'async'),
  builtin('fail', 'string', 'throws'),
];

const optimise = (body, procedures) =>
  runPasses(moduleOf(source, body, procedures), standardPasses({ target: 'run', isStoppable: false }), {
    situation: { origins: [] },
    modules: () => undefined,
  }).module;

async function run(module) {
  checkEmitted(textOf(emitModule(module)), 'test');
  let output = '';
  await compileFunction(textOf(emitScript(module)), SCRIPT_PARAMETERS)(() => IMPLEMENTATIONS)({
    write: (more) => (output += more),
  });
  return output;
}

describe('folding', () => {
  const i = at.local('i');

  test('forgets what a loop changes, and follows jumps', async () => {
    const jumpAt = (value, how) => at.if(at.binary(i, '===', value), [node('Jump', { how, label: 'outer' })]);
    const body = [jumpAt(1, 'continue'), jumpAt(4, 'break'), at.write(at.call(text, i))];
    const loop = node('Loop', {
      label: 'outer',
      test: at.binary(i, '<', 9),
      step: at.assign('i', at.binary(i, '+', 1)),
      body,
    });
    const module = optimise([at.declare('i', 0), loop, at.write(at.concat(['=', at.call(text, i)]))]);
    expect(await run(module)).toBe('023=4');
    expect(print(module)).toContain('outer: while (i < 9) step (i = (i + 1))');
  });

  test('does not trust a store that a jump can skip', async () => {
    const block = node('Labelled', {
      label: 'done',
      body: [node('Jump', { how: 'break', label: 'done' }), at.store('i', 2)],
    });
    expect(await run(optimise([at.declare('i', 1), block, at.write(at.call(text, i))]))).toBe('1');
  });

  test('leaves a failure to run time, with the output and the stores before it', async () => {
    const region = at.try([at.write('a'), at.store('i', 2), at.write(at.call(fail)), at.store('i', 3)], 'error', [
      at.write(at.call(text, i)),
    ]);
    expect(await run(optimise([at.declare('i', 1), region]))).toBe('a2');
  });

  test('stops growing text at its budget', () => {
    const doubling = Array.from({ length: 40 }, () => at.set('a', at.concat([at.get('a'), at.get('a')])));
    expect(print(optimise([at.set('a', 'x'), ...doubling])).length).toBeLessThan(10_000);
  });

  test('keeps the brackets that the operators need', async () => {
    const value = at.binary(at.binary(i, '-', at.binary(i, '-', 1)), '*', at.binary(at.binary(i, '||', 0), '??', 7));
    expect(await run(optimise([at.declare('i', at.call(later, 5)), at.write(at.call(text, value))]))).toBe('5');
  });
});

test('only the procedures that can wait are async', async () => {
  const invoke = (name) => at.do(node('Invoke', { name, args: [] }));
  const procedures = [
    at.procedure('outer', [invoke('inner'), invoke('plain')]),
    at.procedure('inner', [at.write(at.call(later, 'a'))]),
    at.procedure('plain', [at.write('b')]),
  ];
  const module = optimise([invoke('outer')], procedures);
  expect([module.main, ...module.procedures].map(({ isAsync }) => isAsync)).toEqual([true, true, true, false]);
  expect(await run(module)).toBe('ab');
  expect(emitDeclarations(module)).toContain('(page: PageContext): Promise<void>');
  expect(optimise([invoke('plain')], procedures).main.isAsync).toBe(false);
});

test.for([
  [[at.write(at.local('x'))], 'the local x is not declared'],
  [[at.declare('x', 1), at.declare('x', 2)], 'declared twice'],
  [[at.write(1)], 'wanted string, found number'],
  [[at.write('€')], 'text is not bytes'],
  [[node('Jump', { how: 'break' })], 'break has no target'],
  [[at.do(at.reference('f'))], 'there is no procedure f'],
  [[at.run({ ...text, parameters: [] }, 'a')], 'does not take 1 arguments'],
])('the verifier refuses a malformed tree: %#', ([body, reason]) => {
  expect(() => verify(moduleOf(source, body))).toThrow(reason);
});

test.for(['eval("1")', 'new Function("")', 'import("x")', 'with (a) {}', 'let let'])(
  'the check of emitted code refuses %s',
  (code) => {
    expect(() => checkEmitted(code, 'test')).toThrow('not acceptable');
  },
);
