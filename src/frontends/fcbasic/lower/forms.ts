// `Load` and `Unload`, and the forms of a program that neither describes nor shows any. Each is only a set of named
// values, which come from the request.
import { Builder } from '../../../ir/builder.js';
import type { Block, Expr } from '../../../ir/nodes.js';
import type { Span } from '../../../ir/source.js';
import { fcbasic as f } from '../../fcbasic.generated.js';
import { suggest } from '../../suggest.js';
import { noEffect } from '../forms/diagnostics.js';
import { lowerLoading } from '../forms/members.js';
import { formNameIn, isFormStatement } from '../forms/uses.js';
import { type Reference, eachTagged } from '../syntax/ast.js';
import type { Context, Program } from './context.js';
import { convert, join } from './convert.js';
import { findSignatures } from './library.js';
import { notAValue, unsupportedMember, wrongArgumentCount } from '../diagnostics.js';
import { STRING, VALUE, type Value } from './types.js';

export function declareForms(tree: object, program: Program): void {
  eachTagged(tree, (node) => {
    const name =
      node.kind === 'Call' &&
      isFormStatement(node.target) &&
      !program.names.has(node.target.parts[0].name.key) &&
      formNameIn(node.target);
    if (name) program.forms.add(name.key);
  });
}

/** Nothing, if the statement is not `Load` or `Unload`. */
export function lowerFormStatement(target: Reference, context: Context): Block | undefined {
  const [{ name, args = [] }] = target.parts;
  if (!isFormStatement(target) || context.find(name)) return undefined;
  const at = new Builder(target.span);
  const [arg] = args;
  if (!arg || args.length > 1)
    return [at.do(context.fail(name.span, wrongArgumentCount(name.text, args.length, `${name.text} form`)).expr)];
  if (context.program.application.forms.size > 0) return lowerLoading(target, context);
  const form = formNameIn(target);
  const which =
    form && !context.find(form) ? form.key : at.call(f.lCase, convert(context.lowerExpression(arg), STRING, context));
  return [at.run(name.key === 'load' ? f.loadForm : f.unloadForm, which)];
}

/** A field is a String. Anything deeper, or with arguments, is `""` or 0 until something is stored in it. */
export function lowerFormMember(
  [form, ...path]: Reference['parts'],
  span: Span,
  context: Context,
  use?: 'statement',
): Value {
  if (path.length === 0 || form.args)
    return context.fail(span, notAValue('a form', 'Name one of its fields, after a dot.'));
  const at = new Builder(span);
  const text = (words: string): Value => ({ type: STRING, expr: at.literal(words) });
  const pieces = path.flatMap(({ name, args = [] }, index) => [
    text(index > 0 ? `.${name.key}` : name.key),
    ...args.flatMap((arg) => [text('.'), context.lowerExpression(arg)]),
  ]);
  const member = join(at, pieces, context);
  const isField = pieces.length === 1;
  const refusal = checkMember([form, ...path], use === 'statement', context);
  if (refusal) return { type: VALUE, expr: refusal, isResult: true };
  return {
    type: isField ? STRING : VALUE,
    expr: at.call(isField ? f.formField : f.formMember, form.name.key, member),
    store: (value) => at.call(f.setFormMember, form.name.key, member, value),
    storedAs: STRING,
    isResult: true,
  };
}

/**
 * Says what cannot work without a description. A field's method is then passed over. Any other gives the call that
 * raises error 445, since a loop over a table would never end, and its changes would be lost.
 */
function checkMember([form, ...path]: Reference['parts'], isStatement: boolean, context: Context): Expr | undefined {
  const owner = [form, ...path.slice(0, -1)].map(({ name }) => name.text).join('.');
  const { key, text, span } = path.at(-1)?.name ?? form.name;
  const isOf = (type: string, member = key): boolean => findSignatures('call', type, member).length > 0;
  const hint = `Only a form with a description has that. Write ${form.name.text}.form.json.`;
  if (isStatement && !isOf(path.length > 1 ? 'Field' : 'Form')) {
    const problem = unsupportedMember(owner, text, []);
    context.program.report(span, { ...problem, hint: suggest(text, ['Show', 'Hide']) ?? hint });
    return context.call(span, f.unsupported, `${owner}.${text}`);
  }
  if (isStatement) context.program.report(span, noEffect(`${owner}.${text} does nothing here.`, hint));
  else if (isOf('Table', path[1]?.name.key ?? ''))
    context.program.report(span, noEffect(`${owner}.${text} is always blank here, as no table is open.`, hint));
  return undefined;
}
