import { Builder } from '../../../ir/builder.js';
import type { Block, Stmt } from '../../../ir/nodes.js';
import type { Span } from '../../../ir/source.js';
import type { ErrorNumber } from '../../../runtime/fcbasic/program/errors.js';
import { fcbasic as f } from '../../fcbasic.generated.js';
import { type Exit, type For, type Name, type Statement, eachTagged, someTagged } from '../syntax/ast.js';
import { NEXT, OFF, RETRY, flow } from '../flow.js';
import type { Context } from './context.js';
import { duplicateLabel, strayExit, unknownLabel } from '../diagnostics.js';
import { whereIs } from './symbols.js';

type Jump = Extract<Statement, { kind: 'Label' | 'Goto' | 'Gosub' | 'Return' | 'End' | 'OnError' | 'Resume' | 'Exit' }>;

/** Finds a procedure's labels, and how its statements must be guarded. */
export function surveyJumps(body: readonly Statement[], context: Context): void {
  let [traps, resumes] = [false, false];
  eachTagged(body, (node) => {
    if (node.kind === 'Label') {
      const first = context.labels.get(node.name.key);
      if (first) context.fail(node.name.span, duplicateLabel(node.name.text, whereIs(first.span)));
      else context.labels.set(node.name.key, node.name);
    }
    const target =
      node.kind === 'OnError'
        ? node.mode
        : node.kind === 'Goto' || node.kind === 'Gosub' || node.kind === 'Resume'
          ? node.target
          : undefined;
    if (typeof target === 'object')
      context.jumps.set(target.key, [context.jumps.get(target.key)?.[0] ?? target.span.start, target.span.start]);
    traps ||= node.kind === 'OnError';
    resumes ||=
      (node.kind === 'OnError' && typeof node.mode === 'string') ||
      (node.kind === 'Resume' && typeof node.target === 'string');
  });
  context.guarding = !traps ? 'none' : resumes ? 'each' : 'runs';
}

export function lowerJump(node: Jump, context: Context): Block {
  const { span } = node;
  const at = new Builder(span);
  const destination = (target: Name | 'next' | 'retry'): string =>
    target === 'next' ? NEXT : target === 'retry' ? RETRY : labelOf(target, context);
  switch (node.kind) {
    case 'Label':
      return [flow('Label', span, labelOf(node.name, context))];
    case 'Goto':
    case 'Gosub':
      return [flow(node.kind, span, labelOf(node.target, context))];
    case 'Return':
      return [flow('GosubReturn', span, '', context.guard(span, [raise(3, span, context)]))];
    case 'OnError': {
      const isOff = typeof node.mode === 'object' && node.mode.key === '0';
      return [at.run(f.clearError), flow('OnError', span, isOff ? OFF : destination(node.mode))];
    }
    case 'Resume':
      return [flow('Resume', span, destination(node.target), context.guard(span, [raise(20, span, context)]))];
    case 'End':
      return [{ kind: 'Throw', value: at.call(f.end), span }];
    case 'Exit':
      return lowerExit(node, context);
  }
}

/** Whether a jump from outside a loop leads into it. */
export function isJumpedInto({ span, close, body }: For, { jumps }: Context): boolean {
  const isOutside = (offset: number): boolean => offset < span.start || offset > (close?.span.start ?? Infinity);
  return (
    jumps.size > 0 &&
    someTagged(body, (node) => node.kind === 'Label' && Boolean(jumps.get(node.name.key)?.some(isOutside)))
  );
}

export function raise(number: ErrorNumber, span: Span, context: Context): Stmt {
  return { kind: 'Throw', value: context.call(span, f.basicError, number), span };
}

export function leaveProcedure(span: Span, { result }: Context): Stmt {
  const at = new Builder(span);
  return at.return(result && at.local(result.id));
}

function lowerExit({ what, span }: Exit, context: Context): Block {
  const loop = context.loops.findLast(({ kind }) => what === undefined || kind === what);
  if (loop) return [new Builder(span).jump('break', loop.label)];
  if (what && what !== (context.result ? 'Function' : 'Sub')) context.fail(span, strayExit(what));
  return [leaveProcedure(span, context)];
}

function labelOf({ key, text, span }: Name, context: Context): string {
  const label = context.labels.get(key);
  if (!label && !context.program.spoilt.has(key))
    context.fail(
      span,
      unknownLabel(text, context.program.isWorthAdvice ? Array.from(context.labels.values(), (each) => each.text) : []),
    );
  return label?.text ?? text;
}
