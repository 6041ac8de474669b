// Each form becomes a module with one function, which describes it and names its event procedures.
import { Builder, type Operand, literalText } from '../../../../ir/builder.js';
import type { Block, Expr, Procedure } from '../../../../ir/nodes.js';
import { Source } from '../../../../ir/source.js';
import { replaceExpressions } from '../../../../ir/walk.js';
import type { FieldDescription } from '../../../../runtime/fcbasic/forms/definition.js';
import { lowerAscii } from '../../../../text/bytes.js';
import { folderOf, percentEncode } from '../../../../text/urls.js';
import { fcbasic as f } from '../../../fcbasic.generated.js';
import type { Application, ProgramForm } from '../../forms/application.js';
import type { LoweredProgram } from '../../lower/lower.js';
import { findLoadedForms } from './loaded.js';
import { LOADED_FIELD, LOADED_FORM, LOADED_TABLE, OWN_PROCEDURE, formMarker } from './markers.js';

type Parts = NonNullable<LoweredProgram['parts']>;

const DESCRIBE = formMarker('describeForm');
/** A text of a description, which is UTF-8 whatever the code is in. It is escaped, so that nothing decodes it as code. */
const UTF8 = formMarker('descriptionText');
const NAMING = new Set([f.useForm, f.discardForm, LOADED_FORM, LOADED_FIELD, LOADED_TABLE]);

/** A program in which those functions stand for the names of its forms. */
export function withForms(parts: Parts): Parts {
  const { application, home, initialisers } = parts.context.program;
  if (application.forms.size === 0) return parts;
  const forms = [...application.forms.values()];
  const names = namesOfEvents(forms, parts.procedures);
  const named = (block: Block): Block =>
    replaceExpressions(block, (node) => {
      if (node.kind !== 'Call' || !NAMING.has(node.callee)) return node;
      const [first, ...rest] = node.args;
      const form = forms.find(({ name }) => first && name === literalText(first));
      return form ? { ...node, args: [new Builder(node.span).reference(form.name, OWN_PROCEDURE), ...rest] } : node;
    });
  initialisers.splice(0, Infinity, ...named(initialisers));
  const procedures = findLoadedForms(parts.procedures, application).map((each) => ({
    ...each,
    name: names.get(each.name) ?? each.name,
    body: named(each.body),
  }));
  const describers = forms.map((form) =>
    describerOf(form, application, names, new Source(`${folderOf(home.path)}${form.name}.form`, '')),
  );
  return {
    ...parts,
    files: [...parts.files, ...describers.map(({ span }) => span.source)],
    procedures: [...procedures, ...describers],
  };
}

function describerOf(
  { name, description, events }: ProgramForm,
  { connections }: Application,
  names: ReadonlyMap<string, string>,
  source: Source,
): Procedure {
  const at = new Builder(source.span());
  const objectOf = (entries: readonly (readonly [string, Operand])[]): Expr =>
    at.fields(
      entries.flatMap(([key, value]) => {
        const isWide = typeof value === 'string' && /[\x80-\xff]/.test(value);
        return value === undefined
          ? []
          : [[key, isWide ? at.call(UTF8, percentEncode(value, /[%\x80-\xff]/g)) : value] as const];
      }),
    );
  const handlersOf = (field: string | undefined): [string, Expr][] =>
    events
      .filter((each) => each.field?.key === field)
      .map((each) => [`on${each.event}`, at.reference(names.get(each.procedure.name.text) ?? '', OWN_PROCEDURE)]);
  const fields = (description?.fields ?? []).map(
    (field) => [field.name, objectOf([...settingsOf(field), ...handlersOf(lowerAscii(field.name))])] as const,
  );
  const tables = Object.entries(description?.tables ?? {}).map(([table, settings]) => {
    const variable = connections.find((each) => each.name.key === lowerAscii(settings.connection))?.name.text ?? '';
    return [table, objectOf(Object.entries({ ...settings, connection: at.member(at.globals(), variable) }))] as const;
  });
  const form = objectOf([
    ['name', name],
    ['title', description?.title],
    ['tables', tables.length > 0 ? at.fields(tables) : undefined],
    ['fields', at.fields(fields)],
    ...handlersOf(undefined),
  ]);
  return at.procedure(name, [at.return(at.call(DESCRIBE, form))]);
}

function settingsOf({ id: _id, name: _name, value, ...settings }: FieldDescription): [string, Operand][] {
  const isText = !['number', 'list', 'checkbox'].includes(settings.type);
  const typed = settings.type === 'checkbox' ? Boolean(value) : isText ? String(value) : value;
  return Object.entries({ ...settings, value: value === undefined ? value : typed });
}

/** `btnOK_Click` and `frmMain_Load`. A field's gets its form's name too where two would be the same. */
function namesOfEvents(forms: readonly ProgramForm[], procedures: readonly Procedure[]): Map<string, string> {
  const events = forms.flatMap(({ name, events: own }) =>
    own.map(({ field, event, procedure }) => ({ id: procedure.name.text, short: `${field?.text ?? name}_${event}` })),
  );
  const taken = [...procedures.map(({ name }) => name), ...events.map(({ short }) => short)];
  const isUnique = (name: string): boolean => taken.indexOf(name) === taken.lastIndexOf(name);
  return new Map(events.map(({ id, short }) => [id, isUnique(short) ? short : id]));
}
