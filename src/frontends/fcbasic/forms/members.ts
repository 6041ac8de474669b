// References to the forms of a form program, and to their fields and tables.
import { Builder } from '../../../ir/builder.js';
import type { Block, Expr } from '../../../ir/nodes.js';
import type { Span } from '../../../ir/source.js';
import type { FieldDescription, FieldType } from '../../../runtime/fcbasic/forms/definition.js';
import { lowerAscii } from '../../../text/bytes.js';
import { fcbasic as f } from '../../fcbasic.generated.js';
import { notAValue } from '../diagnostics.js';
import { callMember } from '../lower/calls.js';
import type { Context } from '../lower/context.js';
import { convert } from '../lower/convert.js';
import { findSignatures, namesIn } from '../lower/library.js';
import { DATE, DOUBLE, LONG, STRING, VALUE, type Value } from '../lower/types.js';
import type { Name, Part, Reference } from '../syntax/ast.js';
import type { ProgramForm } from './application.js';
import { noEffect, notOfFieldType, unknownField } from './diagnostics.js';
import { fieldEventNamed } from './files.js';
import { formNameIn, quotedFormIn } from './uses.js';

/** What the first parts of a reference come to, and the parts that are left. */
export type Start = readonly [Value, readonly Part[]];

const NUMBERS: Partial<Record<FieldType, Value['type']>> = { number: DOUBLE, date: DATE, list: LONG };
const OF_LISTS = ['list', 'additem', 'removeitem'];

/** Nothing, if the reference starts with no form, and with no field or table of the form whose file it is in. */
export function lowerFormReference({ parts, span }: Reference, context: Context): Start | undefined {
  if (context.program.application.forms.size === 0) return undefined;
  const [first, ...rest] = parts;
  if (context.procedure && context.names.has(first.name.key)) return undefined;
  const own = formOfFile(span, context);
  if (own && hasPart(own, first.name)) return lowerPart(own, first, rest, span, context);
  const form = formNamed(first.name, context);
  // Without a description, nothing tells a field from a slip.
  if (!form) return own && !own.description && !isKnown(first.name, context) ? [context.fail(span), []] : undefined;
  const [member, ...others] = rest;
  if (!member || first.args)
    return [context.fail(span, notAValue('a form', 'Name one of its fields, after a dot.')), []];
  if (!form.description) return [context.fail(span), []];
  if (hasPart(form, member.name)) return lowerPart(form, member, others, span, context);
  if (findSignatures('call', 'Form', member.name.key).length > 0)
    return [callMember('Form', use(form, span, context), member, span, context), others];
  const known = [...partsOf(form), ...namesIn('Form')];
  return [context.fail(member.name.span, unknownField(form.name, member.name.text, known)), []];
}

/** `Load` or `Unload`, with its one argument. */
export function lowerLoading(target: Reference, context: Context): Block {
  const [{ name, args: [arg] = [] }] = target.parts;
  const written = formNameIn(target);
  const quoted = quotedFormIn(target);
  const own = formOfFile(target.span, context);
  const form = quoted
    ? context.program.application.forms.get(quoted.key)
    : written && !(own && hasPart(own, written)) && formNamed(written, context);
  const which = form ? form.name : arg && convert(context.lowerExpression(arg), STRING, context);
  return [
    new Builder(target.span).do(context.call(target.span, name.key === 'load' ? f.useForm : f.discardForm, which)),
  ];
}

/** A project's connection knows its data source, so `OpenConnection` needs no argument. */
export function withDataSource(reference: Reference, { program }: Context): Reference {
  const [first, member] = reference.parts;
  if (member?.name.key !== 'openconnection' || member.args?.length) return reference;
  const connection = program.application.connections.find(({ name }) => name.key === first.name.key);
  if (!connection) return reference;
  const args = [{ kind: 'String', text: connection.datasource, span: member.name.span } as const];
  return { ...reference, parts: [first, { ...member, args }] };
}

