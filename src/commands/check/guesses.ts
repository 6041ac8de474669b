import type { Call } from '../../ir/nodes.js';
import type { Report } from '../../runtime/core/problem.js';
import { type Survey, nodesOf } from '../../project/survey/survey.js';
import { reportAt } from './finding.js';
import { inferredRule, lostFileTimes } from './problems.js';

const PRINTS_TIME = /<!--#\s*(flastmod\b|echo(?=[^<>]*LAST_MODIFIED))[^<>]*>/i;
const CHECKOUT_SECONDS = 600;

export function findInferredRules({ templates }: Survey): Report[] {
  const uses = new Map<object, { first: Call; count: number }>();
  for (const { module } of templates.values()) {
    for (const node of nodesOf(module)) {
      if (node.kind !== 'Call' || !/inferred|extension/.test(node.callee.basis ?? '')) continue;
      const { first = node, count = 0 } = uses.get(node.callee) ?? {};
      uses.set(node.callee, { first, count: count + 1 });
    }
  }
  return Array.from(uses.values(), ({ first: { span, callee }, count }) =>
    reportAt(span, inferredRule(callee.spellings[0] ?? callee.name, callee.basis ?? '', count)),
  );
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
