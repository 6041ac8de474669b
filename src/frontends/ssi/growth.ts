import { Builder } from '../../ir/builder.js';
import type { Builtin } from '../../ir/builtin.js';
import type { Block, Call, Concat, Expr } from '../../ir/nodes.js';
import { mapOperands, mapParts } from '../../ir/walk.js';
import { apache } from '../apache.generated.js';
import { firstclass } from '../firstclass.generated.js';
import { nginx } from '../nginx.generated.js';
import { ssi } from '../ssi.generated.js';

/** An expression, and the most that its text can be, as a multiple of `limits.stringBytes`. */
interface Sized {
  readonly expr: Expr;
  readonly size: number;
}

/** How large a text may be on its way to a check. Six times the default limit is still a string to the engine. */
const MAX_UNCHECKED = 6;

/** How many bytes each makes of one, at most. */
const GROWTH: ReadonlyMap<Builtin, number> = new Map([
  [apache.escapeLdap, 3],
  [firstclass.escape, 2],
  [firstclass.urlEscape, 3],
  [ssi.escapeForm, 3],
  [ssi.escapeHtml, 6],
  [ssi.escapeUrl, 3],
  [ssi.toBase64, 2],
]);

/** These give text of their own, or only ever feed a write, which has its own limit. */
const SOURCES: ReadonlySet<Builtin> = new Set([
  apache.requestVariable,
  apache.variable,
  firstclass.variable,
  nginx.encode,
  nginx.variable,
  ssi.echo,
]);

/** Puts a check of `limits.stringBytes` on each text that is kept and may have grown, and within long computations. */
export function boundGrowth(body: Block, stringBytes: number): Block {
  const check: Builtin = {
    ...ssi.bounded,
    fold: (text: string) => (text.length > stringBytes ? undefined : text),
  };

  function checked(sized: Sized): Sized {
    if (sized.size <= 1) return sized;
    const at = new Builder(sized.expr.span);
    return { expr: at.call(check, sized.expr, at.place()), size: 1 };
  }

  function measure(node: Expr): Sized {
    switch (node.kind) {
      case 'Literal':
        return { expr: node, size: typeof node.value === 'string' ? node.value.length / stringBytes : 0 };
      case 'Local':
      case 'GetVariable':
        return { expr: node, size: 1 };
      case 'Concat':
        return join(node, node.parts.map(measure));
      case 'Call':
        return measureCall(node);
      case 'Assign':
        return { expr: { ...node, value: kept(node.value) }, size: 1 };
      default: {
        let size = 0;
        const expr = mapOperands(node, (operand) => {
          const sized = measure(operand);
          size = Math.max(size, sized.size);
          return sized.expr;
        });
        return { expr, size: node.kind === 'Choice' || (node.kind === 'Binary' && node.operator === '??') ? size : 0 };
      }
    }
  }

  function join(node: Concat, parts: readonly Sized[]): Sized {
    const size = sizeOf(parts);
    if (size <= MAX_UNCHECKED) return { expr: { ...node, parts: parts.map(({ expr }) => expr) }, size };
    if (parts.length <= 2) return join(node, parts.map(checked));
    const halves = [parts.slice(0, parts.length >> 1), parts.slice(parts.length >> 1)];
    return join(
      node,
      halves.map((half) => checked(join(node, half))),
    );
  }

  function measureCall(node: Call): Sized {
    const { callee } = node;
    // Captures, settings and variables outlive the call, and can feed it the next time.
    const keepsArguments = callee.returns === 'unknown' || callee.effects.some((each) => /^(sets|acts)$/.test(each));
    const growth = GROWTH.get(callee) ?? 1;
    let args = node.args.map(measure);
    if (keepsArguments || growth * sizeOf(args) > MAX_UNCHECKED)
      args = args.map((arg) => (arg.expr.kind === 'Literal' || arg.expr.kind === 'Position' ? arg : checked(arg)));
    const input = callee === firstclass.plus ? sizeOf(args) : args.reduce((most, { size }) => Math.max(most, size), 0);
    const size = callee.returns === 'string' && !SOURCES.has(callee) ? growth * input : 1;
    return { expr: { ...node, args: args.map(({ expr }) => expr) }, size: callee.returns === 'number' ? 0 : size };
  }

  const kept = (value: Expr): Expr => checked(measure(value)).expr;
  const passing = (value: Expr): Expr => measure(value).expr;
  const bound = (block: Block): Block =>
    block.map((node) => mapParts(node, bound, node.kind === 'SetVariable' ? kept : passing));
  return bound(body);
}

function sizeOf(parts: readonly Sized[]): number {
  return parts.reduce((sum, { size }) => sum + size, 0);
}
