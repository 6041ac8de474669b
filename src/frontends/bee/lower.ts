import { type Builder, moduleOf } from '../../ir/builder.js';
import type { Block, Stmt } from '../../ir/nodes.js';
import type { Source } from '../../ir/source.js';
import { bee } from '../bee.generated.js';
import type { Frontend, LowerOptions, Lowered } from '../frontend.js';
import type { Command, Range, Statement } from './ast.js';
import { lowerIf, lowerSwitch } from './branches.js';
import { COMMANDS } from './commands.js';
import { Context } from './context.js';
import { lowerCall, lowerFunction } from './functions.js';
import { inventoryOf } from './inventory.js';
import { lowerLoop } from './loops.js';
import { parseFile } from './parse.js';
import { type Survey, surveyOf } from './survey.js';
import { asText } from './typed.js';
import { lowerReference } from './values.js';

export const beeFrontend: Frontend = { lower, origins: (path) => [{ path }], counter: bee.step };

function lower(source: Source, options: LowerOptions): Lowered {
  const statements = parseFile(source.path, source.text);
  const [inventory, survey] = [inventoryOf(options), surveyOf(statements)];
  if (!inventory.paths.has(source.path)) inventory.add(source.path, survey, options.bee);
  const context = new Context(source, options, inventory);
  const isDebugged = options.bee?.debug ?? /debug%(trace|line|file|\{)/.test(source.text);
  /** A function at the top level of a file exists from the start of that file. */
  const hoisted: Stmt[] = [];

  function reach(range: Range): Block {
    return isDebugged
      ? [context.at(range).run(bee.reach, String(source.position(Math.min(range.start, source.text.length)).line))]
      : [];
  }

  function enter(head: Command): Block {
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
    switch (node.kind) {
      case 'Text':
        return [context.at(node).write(source.text.slice(node.start, node.end))];
      case 'Naked': {
        const at = context.at(node);
        return [...reach(node), at.write(asText(at, lowerReference(at, node.inner, context, '${')))];
      }
      case 'Broken':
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
  const body = context.body(start, () => lowerBlock(statements, true));
  const { findings, procedures } = context;
  const [error] = findings.filter(({ severity }) => severity === 'error').sort((a, b) => a.span.start - b.span.start);
  if (error) {
    const at = context.at(error.span);
    return { module: moduleOf(source, [at.run(bee.refuse, error.code, error.message, at.place())]), findings };
  }
  return {
    module: moduleOf(source, [...prologue(start, survey, context), ...hoisted, ...body], procedures),
    findings,
  };
}

function prologue(at: Builder, survey: Survey, { inventory, options, needsMacros }: Context): Block {
  const need = inventory.needOf(survey, options.bee);
  const mentions = (pattern: RegExp): boolean => survey.values.some((value) => pattern.test(value));
  // Another page, an editor or a file may have stored a macro, and `encode` and `decode` name conversions.
  const readsMacros = need === 'store' || mentions(/\bsession%|%(en|de)code\b/);
  const pinsScheme = inventory.savesScheme && mentions(/\bscheme%(?![^\s}:=|]{0,255}&)/);
  return [
    ...(needsMacros || readsMacros ? [at.run(bee.enableMacros)] : []),
    ...(need ? [need === 'store' ? at.run(bee.openStore, pinsScheme || undefined) : at.run(bee.openSession)] : []),
  ];
}
