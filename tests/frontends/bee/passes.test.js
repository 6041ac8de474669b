import { describe, expect, test } from 'vitest';
import { inspect } from '../../../src/commands/render/inspect.ts';
import { Project } from '../../../src/project/project.ts';
import { renderBee, script } from '../../support/bee.js';
import { siteFolder } from '../../support/harness.js';

const codeOf = (files, path = '/index.htm') =>
  inspect(new Project(siteFolder(files), { dialect: 'bee' }), path, 'js').text;

test('a page of constants becomes one write', () => {
  const code = codeOf({ 'index.htm': script('a = 2; b = "(expr){a} * 3"; if ({b} > 5) display "yes";') });
  expect(code).toMatch(/\(page\) \{\n {2}page\.write\('yes'\);\n\}/);
});

test('only the includes and calls that can wait are awaited', () => {
  const code = codeOf({
    'index.htm': script('include "quick.inc"; include "slow.inc"; quick; slow;'),
    'quick.inc': script('function quick { display "{form%q}"; }'),
    'slow.inc': script('function slow { database query="select 1"; } sleep 0;'),
  });
  expect(code.match(/(await )?(include|call)\(page, '?\w+/g)).toEqual([
    'include(page, quick',
    'await include(page, slow',
    "call(page, 'quick",
    "await call(page, 'slow",
  ]);
});

test('a function of the same file is called directly, unless another may take its name', () => {
  const page = script('function f { display "{form%q}"; } include "other.inc"; f;');
  expect(codeOf({ 'index.htm': page, 'other.inc': '' })).toMatch(/^ {2}f\(page\);/m);
  expect(codeOf({ 'index.htm': page, 'other.inc': script('function f { }') })).toContain("call(page, 'f'");
});

describe('a variable stays where other code can reach it', () => {
  test.for([
    ['an include', 'a = 1; include "x.inc"; display "{a}";', '12'],
    ['a computed include', 'a = 1; n = "x"; include "{n}.inc"; display "{a}";', '12'],
    ['global', 'function f { global a; a = 2; } a = 1; f; display "{a}";', '2'],
    ['a bare parent', 'function f { parent; a = 2; } a = 1; f; display "{a}";', '2'],
    ['a conversion', 'function f { global a; a = 2; } a = 1; display "{=|f}{a}";', '2'],
    ['a default', 'function f b="{a}" { display "{arg%b}"; } a = 1; f;', '1'],
    ['a link', 'a = 1; link b = a; b = 2; display "{a}";', '2'],
    ['a link of its class', 'a = 1; link c% = value%; c%a = 2; display "{a}";', '2'],
    ['a computed name', 'a = 1; n = "a"; display "{{n}}";', '1'],
    ['a computed class', 'a = 1; n = "value"; var {n}%a = 2; display "{a}";', '2'],
    ['a macro', 'a = 1; m =! "{a}"; display "{m}";', '1'],
    ['a loop', 'a = 1; foreach ((array)2 as a) { } display "{a}";', '2'],
    ['group', 'keys = 1; g = "(array)x_7=>1"; group g result=value; display "{keys:0}";', '7'],
  ])('%s', async ([, statements, expected]) => {
    const files = { 'index.htm': script(statements), 'x.inc': script('display "{a}"; a = 2;') };
    expect((await renderBee(files)).text).toBe(expected);
  });
});