function lowerPart(form: ProgramForm, part: Part, rest: readonly Part[], span: Span, context: Context): Start {
  const { name, args } = part;
  const { fields = [], tables = {} } = form.description ?? {};
  if (args) return [context.fail(name.span, notAValue('a field with arguments', 'Remove the brackets.')), []];
  const field = fields.find((each) => lowerAscii(each.name) === name.key);
  const table = Object.keys(tables).find((each) => lowerAscii(each) === name.key);
  const expr = context.call(span, field ? f.fieldOf : f.tableOf, use(form, span, context), field?.name ?? table);
  if (!field) return [{ type: { kind: 'Object', name: 'Table' }, expr }, rest];
  const [member, ...others] = rest;
  if (!member || (member.name.key === 'value' && !member.args)) return [valueOf(field, expr, span, context), others];
  return [lowerFieldMember(form, field, expr, member, span, context), others];
}

function valueOf({ name, type }: FieldDescription, field: Expr, span: Span, context: Context): Value {
  const at = new Builder(span);
  const store = (value: Expr): Expr => at.call(type === 'checkbox' ? f.setChecked : f.setFieldValue, field, value);
  if (type === 'button') return context.fail(span, notAValue('a button', `Its text is ${name}.Caption.`));
  if (type === 'checkbox') return { type: LONG, expr: at.call(f.isChecked, field), isBoolean: true, store };
  const number = NUMBERS[type];
  return { type: number ?? STRING, expr: at.call(number ? f.fieldNumber : f.fieldString, field), store };
}

function lowerFieldMember(
  form: ProgramForm,
  { name, type }: FieldDescription,
  field: Expr,
  part: Part,
  span: Span,
  context: Context,
): Value {
  const { program } = context;
  const { key, text } = part.name;
  if (!isOfType(key, type)) {
    program.report(part.name.span, notOfFieldType(name, type, text, form.name));
    const expr = context.call(part.name.span, f.unsupported, `${name}.${text}`);
    return { type: VALUE, expr, store: () => expr, isResult: true };
  }
  const event = fieldEventNamed(key);
  const caused = lowerAscii(`${form.name}.${name}.${key === 'setfocus' ? 'GotFocus' : event}`);
  program.causedEvents.add(caused);
  if (event && !form.events.some(({ procedure }) => procedure.name.key === caused))
    program.report(
      part.name.span,
      noEffect(
        `${name} has no ${event} procedure, so this does nothing.`,
        `Write Sub ${name}_${event}() in ${form.name}.bas.`,
      ),
    );
  const member = event ? { ...part, name: { ...part.name, key: lowerAscii(event) } } : part;
  const value = callMember('Field', field, member, span, context);
  const { expr, store } = value;
  if (!store || expr.kind !== 'Call' || expr.callee !== f.storedAttribute) return value;
  const problem = noEffect(`${text} is stored, but does not change the page.`, 'A style sheet, forms.css, can.');
  return { ...value, store: (stored) => (program.report(part.name.span, problem), store(stored)) };
}

function isOfType(member: string, type: FieldType): boolean {
  if (OF_LISTS.includes(member)) return type === 'list' || type === 'combo';
  return member === 'text' ? type !== 'button' : member !== 'setfocus' || type !== 'label';
}

function use({ name }: ProgramForm, span: Span, context: Context): Expr {
  return context.call(span, f.useForm, name);
}

/** `Me` is the form whose file it is in. */
function formNamed(name: Name, context: Context): ProgramForm | undefined {
  if (context.find(name)) return undefined;
  return name.key === 'me' ? formOfFile(name.span, context) : context.program.application.forms.get(name.key);
}

function formOfFile({ source }: Span, { program }: Context): ProgramForm | undefined {
  return [...program.application.forms.values()].find(({ files }) => files.some((file) => file.source === source));
}

function partsOf({ description }: ProgramForm): string[] {
  return [...(description?.fields.map(({ name }) => name) ?? []), ...Object.keys(description?.tables ?? {})];
}

function hasPart(form: ProgramForm, { key }: Name): boolean {
  return partsOf(form).some((name) => lowerAscii(name) === key);
}

function isKnown(name: Name, context: Context): boolean {
  return Boolean(context.find(name)) || findSignatures('call', undefined, name.key).length > 0;
}

/** The names that a slip in a file may have meant, beside the declared ones. */
export function formNamesAt(span: Span, context: Context): string[] {
  const own = formOfFile(span, context);
  return [...(own ? partsOf(own) : []), ...Array.from(context.program.application.forms.values(), ({ name }) => name)];
}
