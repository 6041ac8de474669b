import { expect, test } from 'vitest';
import { Liveness } from '../../src/ir/analysis/liveness.ts';
import { Project } from '../../src/project/project.ts';
import { siteFolder } from '../support/harness.js';

const set = (name, value = 'x') => `<!--#set var="${name}" value="${value}" -->`;
const echo = (name) => `<!--#echo var="${name}" -->`;
const include = (path) => `<!--#include virtual="${path}" -->`;
const sorted = (keys) => [...keys].toSorted((a, b) => a.localeCompare(b));

test('a fragment takes what its pages may have set, and gives what they read afterwards', () => {
  const program = new Project(
    siteFolder({
      'a.shtml': set('Title') + set('mode') + include('/head.inc') + echo('club') + echo('mode'),
      'b.shtml': include('/head.inc') + set('club') + echo('club'),
      'head.inc': `${include('/settings.inc')}${echo('title')}${echo('never')}<!--#if expr="v('title') == 'y'" -->${set('mode')}<!--#endif -->`,
      'settings.inc': set('club') + set('unread'),
    }),
    { dialect: 'apache' },
  ).program('ssi');
  const liveness = new Liveness(program);
  const [head, settings] = ['/head.inc', '/settings.inc'].map((path) => liveness.signatureOf(program.mainOf(path)));
  expect([head.inputs, head.outputs, head.mustWrite].map(sorted)).toEqual([
    ['mode', 'title'],
    ['club', 'mode'],
    ['club', 'unread'],
  ]);
  expect([settings.inputs, settings.outputs].map(sorted)).toEqual([[], ['club']]);
  expect(sorted(program.summaryOf(program.mainOf('/b.shtml')).mayWrite)).toEqual(['club', 'mode', 'unread']);
});

test('a computed include can reach the files whose names end as it does', () => {
  const files = { 'a.shtml': include('/${QUERY_STRING}.inc'), 'b.shtml': '', 'x.inc': '', 'deep/y.inc': '' };
  const program = new Project(siteFolder(files), { dialect: 'apache' }).program('ssi');
  const [{ callees, isOpen }] = program.callsIn(program.mainOf('/a.shtml'));
  expect([sorted(callees.map(({ module }) => module.source.path)), isOpen]).toEqual([['/deep/y.inc', '/x.inc'], true]);
});
