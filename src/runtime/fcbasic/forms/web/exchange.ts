// One request to a form application: which instance it belongs to, whether it may run, and which page answers it.
import { lowerAscii } from '../../../../text/bytes.js';
import { nameOf, percentEncode, splitQuery } from '../../../../text/urls.js';
import { randomKey } from '../../../bee/platform/secrets.js';
import { formFields, parseQuery } from '../../../core/form.js';
import type { PageContext } from '../../../core/page.js';
import { Fault } from '../../../core/problem.js';
import type { Ports } from '../../../ports/ports.js';
import { ANSWERS } from '../../constants.js';
import { legible } from '../../platform/grants.js';
import { needsBrowser, needsStore } from '../../problems.js';
import { type Box, machineOf } from '../../program/machine.js';
import type { Field } from '../field.js';
import { type Input, type OpenProgram, Run, type Saved } from '../run.js';
import { type Instance, InstanceRow } from '../state/instances.js';
import { Outdated } from '../state/journal.js';
import { readPosted } from './controls.js';
import { present } from './document.js';
import { type Address, type FormExtras, type View, boxView, busyView, endView, formView } from './markup.js';
import { isFromElsewhere, visitorOf, welcome } from './visitor.js';

const TOKEN = /^([\da-f]{32})\.(\d{1,15})$/;
const STALE = 'That page was out of date, so nothing was done again. This is where you are now.';

/** The status, title and text of each page that leads only to a new start. */
const ENDINGS = {
  ended: [200, 'The application has ended', 'You can close this page.'],
  foreign: [403, 'This request came from another site', 'Nothing was done.'],
  gone: [
    410,
    'This page has expired',
    'The application has ended, or was left idle for too long. It also needs cookies.',
  ],
  outdated: [410, 'The application has been updated', 'It cannot go on from this page.'],
  failed: [500, 'The application has stopped', "It met an error, which is in the server's log."],
} as const;

/** `open` gives the program for the page on which it is to run. */
export function exchange(page: PageContext, open: OpenProgram, place: string): Promise<void> {
  const { ports } = page.world;
  page.isRepeatable = false;
  if (ports?.terminal) throw new Fault(needsBrowser(page.frame.path), place);
  if (!ports) throw new Fault(needsStore(), place);
  return new Exchange(page, ports, open, place).answer();
}

class Exchange {
  readonly #page: PageContext;
  readonly #ports: Ports;
  readonly #program: OpenProgram;
  readonly #place: string;
  /** What `RunApp` gave, if that has started the program. */
  readonly #startup: string | undefined;

  constructor(page: PageContext, ports: Ports, program: OpenProgram, place: string) {
    this.#page = page;
    this.#ports = ports;
    this.#program = program;
    this.#place = place;
    this.#startup = machineOf(page).startup;
  }

