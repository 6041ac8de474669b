// Which files of a folder belong to which form.
import type { Source, Span } from '../../../ir/source.js';
import { FIELD_EVENTS, FORM_EVENTS } from '../../../runtime/fcbasic/forms/definition.js';
import { lowerAscii } from '../../../text/bytes.js';
import { nameOf } from '../../../text/urls.js';
import type { Name, Procedure } from '../syntax/ast.js';
import type { Unit } from '../syntax/nesting.js';
import { type Use, globalsOf, loadedIn, shownIn, usesIn } from './uses.js';

/** A JSON file that has been checked against its schema. */
export interface Described {
  readonly source: Source;
  /** Absent if there is a fault. Its texts are Unicode. */
  readonly value?: unknown;
  readonly fault?: { readonly message: string; readonly span: Span };
  /** Where the entry is to which these keys lead. */
  readonly spanOf: (...keys: readonly (string | number)[]) => Span;
}

export interface Descriptions {
  /** The paths of a folder's `.form.json` and `.project.json` files. */
  list(folder: string): readonly string[];
  read(path: string): Described;
}

export interface EventProcedure {
  /** Absent for an event of the form itself. */
  readonly field?: Name;
  readonly event: string;
  /** As its author wrote it. */
  readonly written: Name;
  /** Its name is now one that no program can spell, such as `frmOrder.btnPlace.Click`. */
  readonly procedure: Procedure;
}

/** `NAME.bas` or `NAME.FIELD.bas`. */
export interface FormFile extends Unit {
  readonly form: FolderForm;
  readonly field?: Name;
  readonly events: readonly EventProcedure[];
}

export interface FolderForm {
  readonly name: string;
  /** The path of its description. */
  readonly description?: string;
  readonly files: FormFile[];
}

/** A form of one program. */
export interface UsedForm extends FolderForm {
  readonly firstUse: Span;
}

const DESCRIPTION = /^([a-z]\w*)\.form\.json$/i;
const FORM_FILE = /^([a-z]\w*)(?:\.([a-z]\w*))?\.bas$/i;
/** Spares most folders a walk through their code. */
export const MAY_SHOW = /\.[\s_]*show\b/i;

export const isFormFile = (unit: Unit): unit is FormFile => 'form' in unit;

/** By its name after `adopt`. */
export const isEventProcedure = (name: string): boolean => name.includes('.');

export class FolderForms {
  readonly #forms = new Map<string, FolderForm>();
  readonly #paths: readonly string[];
  readonly #uses = new WeakMap<Unit, Use[]>();

  /** `paths` are those of the folder's descriptions. */
  constructor(units: readonly Unit[], paths: readonly string[]) {
    this.#paths = paths;
    for (const path of paths) {
      const name = DESCRIPTION.exec(nameOf(path))?.[1];
      if (name) this.#forms.set(lowerAscii(name), { name, description: path, files: [] });
    }
    const add = (unit: Unit, names: readonly Name[]): void => {
      const own = new Set(['me', ...globalsOf(unit)]);
      for (const { key, text } of names)
        if (!own.has(key) && !this.#forms.has(key)) this.#forms.set(key, { name: text, files: [] });
    };
    for (const unit of units) if (MAY_SHOW.test(unit.source.text)) add(unit, shownIn(this.usesIn(unit)));
    if (this.#forms.size > 0) for (const unit of units) add(unit, loadedIn(this.usesIn(unit)));
  }

  /** The same file, with its event procedures set apart if it belongs to a form. */
  adopt(unit: Unit): Unit {
    const [, formName = '', fieldName] = FORM_FILE.exec(nameOf(unit.source.path)) ?? [];
    const form = this.#forms.get(lowerAscii(formName));
    if (!form || isFormFile(unit)) return unit;
    const field = fieldName ? { text: fieldName, key: lowerAscii(fieldName), span: unit.source.span(0, 0) } : undefined;
    const events: EventProcedure[] = [];
    const procedures = unit.procedures.map((procedure) => {
      const found = procedure.kind === 'Sub' ? eventOf(procedure, field) : undefined;
      if (!found) return procedure;
      const text = [form.name, ...(found.field ? [found.field.text] : []), found.event].join('.');
      const renamed = { ...procedure, name: { text, key: lowerAscii(text), span: procedure.name.span } };
      events.push({ ...found, written: procedure.name, procedure: renamed });
      return renamed;
    });
    const file: FormFile = { ...unit, procedures, form, field, events };
    return file;
  }

  /** None, unless the files use a described form or call `Show`. */
  usedBy(units: readonly Unit[]): UsedForm[] {
    if (this.#forms.size === 0) return [];
    const declared = new Set(units.flatMap(globalsOf));
    const uses = units.flatMap((unit) => this.usesIn(unit));
    const spans = new Map<FolderForm, Span>();
    for (const { key, span } of [...uses.map(({ reference }) => reference.parts[0].name), ...loadedIn(uses)]) {
      const form = declared.has(key) ? undefined : this.#forms.get(key);
      if (form && !spans.has(form)) spans.set(form, span);
    }
    for (const { form, source } of units.filter(isFormFile)) if (!spans.has(form)) spans.set(form, source.span(0, 0));
    const isShown = shownIn(uses).some(({ key }) => !declared.has(key) && this.#forms.has(key));
    const isFormProgram = isShown || [...spans.keys()].some(({ description }) => description);
    return isFormProgram ? Array.from(spans, ([form, firstUse]) => ({ ...form, firstUse })) : [];
  }

  /** The path of the `.project.json` that has a program's name. */
  projectOf(program: string): string | undefined {
    const wanted = lowerAscii(program.replace(/\.bas$/i, '.project.json'));
    return this.#paths.find((path) => lowerAscii(path) === wanted);
  }

  usesIn(unit: Unit): Use[] {
    const uses = this.#uses.get(unit) ?? usesIn(unit);
    this.#uses.set(unit, uses);
    return uses;
  }
}

/** An event as the runtime spells it. */
export function fieldEventNamed(key: string): (typeof FIELD_EVENTS)[number] | undefined {
  return key === 'dblclick' ? 'DoubleClick' : FIELD_EVENTS.find((event) => lowerAscii(event) === key);
}

function eventOf({ name }: Procedure, own: Name | undefined): Pick<EventProcedure, 'field' | 'event'> | undefined {
  if (own) {
    const event = fieldEventNamed(name.key);
    return event && { field: own, event };
  }
  const formEvent = FORM_EVENTS.find((event) => lowerAscii(event) === name.key);
  if (formEvent) return { event: formEvent };
  const [, text = '', ending = ''] = /^(.+)_([a-z]+)$/i.exec(name.text) ?? [];
  const event = fieldEventNamed(lowerAscii(ending));
  return event && { field: { text, key: lowerAscii(text), span: name.span }, event };
}
