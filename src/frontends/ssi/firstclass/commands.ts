import { type Builder, literalText } from '../../../ir/builder.js';
import type { Block, Expr, Stmt } from '../../../ir/nodes.js';
import { findFile, findVirtual, resolveFile, resolveVirtual } from '../../../runtime/firstclass/resolve.js';
import { environment } from '../../../runtime/firstclass/variables.js';
import { Fault } from '../../../runtime/core/problem.js';
import { programNotRun } from '../../../runtime/ssi/problems.js';
import { firstclass } from '../../firstclass.generated.js';
import { byName } from '../by-name.js';
import { ssi } from '../../ssi.generated.js';
import type { Directive } from '../ast.js';
import type { Context } from '../context.js';
import { unknownAttribute, unknownDirective, wrongAttributes } from '../diagnostics.js';
import { Expressions } from './expression.js';

const ATTRIBUTES: ReadonlyMap<string, readonly string[]> = new Map([
  ['config', ['errmsg', 'escapechars', 'sizefmt', 'timefmt']],
  ['flastmod', ['file', 'virtual']],
  ['fsize', ['file', 'virtual']],
  ['include', ['file', 'virtual']],
  ['printenv', []],
  ['rem', []],
  ['set', ['var', 'value', 'expr']],
]);
const OTHER_NAMES = ['echo', 'exec', 'if', 'elif', 'else', 'endif'];

/** Any command but the conditional ones. Throws a `Fault` for a bad one. */
export function lowerCommand(command: Directive, context: Context): Block {
  const at = context.at(command);
  const expressions = new Expressions(at, context);
  const { name, attributes } = command;
  if (name === 'echo') return context.guard(at, [at.write(expressions.echo(command))]);
  if (name === 'exec') throw new Fault(programNotRun(attributes[0]?.value ?? ''));
  checkAttributes(command);
  const values = (): (readonly [string, Expr])[] =>
    attributes.map((each) => [each.name, expressions.value(each.value ?? '')]);
  switch (name) {
    case 'set':
      return context.guard(at, lowerSet(at, command, expressions));
    case 'printenv':
      return [at.write(at.call(firstclass.printenv))];
    case 'include':
      return values().map(([attribute, path]) => {
        const rule =
          attribute === 'file'
            ? context.includeRule(firstclass.includeFile, resolveFile)
            : context.includeRule(firstclass.includeVirtual, resolveVirtual);
        return at.include(rule, path, context.printError(at));
      });
    case 'config':
      return context.guard(
        at,
        values().map(([setting, value]) =>
          setting === 'sizefmt'
            ? at.run(firstclass.setSizeFormat, context.checkSizeFormat(at, value))
            : at.run(firstclass.configure, setting, value),
        ),
      );
    case 'flastmod':
    case 'fsize':
      return context.guard(
        at,
        values().map(([attribute, path]) => {
          context.checkPath(at, attribute === 'file' ? findFile : findVirtual, path);
          return at.write(at.call(firstclass[name], attribute, path));
        }),
      );
    default:
      return [];
  }
}

function checkAttributes({ name, attributes }: Directive): void {
  const known = ATTRIBUTES.get(name);
  if (!known) throw new Fault(unknownDirective(name, [...ATTRIBUTES.keys(), ...OTHER_NAMES]));
  const unknown = attributes.find((attribute) => !known.includes(attribute.name));
  if (unknown) throw new Fault(unknownAttribute(name, unknown.name, known));
  if (known.length > 0 && attributes.length === 0)
    throw new Fault(wrongAttributes(name, `needs one of ${known.join(', ')}`));
}

function lowerSet(at: Builder, { attributes }: Directive, expressions: Expressions): Block {
  const block: Stmt[] = [];
  for (let index = 0; index < attributes.length; index += 2) {
    const [target, source] = [attributes[index], attributes[index + 1]];
    if (target?.name !== 'var' || !source || source.name === 'var')
      throw new Fault(wrongAttributes('set', 'needs "var", and then "value" or "expr"'));
    const name = expressions.value(target.value ?? '');
    const value = source.name === 'expr' ? expressions.text(source.value ?? '') : expressions.value(source.value ?? '');
    const text = literalText(name);
    block.push(
      text === undefined || environment.has(text)
        ? at.do(byName(at, ssi.setVariable, name, value))
        : at.set(text, value),
    );
  }
  return block;
}
