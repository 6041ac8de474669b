import { fromUnicode } from '../../../../text/bytes.js';
import { type Codec, codecFor } from '../../../../text/codec.js';
import type { PageContext } from '../../../core/page.js';
import type { Connection } from '../../../fcbasic/database/connection.js';
import { applicationOf } from '../../../fcbasic/forms/application.js';
import { FIELD_EVENTS, FORM_EVENTS, type FormDefinition } from '../../../fcbasic/forms/definition.js';
import type { Program } from '../../../fcbasic/forms/run.js';
import { exchange } from '../../../fcbasic/forms/web/exchange.js';
import { runWaitingProgram } from '../../../fcbasic/index.js';
import { Page } from '../../page/index.js';
import { App, formHosts } from '../app.js';
import { NO_PLACE, adoptLimits } from '../limits.js';
import { traced } from '../program.js';
import { wrapped } from '../wrapped.js';
import type { FormDescription, Handler } from './description.js';
import { Form } from './form.js';
import { keepersFor } from './keeping.js';

type Describe = (app: App) => FormDescription;

export interface FormProgramOptions {
  /** The function that describes each form. */
  readonly forms: readonly Describe[];
  /** Each function that the code gives to `app.state`. What they make is stored between requests. */
  readonly variables?: readonly ((app: App) => object)[];
  /** UTF-8 by default. */
  readonly charset?: string;
}

/**
 * Makes a form application of a function, for a module's default export. A GET runs `main`, and each POST runs the events
 * that the user has caused. A request that stops at `app.msgBox` is run again from its start when the answer comes, and
 * `app` then repeats nothing that it did before. So reach the clock, files, mail and databases only through `app`.
 */
export function formProgram(main: Handler, options: FormProgramOptions): (page: Page) => Promise<void> {
  const codec = codecFor({ charset: options.charset });
  const open = (context: PageContext): Program => programFor(context, codec, main, options);
  return ({ context }) => {
    adoptLimits(context);
    return runWaitingProgram(context, () => traced(() => exchange(context, open, NO_PLACE)), NO_PLACE);
  };
}

function programFor(context: PageContext, codec: Codec, main: Handler, options: FormProgramOptions): Program {
  const app = new App(new Page(context, codec), codec);
  const { forms, variables = [] } = options;
  const [names, handles] = [new Map<unknown, string>(), new Map<object, Form>()];

  function formOf(which: unknown): Form {
    const name = typeof which === 'string' ? codec.encode(which) : names.get(which);
    if (name === undefined) throw new Error('This form is not among the "forms" of formProgram.');
    const form = applicationOf(context, NO_PLACE).form(name, NO_PLACE);
    if (!handles.has(form)) handles.set(form, new Form(app, form));
    return handles.get(form) as Form;
  }

  return {
    keepers: keepersFor(app),
    create() {
      context.globals = Object.fromEntries(variables.map((create, index) => [index, app.state(create)]));
      formHosts.set(app, formOf);
    },
    forms: () =>
      forms.map((describe) => {
        const description = describe(app);
        names.set(describe, description.name);
        return definitionOf(description, app);
      }),
    start: () => main(app),
  };
}

function definitionOf({ name, title, tables = {}, fields, ...handlers }: FormDescription, app: App): FormDefinition {
  const inBytes = <Settings extends object>(settings: Settings): Settings =>
    Object.fromEntries(
      Object.entries(settings).map(([key, value]) => [key, typeof value === 'string' ? fromUnicode(value) : value]),
    ) as Settings;
  const eventsOf = (owner: object, events: readonly string[]): FormDefinition['events'] =>
    Object.fromEntries(
      events.flatMap((event) => {
        const handler = (owner as Partial<Record<string, Handler>>)[`on${event}`];
        return handler ? [[event, () => handler(app)]] : [];
      }),
    );
  return {
    ...inBytes({ name, title }),
    tables: Object.fromEntries(
      Object.entries(tables).map(([key, table]) => [
        key,
        { ...inBytes(table), connection: wrapped.get(table.connection) as Connection },
      ]),
    ),
    fields: Object.entries(fields).map(([key, field]) => ({
      ...inBytes(field),
      name: key,
      events: eventsOf(field, FIELD_EVENTS) as FormDefinition['fields'][number]['events'],
    })),
    events: eventsOf(handlers, FORM_EVENTS),
  };
}