  async answer(): Promise<void> {
    const isPost = this.#page.ask(({ method }) => method) === 'POST' && this.#startup === undefined;
    try {
      await (isPost ? this.#continue() : this.#start());
    } catch (error) {
      this.#end(error instanceof Outdated ? 'outdated' : 'failed');
      if (!(error instanceof Outdated)) throw error;
    }
  }

  async #start(): Promise<void> {
    const run = await this.#open({ version: 1, query: this.#page.ask(({ query }) => query), startup: this.#startup });
    const saved = await run.play(undefined, this.#place);
    if (!saved) return;
    welcome(this.#page);
    const row = this.#row(randomKey());
    await row.create(textOf(saved));
    present(this.#page, { status: 200, view: this.#viewOf(saved, run, this.#address(row, 0)) });
  }

  async #continue(): Promise<void> {
    if (isFromElsewhere(this.#page)) return this.#end('foreign');
    const values = new Map(postedFields(this.#page));
    const [, key, step] = TOKEN.exec(values.get('_state') ?? '') ?? [];
    if (key === undefined) return this.#end('gone');
    const row = this.#row(key);
    const instance = await row.read();
    if (typeof instance !== 'object' || instance.step !== Number(step)) return this.#refuse(row, instance);

    const saved = savedIn(instance);
    const { waiting } = saved;
    const answer = waiting?.box.choices.find((choice) => lowerAscii(wordOf(choice)) === values.get('_answer'));
    if (waiting ? !answer : values.has('_answer')) return this.#refuse(row, instance);
    const run = await this.#open(saved, answer && ANSWERS[answer]);
    const form = run.application.front;
    let input = waiting?.input;
    if (form && !waiting) {
      const posted = readPosted(form, values);
      if (posted.notices.size > 0)
        return present(this.#page, {
          status: 200,
          view: formView(form, this.#address(row, instance.step), { posted }),
        });
      input = { changes: posted.changes, click: form.fields.get(values.get('_click') ?? '')?.definition.name ?? '' };
    }
    if (!(await row.claim(instance))) return this.#refuse(row, await row.read());
    await this.#advance(row, instance, run, input);
  }

  async #advance(row: InstanceRow, instance: Instance, run: Run, input: Input | undefined): Promise<void> {
    const name = input?.click || input?.changes.at(-1)?.[0];
    const last: Field | undefined = run.application.front?.fields.get(name ?? '');
    try {
      const saved = await run.play(input, this.#place);
      await (saved ? row.save(instance, textOf(saved)) : row.remove());
      if (!saved) return this.#end('ended');
      const view = this.#viewOf(saved, run, this.#address(row, instance.step + 1), { last });
      present(this.#page, { status: 200, view });
    } catch (error) {
      // If the store is what has failed, the claim runs out.
      await row.remove().catch(() => {});
      throw error;
    }
  }

  /** Runs nothing, and shows where the instance stands. */
  async #refuse(row: InstanceRow, instance: Instance | 'busy' | undefined): Promise<void> {
    if (!instance) return this.#end('gone');
    // A step that has been claimed is never 0, so this token runs nothing either.
    if (instance === 'busy') return present(this.#page, { status: 409, view: busyView(this.#address(row, 0)) });
    const saved = savedIn(instance);
    const view = this.#viewOf(saved, await this.#open(saved), this.#address(row, instance.step));
    present(this.#page, { status: 409, view, banner: STALE });
  }

  async #open(saved: Saved, answer?: number): Promise<Run> {
    const run = new Run(this.#page, this.#ports, this.#program, saved, answer);
    await run.restore();
    return run;
  }

  #viewOf({ waiting }: Saved, { application: { front } }: Run, address: Address, extras?: FormExtras): View {
    if (waiting) {
      const { title, text, choices } = waiting.box;
      return boxView(legible(this.#page, title), legible(this.#page, text), choices.map(wordOf), address);
    }
    if (!front) throw new Outdated();
    return formView(front, address, extras);
  }

  #end(reason: keyof typeof ENDINGS): void {
    const [status, title, text] = ENDINGS[reason];
    present(this.#page, { status, view: endView(title, text, this.#url) });
  }

  #row(key: string): InstanceRow {
    const page = this.#page;
    const owner = [visitorOf(page), page.frame.path, page.ask(({ user }) => user) ?? ''];
    return new InstanceRow(page, this.#ports.sql, key, owner);
  }

  #address({ key }: InstanceRow, step: number): Address {
    return { url: this.#url, token: `${key}.${step}` };
  }

  /** Relative, so that it holds wherever the site is mounted. */
  get #url(): string {
    if (this.#startup !== undefined) return `./${percentEncode(nameOf(this.#page.frame.path), /[^\w.-]/g)}`;
    const { path, query } = splitQuery(this.#page.ask(({ target }) => target));
    return `./${percentEncode(nameOf(path) + (query === undefined ? '' : `?${query}`), /[^!-~]/g)}`;
  }
}

/** The query is the program's `StartupString`, and sets no field. */
function postedFields(page: PageContext): ReturnType<typeof formFields> {
  const inQuery = parseQuery(page.ask(({ query }) => query) ?? '').length;
  return formFields(page).slice(inQuery);
}

function wordOf(choice: Box['choices'][number]): string {
  return choice.slice('fc'.length);
}

/** In ASCII, so that every engine stores it as it is, and its length is its size. */
function textOf(saved: Saved): string {
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify(saved).replace(/[^ -~]/g, escape);
}

function savedIn({ state }: Instance): Saved {
  const saved = JSON.parse(state) as Saved;
  if (saved.version !== 1) throw new Outdated();
  return saved;
}
