import type { TaintRules } from '../../../ir/analysis/taint.js';
import { literalText } from '../../../ir/builder.js';
import { foldName } from '../../../runtime/bee/values/names.js';
import { bee } from '../../bee.generated.js';
import { CONVERSION_OF } from '../built-ins.js';
import { treeOf } from '../syntax/trees.js';

export const TAINT: TaintRules = {
  sourceOf(place) {
    const name = place.kind === 'Variable' ? place.name : '{...}';
    const key = place.key && (literalText(place.key) ?? '{...}');
    const isSource =
      place.group === 'form' || (place.group === 'sys' && (name === 'form' || (name === 'client' && key !== 'ip')));
    return isSource ? `${place.group}%${name}${key === undefined ? '' : `:${key}`}` : undefined;
  },
  isHarmless(node) {
    if (node.kind !== 'Evaluate') return false;
    const tree = node.syntax === 'expression' ? treeOf(node.parts) : undefined;
    return node.syntax === 'condition' || tree?.kind === 'Unary' || (tree?.kind === 'Binary' && tree.operator !== '.');
  },
  calleeOf: ({ callee, args: [, descriptor] }) =>
    (callee === bee.convert && descriptor?.kind === 'Call' && CONVERSION_OF.get(descriptor.callee)?.direct) || callee,
  functions: {
    argumentKeys: (name) => [`arg%${name}`, `arg%${name}s`],
    resultKey: 'result%function',
    keyOfResult: (name) => `result%${foldName(name)}`,
  },
};
