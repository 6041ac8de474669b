// A program's forms and connections, from their descriptions.
import type { Finding } from '../../../ir/finding.js';
import type { Span } from '../../../ir/source.js';
import type { FormDescription } from '../../../runtime/fcbasic/forms/definition.js';
import { lowerAscii } from '../../../text/bytes.js';
import type { Name } from '../syntax/ast.js';
import type { Unit } from '../syntax/nesting.js';
import { type ProjectDescription, checkForm, inBytes } from './descriptions.js';
import { badDescription, noDescription } from './diagnostics.js';
import { type Described, type EventProcedure, type FormFile, type UsedForm, isFormFile } from './files.js';
import { starterOf } from './starter.js';
import { globalsOf } from './uses.js';

export interface ApplicationFiles {
  readonly forms: readonly (UsedForm & { readonly described?: Described })[];
  readonly project?: Described;
}

export interface ProgramForm {
  readonly name: string;
  /** Its texts are bytes. Absent after an error. */
  readonly description: FormDescription | undefined;
  readonly isGuessed: boolean;
  readonly files: readonly FormFile[];
  readonly events: readonly EventProcedure[];
  /** Of its description, or else of its first use. */
  readonly span: Span;
}

export interface ProjectConnection {
  readonly name: Name;
  readonly datasource: string;
  readonly isManual: boolean;
}

export interface Application {
  /** By their names in lower case. A program with any is a form program. */
  readonly forms: ReadonlyMap<string, ProgramForm>;
  readonly connections: readonly ProjectConnection[];
  readonly findings: readonly Finding[];
}

const FIRST_FORM_ID = 8000;

export const NO_APPLICATION: Application = { forms: new Map(), connections: [], findings: [] };

/** The first of the units is the program's own file. A module that is compiled alone is not told its connections. */
export function applicationOf({ forms, project }: ApplicationFiles, units: readonly Unit[]): Application {
  if (forms.length === 0 && !project) return NO_APPLICATION;
  const findings = [project, ...forms.map(({ described }) => described)].flatMap((file): Finding[] =>
    file?.fault ? [{ ...badDescription(file.fault.message), span: file.fault.span }] : [],
  );
  const connections = project?.value ? connectionsOf(project) : [];
  const connectionNames = connections.map(({ name }) => name.text);
  const names = new Set([...units.flatMap(globalsOf), ...[...connectionNames, ...forms.map(nameOf)].map(lowerAscii)]);
  const ids = new Map<number, string>();
  for (const { name, described } of forms) {
    const id = (described?.value as FormDescription | undefined)?.id;
    if (id === undefined || !described) continue;
    const other = ids.get(id);
    if (other)
      findings.push({ ...badDescription(`The form ${other} has the id ${id} too.`), span: described.spanOf('id') });
    ids.set(id, name);
  }

  function guess(form: UsedForm): FormDescription {
    let id = FIRST_FORM_ID;
    while (ids.has(id)) id++;
    ids.set(id, form.name);
    findings.push({ ...noDescription(form.name, units[0]?.source.path.slice(1) ?? ''), span: form.firstUse });
    return starterOf(form, id, { units, names, connection: connectionNames[0] });
  }

  const entries = forms.map((form): [string, ProgramForm] => {
    const { name, described, firstUse } = form;
    const description = described ? (described.value as FormDescription | undefined) : guess(form);
    const own = description && inBytes(description);
    if (own && !project?.fault)
      findings.push(...checkForm(own, connectionNames, described?.spanOf ?? (() => firstUse)));
    const files = units.filter(isFormFile).filter((file) => file.form.name === name);
    const span = described?.source.span(0, 0) ?? firstUse;
    const events = files.flatMap((file) => file.events);
    return [lowerAscii(name), { name, description: own, isGuessed: !described, files, events, span }];
  });
  return { forms: new Map(entries), connections, findings };
}

function connectionsOf({ value, spanOf }: Described): ProjectConnection[] {
  return Object.entries(inBytes(value as ProjectDescription).connections ?? {}).map(([text, connection]) => ({
    name: { text, key: lowerAscii(text), span: spanOf('connections', text) },
    datasource: connection.datasource,
    isManual: connection.establish === 'manual',
  }));
}

function nameOf({ name }: UsedForm): string {
  return name;
}
