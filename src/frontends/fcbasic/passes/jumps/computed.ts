import { Builder } from '../../../../ir/builder.js';
import type { Block, Expr, Stmt } from '../../../../ir/nodes.js';
import { findAll, replaceStatements } from '../../../../ir/walk.js';
import { fcbasic as f } from '../../../fcbasic.generated.js';
import { NEXT, RETRY, goto, guardOf, is, isFlow, labelAt } from '../../flow.js';
import type { Handling, Site } from './handling.js';
import type { Hidden } from './hidden.js';
import { isHandler } from './modes.js';
import { dropUnreachable } from './reachable.js';
import { removeGotos } from './structure.js';

/** Puts a check of the depth ahead of each `Gosub`, which a handler takes for the `Gosub` itself. */
export function withDepthChecks(body: Block, hidden: Hidden): Block {
  return replaceStatements(body, (node) => {
    if (!is(node, 'Gosub')) return undefined;
    const [at, after] = [new Builder(node.span), hidden.fresh('no gosub')];
    const check = at.run(f.checkGosub, nextDepth(at, hidden), at.place());
    return [guardOf(node.span, [check], [goto(at, after)]), node, labelAt(at, after)];
  });
}

/** The form that fits every procedure: the places to return to and to resume at are numbers in locals. */
export function withComputedJumps(body: Block, handling: Handling, alwaysDispatch: boolean): Block {
  const { hidden } = handling;
  const [returns, target, failed] = [
    hidden.local('returns'),
    hidden.local('return to', 0),
    hidden.local('failed at', 0),
  ];
  const comebacks: string[] = [];
  const sites: Site[] = [];
  const shared = { back: hidden.fresh('back'), [NEXT]: hidden.fresh('resume next'), [RETRY]: hidden.fresh('resume') };

  function handle(label: string, site: Site): Block {
    if (sites.at(-1)?.retry !== site.retry) sites.push(site);
    return [site.at.store(failed, sites.length), goto(site.at, label)];
  }

  function lower(node: Stmt): Block | undefined {
    const at = new Builder(node.span);
    const top = (name: string): Expr => at.member(at.local(returns), name);
    const hasReturn = at.binary(at.local(returns), '!==', undefined);
    if (node.kind === 'Return') return [...handling.leave(node), node];
    if (!isFlow(node)) return undefined;
    switch (node.verb) {
      case 'Guard':
        return handling.guard(node, replaceStatements(node.body, lower), handle);
      case 'OnError':
        return handling.choose(node);
      case 'Gosub': {
        const comeback = hidden.fresh('after gosub');
        const depth = nextDepth(at, hidden);
        const entry = at.fields(Object.entries({ to: comebacks.push(comeback), depth, rest: at.local(returns) }));
        return [at.store(returns, entry), goto(at, node.label), labelAt(at, comeback)];
      }
      case 'GosubReturn': {
        const pop = [at.store(target, top('to')), at.store(returns, top('rest')), goto(at, shared.back)];
        return [at.if(hasReturn, pop), ...replaceStatements(node.otherwise, lower)];
      }
      case 'Resume': {
        const label = isHandler(node.label) ? node.label : shared[node.label === NEXT ? NEXT : RETRY];
        return [
          ...handling.whenActive(node, [...handling.endHandler(at), goto(at, label)], []),
          ...replaceStatements(node.otherwise, lower),
        ];
      }
      default:
        return undefined;
    }
  }

  const lowered = replaceStatements(body, lower);
  const { at } = hidden;
  const choose = (label: string, local: string, ways: readonly Block[]): Block => [
    labelAt(at, label),
    ...ways.map((way, index) => at.if(at.binary(at.local(local), '===', index + 1), way)),
    at.return(findAll(body, 'Return')[0]?.value),
  ];
  // What a site does to skip may leave the loop that it stands in, so that code has to stay there.
  const skips = new Map(sites.map(({ retry, skip }) => [retry, { label: hidden.fresh('skip'), skip }]));
  const withSkips = replaceStatements(lowered, (node) => {
    const own = is(node, 'Label') ? skips.get(node.label) : undefined;
    return own && is(node, 'Label') ? [goto(at, node.label), labelAt(at, own.label), ...own.skip, node] : undefined;
  });
  const whole = [
    ...withSkips,
    ...choose(
      shared.back,
      target,
      comebacks.map((label) => [goto(at, label)]),
    ),
    ...choose(
      shared[NEXT],
      failed,
      Array.from(skips.values(), ({ label }) => [goto(at, label)]),
    ),
    ...choose(
      shared[RETRY],
      failed,
      sites.map(({ retry }) => [goto(at, retry)]),
    ),
  ];
  return removeGotos(dropUnreachable(whole), hidden, alwaysDispatch);
}

function nextDepth(at: Builder, hidden: Hidden): Expr {
  const returns = at.local(hidden.local('returns'));
  return at.choice(at.binary(returns, '!==', undefined), at.binary(at.member(returns, 'depth'), '+', 1), 1);
}
