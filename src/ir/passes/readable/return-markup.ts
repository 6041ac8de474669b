import { Builder } from '../../builder.js';
import { effectsOf } from '../../effects.js';
import { codeOf, declaredBy, localsOfParameter, mentionedIn } from '../../locals.js';
import type { Block, Expr, Node, Procedure } from '../../nodes.js';
import { blocksOf, eachNode, mapParts, replaceStatements, someNode } from '../../walk.js';
import { joinParts } from '../fold-expression.js';
import { delayMarkup } from './delay-markup.js';
import type { MarkupOptions } from './join-markup.js';

export interface ReturnOptions extends Pick<MarkupOptions, 'conditions'> {
  /** What to return, if that is more than the markup. It is evaluated where the procedure would have ended. */
  readonly result?: (markup: Expr) => Expr;
}

/**
 * The same procedure, returning as a string what it wrote: in one template literal where that can be, and otherwise from
 * a local that it adds to. Nothing, if it has a result already, or calls code that writes. What it has written is lost if
 * it throws, so it is only for procedures whose errors end the page.
 */
export function returnMarkup(procedure: Procedure, options: ReturnOptions = {}): Procedure | undefined {
  if (someNode(procedure.body, standsInTheWay)) return undefined;
  const at = new Builder(procedure.span);
  const { result = (markup) => markup } = options;
  const body = delayMarkup(procedure.body, options);
  const give = (markup: Expr): Block => [new Builder(markup.span).return(result(markup))];
  const returned = returnedAtOnce(body, at, give) ?? gathered(body, freeName(procedure), at, give);
  return { ...procedure, body: returned, ...(!options.result && { returns: 'string' }) };
}

function standsInTheWay(node: Node): boolean {
  if (node.kind === 'Return') return node.value !== undefined;
  return node.kind === 'Routine' || (node.kind !== 'Write' && effectsOf(node).includes('writes'));
}

function isOutput({ kind }: Node): boolean {
  return kind === 'Write' || kind === 'Return';
}

/** Nothing, unless the last statement is the only write, or an `if` each of whose branches is like that. */
function returnedAtOnce(block: Block, at: Builder, give: (markup: Expr) => Block): Block | undefined {
  const [start, last] = [block.slice(0, -1), block.at(-1)];
  if (someNode(start, isOutput)) return undefined;
  if (!last || !someNode([last], isOutput)) return [...block, ...give(at.literal(''))];
  if (last.kind === 'Write') return [...start, ...withCommentOf(last, give(last.value))];
  if (last.kind !== 'If') return undefined;
  const blocks = blocksOf(last).map((each) => returnedAtOnce(each, at, give));
  if (!blocks.every((each) => each !== undefined)) return undefined;
  let index = 0;
  return [...start, mapParts(last, () => blocks[index++] ?? [])];
}

function gathered(block: Block, name: string, at: Builder, give: (markup: Expr) => Block): Block {
  const soFar = at.local(name);
  const plus = (value: Expr): Expr => joinParts({ kind: 'Concat', parts: [soFar, value], span: value.span });
  const adding = (part: Block): Block =>
    replaceStatements(part, (node) => {
      if (node.kind === 'Return') return give(soFar);
      return node.kind === 'Write'
        ? withCommentOf(node, [new Builder(node.span).store(name, plus(node.value))])
        : undefined;
    });
  const start = block.findIndex((node) => someNode([node], isOutput));
  const [first, last] = [block[start], block.at(-1)];
  const opening = first?.kind === 'Write' ? first : undefined;
  const closing = last?.kind === 'Write' ? last : undefined;
  const middle = block.slice(opening ? start + 1 : start, closing ? -1 : undefined);
  const declaration = {
    ...new Builder((first ?? at).span).declare(name, opening?.value ?? ''),
    isConstant: !someNode(middle, ({ kind }) => kind === 'Write'),
  };
  return [
    ...block.slice(0, start),
    ...(opening ? withCommentOf(opening, [declaration]) : [declaration]),
    ...adding(middle),
    ...(closing ? withCommentOf(closing, give(plus(closing.value))) : last?.kind === 'Return' ? [] : give(soFar)),
  ];
}

function withCommentOf({ comment, isApart }: Node, block: Block): Block {
  return block.map((node) => ({ ...node, comment, isApart }));
}

function freeName(procedure: Procedure): string {
  const taken = new Set([...mentionedIn(codeOf(procedure)), ...procedure.parameters.flatMap(localsOfParameter)]);
  eachNode(procedure.body, (node) => declaredBy(node).forEach((name) => taken.add(name)));
  let name = 'html';
  // The printer leaves out the sign, and gives an author's local the first choice of the name.
  while (taken.has(name)) name = `$${name}`;
  return name;
}
