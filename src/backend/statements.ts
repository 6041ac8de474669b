import type { Target } from '../ir/includes.js';
import type { Block, Include, Stmt } from '../ir/nodes.js';
import { placeOf } from '../ir/source.js';
import { plainNameOf } from '../ir/walk-dynamic.js';
import { type Code, joined } from './code.js';
import { emitCall, emitExpr, emitOutput } from './expressions.js';
import { quoted } from './literals.js';
import type { Scope } from './scope.js';

/** A block in braces, whose closing brace stands at `indent`. */
export function emitBlock(block: Block, scope: Scope, indent: string): Code {
  if (block.length === 0) return '{}';
  return ['{\n', emitLines(block, scope, `${indent}  `), indent, '}'];
}

/** Statements, each on a line of its own. */
export function emitLines(block: Block, scope: Scope, indent: string): Code {
  return block.map((node) => {
    scope.indent = indent;
    return [indent, node.span, emitStatement(node, scope, indent), '\n'];
  });
}

function emitStatement(node: Stmt, scope: Scope, indent: string): Code {
  const block = (body: Block): Code => emitBlock(body, scope, indent);
  switch (node.kind) {
    case 'Write':
      return ['page.write(', emitOutput(node.value, scope), ');'];
    case 'Do':
      return [emitExpr(node.value, scope), ';'];
    case 'Declare': {
      const isUnset = node.value.kind === 'Literal' && node.value.value === undefined;
      return [
        `${node.isConstant ? 'const' : 'let'} ${scope.local(node.name)}`,
        isUnset ? '' : [' = ', emitExpr(node.value, scope)],
        ';',
      ];
    }
    case 'SetVariable':
      return [`page.set(${quoted(plainNameOf(node))}, `, emitOutput(node.value, scope), ');'];
    case 'If': {
      const branches = node.branches.map(({ test, body }) => ['if (', emitExpr(test, scope), ') ', block(body)]);
      return joined(node.otherwise.length > 0 ? [...branches, block(node.otherwise)] : branches, ' else ');
    }
    case 'Loop': {
      const test = emitExpr(node.test, scope);
      const label = node.label ? `${scope.label(node.label)}: ` : '';
      if (node.testsLast) return [label, 'do ', block(node.body), ' while (', test, ');'];
      const [init, step] = [node.init && emitExpr(node.init, scope), node.step && emitExpr(node.step, scope)];
      const head = init || step ? ['for (', init ?? '', '; ', test, '; ', step ?? '', ') '] : ['while (', test, ') '];
      return [label, head, block(node.body)];
    }
    case 'Switch': {
      const subject = emitExpr(node.subject, scope);
      const cases = node.cases.map(({ value, body }) => [
        `${indent}  case ${quoted(value)}:\n`,
        emitLines(body, scope, `${indent}    `),
      ]);
      return ['switch (', subject, ') {\n', cases, indent, '}'];
    }
    case 'Routine':
      return [`${scope.canWait ? 'async ' : ''}function ${scope.routine(node.name)}() `, block(node.body)];
    case 'Throw':
      return ['throw ', emitExpr(node.value, scope), ';'];
    case 'Labelled':
      return [`${scope.label(node.label)}: `, block(node.body)];
    case 'Jump':
      return node.label ? `${node.how} ${scope.label(node.label)};` : `${node.how};`;
    case 'Return':
      return node.value ? ['return ', emitExpr(node.value, scope), ';'] : 'return;';
    case 'Try':
      return [
        'try ',
        block(node.body),
        ` catch (${scope.local(node.error)}) `,
        block(node.handler),
        node.cleanup ? [' finally ', block(node.cleanup)] : '',
      ];
    case 'Include': {
      const call = emitInclude(node, scope);
      return node.onFailure.length > 0 ? ['if (!', call, ') ', block(node.onFailure)] : [call, ';'];
    }
    default:
      throw new Error(`${node.kind} has not been lowered.`);
  }
}

function emitInclude({ rule, link, path, args, span }: Include, scope: Scope): Code {
  const place = quoted(placeOf(span));
  if (!link || !rule.enter)
    return emitCall(rule.lookUp, [emitExpr(path, scope), place, ...args.map((arg) => emitExpr(arg, scope))], scope);
  return emitCall(
    rule.enter,
    [scope.template(link.target.path), emitTarget(link.target), ...(link.canFail ? [place] : [])],
    scope,
  );
}

function emitTarget(target: Target): string {
  const fields = Object.entries<string | boolean>({ ...target }).map(
    ([key, value]) => `${key}: ${typeof value === 'string' ? quoted(value) : value}`,
  );
  return `{ ${fields.join(', ')} }`;
}
