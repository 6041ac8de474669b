import { lowerAscii } from '../../../text/bytes.js';
import type { PageContext } from '../../core/page.js';
import { quote } from '../../core/problem.js';
import { Connection } from '../database/connection.js';
import { failure } from '../program/errors.js';
import type { FormDefinition, Handler, TableDefinition } from './definition.js';
import type { Field } from './field.js';
import { Form } from './form.js';

/** Events that cause each other run on the engine's stack. */
const MAX_EVENT_DEPTH = 200;

const slot = (): { application?: Application } => ({});

/** The forms of a running program. */
export class Application {
  readonly page: PageContext;
  /** By their names in lower case. */
  readonly forms = new Map<string, Form>();
  /** The field that `SetFocus` has chosen in this request. */
  focus: Field | undefined;
  #depth = 0;

  constructor(page: PageContext) {
    this.page = page;
    page.state(slot).application = this;
  }

  define(forms: readonly FormDefinition[]): void {
    for (const form of forms) this.forms.set(lowerAscii(form.name), new Form(this, form));
  }

  /** The visible form that was shown last. */
  get front(): Form | undefined {
    const visible = [...this.forms.values()].filter(({ shownAt }) => shownAt > 0);
    return visible.sort((a, b) => b.shownAt - a.shownAt)[0];
  }

  form(name: string, place: string): Form {
    const form = this.forms.get(lowerAscii(name));
    if (form) return form;
    const names = Array.from(this.forms.values(), ({ definition }) => definition.name).join(', ');
    throw failure(5, place, `This program has no form ${quote(name)}. Its forms are: ${names}.`);
  }

  connection({ connection }: TableDefinition): Connection | undefined {
    const found =
      typeof connection === 'string' ? (this.page.globals as Record<string, unknown>)[connection] : connection;
    return found instanceof Connection ? found : undefined;
  }

  async fire(handler: Handler | undefined, place: string): Promise<void> {
    if (!handler) return;
    if (this.#depth >= MAX_EVENT_DEPTH) throw failure(28, place, 'Look for events that cause each other without end.');
    this.#depth++;
    try {
      await handler(this.page);
    } finally {
      this.#depth--;
    }
  }
}

export function applicationOf(page: PageContext, place: string): Application {
  const { application } = page.state(slot);
  if (application) return application;
  throw failure(445, place, 'Forms exist only while their program is served as a page.');
}
