import { Builder, moduleOf } from '../../../ir/builder.js';
import type { Finding } from '../../../ir/finding.js';
import type { Block, Module, Stmt } from '../../../ir/nodes.js';
import type { Source } from '../../../ir/source.js';
import { standardPasses } from '../../../ir/passes/index.js';
import { bee } from '../../bee.generated.js';
import type { Frontend, LowerOptions, Lowered } from '../../frontend.js';
import { Refusal } from '../../refusal.js';
import type { Command, Range, Statement } from '../syntax/ast.js';
import { lowerIf, lowerSwitch } from './branches.js';
import { COMMANDS } from './commands.js';
import { Context } from './context.js';
import { doubtsIn, markTrailBytes, withoutMarks } from '../syntax/double-bytes.js';
import { type Facts, factsOf } from '../facts.js';
import { lowerCall, lowerFunction } from './functions.js';
import { checkCodeDepth, withinStack } from '../syntax/gauge.js';
import { inventoryOf } from '../inventory.js';
import { lowerLoop } from './loops.js';
import { parseFile } from '../syntax/parse.js';
import { notePastedInAttribute, notePastedInBroken } from '../syntax/pasted.js';
import { type Survey, surveyOf } from '../survey.js';
import { asText } from './typed.js';
import { lowerReference } from './values.js';

const CONDITIONED = ['if', 'elseif', 'show', 'hide', 'while', 'for'];

export const beeFrontend: Frontend = {
  lower,
  origins: (path) => [{ path }],
  passes: (goal) => standardPasses(goal, bee.step),
};

function lower(source: Source, options: LowerOptions): Lowered {
  const text = markTrailBytes(source.path, source.text, options.site);
  try {
    const { module, findings } = lowerFile(source, parseFile(source.path, text, options.limits), options);
    checkCodeDepth(module);
    return {
      module: text === source.text ? module : withoutMarks(module),
      findings: [...doubtsIn(source, options.site), ...findings],
    };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const finding = error.findingIn(source);
    return { module: refusing(finding), findings: [finding] };
  }
}

function lowerFile(source: Source, statements: readonly Statement[], options: LowerOptions): Lowered {
  const survey = surveyOf(statements);
  const facts = factsOf(source.path, survey);
  const context = new Context(source, options, inventoryOf(options, { path: source.path, text: source.text, facts }));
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
        return [...reach(node), at.write(asText(at, lowerReference(at, node.inner, context, '${')))];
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
  const { findings, procedures } = context;
  const [error] = findings.filter(({ severity }) => severity === 'error').sort((a, b) => a.span.start - b.span.start);
  if (error) return { module: refusing(error), findings };
  const main = [...prologue(start, survey, facts, context), ...hoisted, ...body];
  return { module: moduleOf(source, main, [...procedures.values()]), findings };
}

function refusing({ code, message, hint, span }: Finding): Module {
  const at = new Builder(span);
  return moduleOf(span.source, [at.run(bee.refuse, code, message, at.place(), code === 'limit' ? hint : undefined)]);
}

function prologue(at: Builder, survey: Survey, facts: Facts, { inventory, needsMacros, stores }: Context): Block {
  const need = inventory.needOf(facts);
  const mentions = (pattern: RegExp): boolean => survey.values.some((value) => pattern.test(value));
  // Another page, an editor or a file may have stored a macro, and `encode` and `decode` name conversions.
  const readsMacros = need === 'store' || mentions(/\bsession%|%(en|de)code\b/);
  // A stored bar names a conversion only once it stands in braces, which another file may supply.
  const namesConversions =
    stores.bar &&
    (stores.brace ||
      inventory.has('literalBrace') ||
      inventory.absolutes.size > 0 ||
      inventory.has('computedReference'));
  const enable =
    needsMacros || readsMacros || namesConversions ? bee.enableMacros : stores.brace && bee.enableExpansion;
  const pinsScheme = inventory.has('savesScheme') && mentions(/\bscheme%(?![^\s}:=|]{0,255}&)/);
  const dropsLastSelect = (inventory.commands.has('database') && !inventory.has('lastSelect')) || undefined;
  return [
    ...(enable ? [at.run(enable)] : []),
    ...(need
      ? [
          need === 'store'
            ? at.run(bee.openStore, pinsScheme || undefined, dropsLastSelect)
            : at.run(bee.openSession, dropsLastSelect),
        ]
      : []),
  ];
}
