// What a form program's module hands the runtime, and how its connections come to be.
import { Builder, type Operand } from '../../../ir/builder.js';
import type { Block, Expr } from '../../../ir/nodes.js';
import { lowerAscii } from '../../../text/bytes.js';
import { fcbasic as f } from '../../fcbasic.generated.js';
import { GLOBALS } from '../lower/annotations.js';
import type { Context } from '../lower/context.js';
import type { Statement } from '../syntax/ast.js';
import type { Application, ProgramForm } from './application.js';

/** Each of a project's connections is a module-level variable. */
export function connectionDeclarations({ connections }: Application): Statement[] {
  return connections.map(({ name }) => {
    const type = { name: { text: 'DBConnection', key: 'dbconnection', span: name.span } };
    return { kind: 'Dim', variables: [{ name, type }], span: name.span };
  });
}

export function openConnections(context: Context): Block {
  return context.program.application.connections.flatMap(({ name: { text, span }, datasource, isManual }) => {
    const at = new Builder(span);
    return isManual
      ? []
      : at.do(context.call(span, f.openConnection, at.member(at.globals(GLOBALS), text), datasource));
  });
}

/** The runtime's `FormDefinition` of each form. */
export function formDefinitions(application: Application): Expr[] {
  return Array.from(application.forms.values(), (form) => definitionOf(form, application));
}

function definitionOf({ name, description, events, span }: ProgramForm, { connections }: Application): Expr {
  const at = new Builder(span);
  const objectOf = (fields: Readonly<Record<string, Operand>>): Expr =>
    at.fields(Object.entries(fields).filter(([, value]) => value !== undefined));
  const handlersOf = (field: string | undefined): Expr | undefined => {
    const own = events.filter((each) => each.field?.key === field);
    return own.length > 0
      ? at.fields(own.map(({ event, procedure }) => [event, at.reference(procedure.name.text)]))
      : undefined;
  };
  const tables = Object.entries(description?.tables ?? {}).map(([table, settings]) => {
    const connection = connections.find((each) => each.name.key === lowerAscii(settings.connection))?.name.text;
    return [table, objectOf({ ...settings, connection })] as const;
  });
  // The ids were Designer's, and nothing here goes by them.
  const fields = (description?.fields ?? []).map((field) =>
    objectOf({ ...field, id: undefined, events: handlersOf(lowerAscii(field.name)) }),
  );
  return objectOf({
    name,
    title: description?.title,
    tables: tables.length > 0 ? at.fields(tables) : undefined,
    fields: at.list(fields),
    events: handlersOf(undefined),
  });
}
