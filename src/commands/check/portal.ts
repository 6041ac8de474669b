// The Portal Object was a library that came with BEE's hosting, so a copy of a site may use it and not have it.

import type { Survey } from '../../project/survey/survey.js';
import type { Report } from '../../runtime/core/problem.js';
import { reportAt } from './finding.js';
import { portalObject } from './problems.js';

const USE = /(?:<bee:?|(?<![\w%]))(pt%\w+)/gi;
const MAKES_OBJECT = /(?<![\w%])pt%?\s*=\s*new\s|(?<![\w%])pt%function:/;
const FUNCTION = /function\s+(\w+)\s*[{>]/gi;
const ASSIGNMENT = /(?<![\w%])(pt%\w+)(?::[^\s=]*)?\s*=(?!=)|\bvar=["']?(pt%\w+)/g;

export function findPortalObject({ project, templates }: Survey): Report[] {
  const sources = [...templates.values()].flatMap(({ language, module }) =>
    language === 'bee' ? [module.source] : [],
  );
  if (sources.some(({ text }) => MAKES_OBJECT.test(text))) return [];
  const supplied = new Set(
    sources.flatMap(({ text }) => Array.from(text.matchAll(ASSIGNMENT), ([, one, other]) => one ?? other)),
  );
  const commands = project.beeModule?.extensions.commands;
  const isMissing = (name = ''): boolean => name.startsWith('pt%') && !supplied.has(name);
  const functions = new Set(
    sources.flatMap(({ text }) => Array.from(text.matchAll(FUNCTION), ([, name = '']) => name.toLowerCase())),
  );
  const used = sources.flatMap(({ text }) =>
    Array.from(text.matchAll(USE), ([, name = '']) => name.slice('pt%'.length).toLowerCase()),
  );
  // A method that the site has can set any of the object's variables.
  if (used.some((name) => functions.has(name) || commands?.has(name))) return [];
  return sources.flatMap((source) => {
    const uses = Array.from(source.text.matchAll(USE)).filter(([, name]) => isMissing(name));
    const [first] = uses;
    const names = new Set(uses.map(([, name = '']) => name));
    return first ? [reportAt(source.span(first.index, first.index + first[0].length), portalObject([...names]))] : [];
  });
}
