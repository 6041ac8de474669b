import { apache } from '../../apache.generated.js';
import { hasEffect } from '../../../ir/effects.js';
import type { Block, Include, Module, Stmt } from '../../../ir/nodes.js';
import { foldExpression } from '../../../ir/passes/fold-expression.js';
import { Facts, unknownKnowledge } from '../../../ir/passes/knowledge.js';
import { mergeText } from '../../../ir/passes/merge-text.js';
import { mapBodies, mapParts } from '../../../ir/walk.js';

/** Shortens the handling of faults, which the author never wrote: for values that cannot fail, and for linked includes. */
export function tidy(module: Module): Module {
  return mergeText(mapBodies(module, tidyBlock));
}

function tidyBlock(block: Block): Block {
  return block.flatMap((node): Stmt | Block => {
    if (node.kind === 'Include' && onlyPrintsError(node))
      return { ...node, rule: { ...node.rule, enter: apache.includeOrError }, onFailure: [] };
    if (node.kind !== 'Try' || !node.body.every(isSimple)) return mapParts(node, tidyBlock);
    const folded = node.body.map((statement) =>
      mapParts(statement, tidyBlock, (value) => foldExpression(value, new Facts(unknownKnowledge()))),
    );
    return hasEffect(folded, 'throws') ? node : folded;
  });
}

function isSimple({ kind }: Stmt): boolean {
  return kind === 'Do' || kind === 'Write' || kind === 'SetVariable';
}

function onlyPrintsError({ rule, link, onFailure: [first, ...rest] }: Include): boolean {
  const written = first?.kind === 'Write' && first.value.kind === 'Call' ? first.value.callee : undefined;
  return link !== undefined && rule.enter === apache.include && written === apache.errorText && rest.length === 0;
}
