import { hasEffect } from '../effects.js';
import type { Block, Expr, Module, Stmt } from '../nodes.js';
import { mapBodies, mapParts } from '../walk.js';
import { isText, joinParts } from './fold-expression.js';

/** Makes one write of each run of output. */
export function mergeText(module: Module): Module {
  return mapBodies(module, mergeBlock);
}

function mergeBlock(block: Block): Block {
  const merged: Stmt[] = [];
  let parts: Expr[] = [];
  let isConstant = true;

  function flush(): void {
    const span = parts[0]?.span;
    const value = span && joinParts({ kind: 'Concat', parts, span });
    if (value && !(isText(value) && value.value === '')) merged.push({ kind: 'Write', value, span: value.span });
    parts = [];
    isConstant = true;
  }

  for (const node of block) {
    if (node.kind === 'Write') {
      // The earlier text must be on the page before anything else writes, or fails.
      if (!isSilent(node.value)) flush();
      parts.push(node.value);
      isConstant &&= isText(node.value);
    } else {
      // Constant text can wait behind a store, which joins the line breaks between a page's settings.
      if (!(isConstant && node.kind === 'SetVariable' && isSilent(node.value))) flush();
      merged.push(mapParts(node, mergeBlock));
    }
  }
  flush();
  return merged;
}

function isSilent(value: Expr): boolean {
  return !hasEffect([value], 'writes', 'throws');
}
