import { Builder, moduleOf } from '../../../ir/builder.js';
import type { Finding } from '../../../ir/finding.js';
import type { Block, Module, Stmt } from '../../../ir/nodes.js';
import type { Source } from '../../../ir/source.js';
import { bee } from '../../bee.generated.js';
import type { LowerOptions, Lowered } from '../../frontend.js';
import { Refusal } from '../../refusal.js';
import type { Command, Range, Statement } from '../syntax/ast.js';
import { doubtsIn, markTrailBytes } from '../syntax/double-bytes.js';
import { checkCodeDepth, withinStack } from '../syntax/gauge.js';
import { parseFile } from '../syntax/parse.js';
import { notePastedInAttribute, notePastedInBroken } from '../syntax/pasted.js';
import { lowerIf, lowerSwitch } from './branches.js';
import { COMMANDS } from './commands.js';
import { Context, type Overrides } from './context.js';
import { lowerCall, lowerFunction } from './functions.js';
import { lowerLoop } from './loops.js';
import { lowerReference } from './values.js';

export interface LoweredFile extends Lowered {
  /** The prefixes of the addresses for which it answers. */
  readonly virtualPaths: readonly string[];
  /** If it has a syntax error, and so `module` only fails: all that could be read of it. */
  readonly salvaged?: Module;
}

const CONDITIONED = ['if', 'elseif', 'show', 'hide', 'while', 'for'];

/** One file on its own. What depends on the rest of its site is left to the passes. */
export function lowerFile(source: Source, options: LowerOptions, overrides: Overrides): LoweredFile {
  const text = markTrailBytes(source.path, source.text, options.site);
  const context = new Context(source, options, overrides);
  try {
    const module = lowerStatements(parseFile(source.path, text, options.limits), context);
    checkCodeDepth(module);
    const findings = [...doubtsIn(source, options.site), ...context.findings];
    const [error] = findings.filter(({ severity }) => severity === 'error').sort((a, b) => a.span.start - b.span.start);
    return {
      module,
      findings,
      virtualPaths: context.virtualPaths,
      ...(error && { module: refusing(error), salvaged: module }),
    };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const finding = error.findingIn(source);
    return { module: refusing(finding), findings: [finding], virtualPaths: [] };
  }
}

function lowerStatements(statements: readonly Statement[], context: Context): Module {
  const { source, options } = context;
  const isDebugged = options.bee?.debug ?? /debug%(trace|line|file|\{)/.test(source.text);
  /** A function at the top level of a file exists from the start of that file. */
  const hoisted: Stmt[] = [];

  function reach(range: Range): Block {
    return isDebugged
      ? [context.at(range).run(bee.reach, String(source.position(Math.min(range.start, source.text.length)).line))]
      : [];
  }

  function enter(head: Command): Block {
    for (const attribute of head.attributes) notePastedInAttribute(attribute, CONDITIONED.includes(head.name), context);
    const unnamed = head.attributes.filter(({ name }) => name === '');
    if (unnamed[0] && unnamed.length > 1) {
      context.fail(
        unnamed[0],
        `"${head.name}" has a second value with no name after this one, as when a ";" or a quote is missing`,
      );
    }
    return reach(head);
  }

  function lowerBlock(block: readonly Statement[], isTop = false): Block {
    return block.flatMap((node) => lowerStatement(node, isTop));
  }

  function lowerStatement(node: Statement, isTop: boolean): Block {
    const head = 'head' in node ? node.head : node.kind === 'If' ? node.parts[0]?.head : undefined;
    if (head) context.budget.countBody(context.at(head).span);
    switch (node.kind) {
      case 'Text':
        return [context.at(node).write(source.text.slice(node.start, node.end))];
      case 'Naked': {
        const at = context.at(node);
        return [...reach(node), at.write(lowerReference(at, node.inner, context, true))];
      }
      case 'Broken':
        notePastedInBroken(node, context);
        return context.fail({ start: node.at, end: Math.max(node.at, node.end) }, node.reason);
      case 'Sequence':
        return lowerBlock(node.body, isTop && !node.isBlock);
      case 'Command': {
        const isMethod = node.object !== null || node.attributes.some(({ name }) => name === 'this');
        return [...enter(node), ...((!isMethod && COMMANDS.get(node.name)) || lowerCall)(node, context)];
      }
      case 'If':
        return [...(node.parts.map(({ head }) => enter(head))[0] ?? []), ...lowerIf(node, lowerBlock, context)];
      case 'Switch':
        return [...enter(node.head), ...lowerSwitch(node, lowerBlock, context)];
      case 'Body': {
        const start = enter(node.head);
        if (node.head.name !== 'function') return [...start, ...lowerLoop(node, lowerBlock, context)];
        const definition = lowerFunction(node, () => lowerBlock(node.body), context);
        if (isTop) hoisted.push(...definition);
        return isTop ? [] : definition;
      }
    }
  }

  const start = context.at({ start: 0, end: 0 });
  const body = withinStack(
    () => context.body(start, () => lowerBlock(statements, true)),
    () => context.offset,
  );
  return moduleOf(source, [...hoisted, ...body], [...context.procedures.values()]);
}

function refusing({ code, message, hint, span }: Finding): Module {
  const at = new Builder(span);
  return moduleOf(span.source, [at.run(bee.refuse, code, message, at.place(), code === 'limit' ? hint : undefined)]);
}
