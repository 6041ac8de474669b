import { Builder } from '../../../ir/builder.js';
import type { Block, Stmt } from '../../../ir/nodes.js';
import { fcbasic as f } from '../../fcbasic.generated.js';
import { type Print, type Reference, type Statement, someTagged } from '../syntax/ast.js';
import { lowerIf, lowerSelect } from './branches.js';
import type { Context } from './context.js';
import { convert, join } from './convert.js';
import { checkArray, declareLocal, defineConstant, defineVariable, lowerReDim } from './declarations.js';
import { defineRecord } from './declared-types.js';
import { assignedConstant, localOption, notAssignable, notCallable } from '../diagnostics.js';
import { lowerExpression } from './expression.js';
import { lowerFor } from './for-loop.js';
import { lowerFormStatement } from './forms.js';
import { lowerJump } from './jumps.js';
import { lowerLoop } from './loops.js';
import { lowerReference } from './references.js';
import type { Value } from './types.js';

/** What a guard cannot have inside it. */
const UNGUARDABLE = ['Label', 'Gosub', 'Return', 'OnError', 'Resume'];
/** Arguments take room on the stack, so more zones than this go in a list. */
const MAX_ZONE_ARGUMENTS = 100;

export function lowerBlock(statements: readonly Statement[], context: Context): Block {
  context.blocks++;
  const block =
    context.guarding === 'runs'
      ? lowerInRuns(statements, context)
      : statements.flatMap((statement) => lowerStatement(statement, context));
  context.blocks--;
  return block;
}

function lowerInRuns(statements: readonly Statement[], context: Context): Block {
  const blocks: Block[] = [];
  let run: Stmt[] = [];
  const endRun = (): void => {
    if (run[0]) blocks.push(context.guard(run[0].span, run));
    run = [];
  };
  for (const statement of statements) {
    if (someTagged(statement, ({ kind }) => UNGUARDABLE.includes(kind))) {
      endRun();
      blocks.push(lowerStatement(statement, context));
    } else {
      context.guarding = 'none';
      for (const lowered of lowerStatement(statement, context)) run.push(lowered);
      context.guarding = 'runs';
    }
  }
  endRun();
  return blocks.flat();
}

function lowerStatement(node: Statement, context: Context): Block {
  const at = new Builder(node.span);
  const guard = (body: Block): Block => context.guard(node.span, body);
  switch (node.kind) {
    case 'If':
      return lowerIf(node, context);
    case 'Select':
      return lowerSelect(node, context);
    case 'For':
      return lowerFor(node, context);
    case 'Do':
    case 'While':
      return lowerLoop(node, context);
    case 'Dim':
      return guard(node.variables.flatMap((each) => declareLocal(each.name, defineVariable(each, context), context)));
    case 'Const':
      return guard(node.constants.flatMap((each) => declareLocal(each.name, defineConstant(each, context), context)));
    case 'Type': {
      const type = defineRecord(node, context);
      context.types.declare(node.name, () => type);
      return [];
    }
    case 'Option':
      context.fail(node.span, localOption());
      return [];
    case 'ReDim':
      return guard(lowerReDim(node, context));
    case 'Erase':
      return guard(
        node.targets.map((target) =>
          at.run(f.erase, checkArray(lowerReference(target, context), spelt(target), context).expr),
        ),
      );
    case 'Print':
      return guard(lowerPrint(node, context));
    case 'Assign':
      return guard([
        assign(lowerReference(node.target, context), node.target, lowerExpression(node.value, context), context),
      ]);
    case 'Call':
      return guard(lowerFormStatement(node.target, context) ?? lowerCall(node.target, context));
    default:
      return lowerJump(node, context);
  }
}

function assign(target: Value, written: Reference, value: Value, context: Context): Stmt {
  const { text, span } = spelt(written);
  const problem = target.isConstant
    ? assignedConstant(text)
    : notAssignable(text, 'a variable, an element or a member');
  const { store, type, storedAs = type, holder } = target.store ? target : context.fail(span, problem);
  context.program.truth.stored(holder, value);
  const stored = convert(value, storedAs, context);
  return new Builder(span).do(store?.(stored) ?? stored);
}

function lowerCall(target: Reference, context: Context): Block {
  const { expr, isResult } = lowerReference(target, context, 'statement');
  if (!isResult) context.fail(target.span, notCallable(spelt(target).text));
  return [new Builder(target.span).do(expr)];
}

/** All the items are evaluated before any is written, so a `Print` that fails writes nothing. */
function lowerPrint({ stream, items, span }: Print, context: Context): Block {
  const at = new Builder(span);
  const zones: Value[][] = [[]];
  for (const item of items) {
    if (item === ',') zones.push([]);
    else if (item !== ';') zones.at(-1)?.push(lowerExpression(item, context));
  }
  const texts = items.length === 0 ? [] : zones.map((values) => join(at, values, context));
  const endsLine = typeof items.at(-1) !== 'string';
  const printing = at.do(
    texts.length > MAX_ZONE_ARGUMENTS
      ? context.call(span, f.printList, stream, at.list(texts), endsLine ? '\n' : '')
      : stream === 'Print'
        ? context.call(span, endsLine ? f.printLineAt : f.printAt, ...texts)
        : at.call(endsLine ? f.logLine : f.log, stream, ...texts),
  );
  return [stream === 'Debug' ? at.if(at.call(f.isDebugging), [printing]) : printing];
}

function spelt({ parts, span }: Reference): { text: string; span: Reference['span'] } {
  return { text: parts.map(({ name }) => name.text).join('.'), span };
}
