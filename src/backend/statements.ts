import type { Target } from '../ir/includes.js';
import type { Block, Destructure, ForOf, Include, Loop, Stmt, Switch, Try } from '../ir/nodes.js';
import { placeOf } from '../ir/source.js';
import { plainNameOf } from '../ir/walk-dynamic.js';
import { emitPattern, emitPositional } from './bindings.js';
import { type Code, joined } from './code.js';
import { emitComment } from './comments.js';
import { emitCall, emitConstant, emitEffect, emitExpr, emitOutput } from './expressions.js';
import { quoted } from './literals.js';
import type { Scope } from './scope.js';
import { DEFAULT } from './symbols.js';
import { emitAnnotation } from './types.js';

/** A block in braces, whose closing brace stands at `indent`. */
export function emitBlock(block: Block, scope: Scope, indent: string): Code {
  // A linter takes an empty block for a slip, unless it has a comment.
  if (block.length === 0) return scope.style.isTyped ? `{\n${indent}  // Nothing to do.\n${indent}}` : '{}';
  return ['{\n', emitLines(block, scope, `${indent}  `), indent, '}'];
}

/** Statements, each on a line of its own. */
function emitLines(block: Block, scope: Scope, indent: string): Code {
  return block.map((node, index) => {
    scope.indent = indent;
    const above = `${node.isApart && index > 0 ? '\n' : ''}${emitComment(node.comment, indent)}`;
    return [above + indent, node.span, emitStatement(node, scope, indent), '\n'];
  });
}

export function emitStatement(node: Stmt, scope: Scope, indent: string): Code {
  const block = (body: Block): Code => emitBlock(body, scope, indent);
  switch (node.kind) {
    case 'Write':
      return ['page.write(', emitOutput(node.value, scope), ');'];
    case 'Do':
      return [emitEffect(node.value, scope), ';'];
    case 'Declare': {
      const isUnset = node.value.kind === 'Literal' && node.value.value === undefined;
      return [
        `${node.isConstant ? 'const' : 'let'} ${scope.local(node.name)}${emitAnnotation(node.type, scope)}`,
        isUnset && !node.isConstant ? '' : [' = ', emitExpr(node.value, scope)],
        ';',
      ];
    }
    case 'SetVariable':
      return [`${scope.context}.set(${quoted(plainNameOf(node))}, `, emitOutput(node.value, scope), ');'];
    case 'If': {
      const branches = node.branches.map(({ test, body }) => ['if (', emitExpr(test, scope), ') ', block(body)]);
      return joined(node.otherwise.length > 0 ? [...branches, block(node.otherwise)] : branches, ' else ');
    }
    case 'Destructure':
      return emitDestructure(node, scope);
    case 'Loop':
    case 'ForOf': {
      const label = node.label ? `${scope.label(node.label)}: ` : '';
      if (node.kind === 'ForOf') return [label, emitForOf(node, scope), block(node.body)];
      if (node.testsLast) return [label, 'do ', block(node.body), ' while (', emitExpr(node.test, scope), ');'];
      return [label, emitLoopHead(node, scope), block(node.body)];
    }
    case 'Switch':
      return emitSwitch(node, scope, indent);
    case 'Routine': {
      const waits = scope.canWait && !node.isSync;
      const result = emitAnnotation(node.returns, scope, waits);
      return [`${waits ? 'async ' : ''}function ${scope.routine(node.name)}()${result} `, block(node.body)];
    }
    case 'Throw':
      return ['throw ', emitExpr(node.value, scope), ';'];
    case 'Labelled':
      return [`${scope.label(node.label)}: `, block(node.body)];
    case 'Jump':
      return node.label ? `${node.how} ${scope.label(node.label)};` : `${node.how};`;
    case 'Return':
      return node.value ? ['return ', emitExpr(node.value, scope), ';'] : 'return;';
    case 'Try': {
      const binding = scope.mentions(node.error) ? `(${scope.local(node.error)}) ` : '';
      return [
        'try ',
        block(node.body),
        node.cleanup && onlyRethrows(node) ? '' : [` catch ${binding}`, block(node.handler)],
        node.cleanup ? [' finally ', block(node.cleanup)] : '',
      ];
    }
    case 'Include': {
      const call = emitInclude(node, scope);
      return node.onFailure.length > 0 ? ['if (!', call, ') ', block(node.onFailure)] : [call, ';'];
    }
    default:
      throw new Error(`${node.kind} has not been lowered.`);
  }
}

function emitDestructure({ how, fields, value }: Destructure, scope: Scope): Code {
  const pattern = emitPattern(fields, scope);
  if (!pattern) return [emitEffect(value, scope), ';'];
  const store = [pattern, ' = ', emitExpr(value, scope)];
  return how === 'assign' ? ['(', store, ');'] : [`${how} `, store, ';'];
}

function emitLoopHead({ init, ownsCounter, test, step }: Loop, scope: Scope): Code {
  if (!init && !step) return ['while (', emitExpr(test, scope), ') '];
  const start = init ? [ownsCounter ? 'let ' : '', emitExpr(init, scope)] : '';
  return ['for (', start, '; ', emitExpr(test, scope), '; ', step ? emitEffect(step, scope) : '', ') '];
}

function emitForOf({ item, isChanged, items, waits }: ForOf, scope: Scope): Code {
  const part = (name: string): string => (scope.mentions(name) ? scope.local(name) : '');
  const target = typeof item === 'string' ? emitPositional(item, scope) : `[${item.map(part).join(', ')}]`;
  return [`for ${waits ? 'await ' : ''}(${isChanged ? 'let' : 'const'} ${target} of `, emitExpr(items, scope), ') '];
}

function emitSwitch({ subject, cases, otherwise }: Switch, scope: Scope, indent: string): Code {
  const inner = `${indent}  `;
  const emitCase = (head: string, body: Block): Code =>
    body.some(({ kind }) => kind === 'Declare' || kind === 'Destructure')
      ? [`${inner}${head}: `, emitBlock(body, scope, inner), '\n']
      : [`${inner}${head}:\n`, emitLines(body, scope, `${inner}  `)];
  return [
    ['switch (', emitExpr(subject, scope), ') {\n'],
    cases.map(({ value, body }) => emitCase(`case ${emitConstant(value, scope)}`, body)),
    otherwise ? emitCase('default', otherwise) : '',
    `${indent}}`,
  ];
}

function onlyRethrows({ error, handler: [first] }: Try): boolean {
  return first?.kind === 'Throw' && first.value.kind === 'Local' && first.value.name === error;
}

function emitInclude({ rule, link, path, args, span }: Include, scope: Scope): Code {
  const place = quoted(placeOf(span));
  if (!link || !rule.enter)
    return emitCall(rule.lookUp, [emitExpr(path, scope), place, ...args.map((arg) => emitExpr(arg, scope))], scope);
  return emitCall(
    rule.enter,
    [scope.value(DEFAULT, link.target.path), emitTarget(link.target), ...(link.canFail ? [place] : [])],
    scope,
  );
}

function emitTarget(target: Target): string {
  const fields = Object.entries<string | boolean>({ ...target }).map(
    ([key, value]) => `${key}: ${typeof value === 'string' ? quoted(value) : value}`,
  );
  return `{ ${fields.join(', ')} }`;
}
