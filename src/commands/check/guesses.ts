import type { Call } from '../../ir/nodes.js';
import type { Report } from '../../runtime/core/problem.js';
import { type Survey, nodesOf } from '../../project/survey/survey.js';
import { reportAt } from './finding.js';
import { inferredRule, lostFileTimes } from './problems.js';

const PRINTS_TIME = /<!--#\s*(flastmod\b|echo(?=[^<>]*LAST_MODIFIED))[^<>]*>/i;
const CHECKOUT_SECONDS = 600;

export function findInferredRules({ templates }: Survey): Report[] {
  const uses = new Map<string, { first: Call; count: number }>();
  for (const { module } of templates.values()) {
    for (const node of nodesOf(module)) {
      if (node.kind !== 'Call' || !/inferred|extension/.test(node.callee.basis ?? '')) continue;
      const { first = node, count = 0 } = uses.get(nameOf(node)) ?? {};
      uses.set(nameOf(node), { first, count: count + 1 });
    }
  }
  return Array.from(uses, ([name, { first, count }]) =>
    reportAt(first.span, inferredRule(name, first.callee.basis ?? '', count)),
  );
}

/** As the author would write it. A conversion that is passed on, and not called, is a function of ours with a longer name. */
function nameOf({ callee: { spellings, signatures, name } }: Call): string {
  return spellings[0] ?? signatures?.[0]?.match(/^[\w.$]+/)?.[0] ?? name.replace(/Conversion$/, '').toLowerCase();
}

export function findLostFileTimes({ project, files, templates }: Survey): Report[] {
  const times = files
    .filter(({ kind, modified }) => kind === 'template' && modified > 0)
    .map(({ modified }) => modified);
  const [first = 0] = times;
  if (project.config.fileTimes || times.length < 10 || times.some((time) => Math.abs(time - first) > CHECKOUT_SECONDS))
    return [];
  for (const { module } of templates.values()) {
    const found = PRINTS_TIME.exec(module.source.text);
    if (found) return [reportAt(module.source.span(found.index, found.index + found[0].length), lostFileTimes())];
  }
  return [];
}
