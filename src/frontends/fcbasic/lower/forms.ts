// A form was drawn in a designer, so no declaration tells of it. A name that is given to Load or Unload is one.
import { Builder } from '../../../ir/builder.js';
import type { Block } from '../../../ir/nodes.js';
import type { Span } from '../../../ir/source.js';
import { fcbasic as f } from '../../fcbasic.generated.js';
import { type Name, type Reference, eachTagged } from '../syntax/ast.js';
import type { Context, Program } from './context.js';
import { convert, join } from './convert.js';
import { notAValue, wrongArgumentCount } from '../diagnostics.js';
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
  const form = formNameIn(target);
  const which =
    form && !context.find(form) ? form.key : at.call(f.lCase, convert(context.lowerExpression(arg), STRING, context));
  return [at.run(name.key === 'load' ? f.loadForm : f.unloadForm, which)];
}

/** A field is a String. Anything deeper, or with arguments, is `""` or 0 until something is stored in it. */
export function lowerFormMember([form, ...path]: Reference['parts'], span: Span, context: Context): Value {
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
  return {
    type: isField ? STRING : VALUE,
    expr: at.call(isField ? f.formField : f.formMember, form.name.key, member),
    store: (value) => at.call(f.setFormMember, form.name.key, member, value),
    isResult: true,
  };
}

function isFormStatement({ parts: [{ name }, member] }: Reference): boolean {
  return !member && (name.key === 'load' || name.key === 'unload');
}

function formNameIn({ parts: [{ args = [] }] }: Reference): Name | undefined {
  const [arg] = args;
  return arg?.kind === 'Reference' && arg.parts.length === 1 && !arg.parts[0].args ? arg.parts[0].name : undefined;
}
