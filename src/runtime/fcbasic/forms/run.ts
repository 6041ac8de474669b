import { PageContext } from '../../core/page.js';
import type { Visit } from '../../core/visit.js';
import type { Ports } from '../../ports/ports.js';
import { Connection, calling } from '../database/connection.js';
import { finishLogs } from '../platform/output.js';
import { EndOfProgram, failure } from '../program/errors.js';
import { type Box, type Dialogue, launchesOf, machineOf } from '../program/machine.js';
import { Application } from './application.js';
import type { FormDefinition } from './definition.js';
import type { FormState } from './form.js';
import { tooLarge } from './state/instances.js';
import { Journal, type JournalEntry, Outdated, Suspension, questionOf } from './state/journal.js';
import { JournalledPorts } from './state/journalled-ports.js';
import { type Json, type Keeper, Restorer, type Snapshot, layoutOf, snapshotOf } from './state/snapshot.js';

/** A form application's code, for one page. Each request calls `create`, restores the variables, and calls `forms`. */
export interface Program {
  /** Makes the page's `globals`, blank, and has no other effect. */
  create(): unknown;
  forms(): readonly FormDefinition[];
  /** Gives the variables their start values, and runs `Main`. */
  start(): unknown;
  /** For the classes of its variables, beside the runtime's own. */
  readonly keepers?: Readonly<Record<string, Keeper>>;
}

export type OpenProgram = (page: PageContext) => Program;

/** What the user has done on a form. */
export interface Input {
  /** The fields whose values differ from those on the page, in the order of the description. */
  readonly changes: readonly (readonly [field: string, value: string | number])[];
  readonly click: string;
}

/** An instance between two requests. This is the stored format. */
export interface Saved {
  readonly version: 1;
  /** The query of the first request, and what `RunApp` gave. */
  readonly query?: string;
  readonly startup?: string;
  /** The variables and forms. It is absent until `Main` has ended. */
  readonly state?: Snapshot;
  /** If a box is open: the request that got there from `state`, and its journal. */
  readonly waiting?: { readonly box: Box; readonly input?: Input; readonly journal: Snapshot };
}

/** The part of a request in which the program runs. It has a page of its own, whose ports lead through a journal. */
export class Run implements Dialogue {
  readonly application: Application;
  readonly #outer: PageContext;
  readonly #page: PageContext;
  readonly #program: Program;
  readonly #saved: Saved;
  readonly #journal: Journal;
  readonly #ports: JournalledPorts;
  #box: Box | undefined;
  #layout = '';

  /** `answer` is the button that was chosen, if a box is open. */
  constructor(outer: PageContext, ports: Ports, open: OpenProgram, saved: Saved, answer?: number) {
    const { world } = outer;
    const { waiting } = saved;
    const past = waiting ? (new Restorer(waiting.journal).decode(waiting.journal.value) as JournalEntry[]) : [];
    if (waiting) past.push({ question: questionOf(JSON.stringify(waiting.box)), value: answer });
    this.#journal = new Journal(past, world.settings.limits.instanceBytes);
    this.#ports = new JournalledPorts(ports, this.#journal);
    // For a program that is given up on while it waits.
    outer.atEnd(() => this.#ports.close());
    const log = (line: string): void => {
      if (!this.isReplaying && !this.#journal.stop) world.log(line);
    };
    this.#page = new PageContext({ ...world, ports: this.#ports.ports, log }, outer.entry, visitOf(outer, saved));
    this.#page.frame = outer.frame;
    this.#page.now = () => world.now ?? this.clock();
    Object.assign(machineOf(this.#page), { dialogue: this, startup: saved.startup });
    this.application = new Application(this.#page);
    this.#outer = outer;
    this.#program = open(this.#page);
    this.#saved = saved;
  }

  get isReplaying(): boolean {
    return this.#journal.isReplaying;
  }

  clock(): number {
    return this.#journal.once('clock', Date.now);
  }

  ask(box: Box, place: string): number {
    if ([...this.#ports.links].some(({ isInTransaction }) => isInTransaction))
      throw failure(445, place, 'A transaction cannot wait for an answer. Use Commit or Rollback before MsgBox.');
    const answer = this.#journal.once(JSON.stringify(box), (): number => {
      if (!this.#journal.entries)
        throw tooLarge('instanceBytes', this.#page.world.settings.limits.instanceBytes, place);
      this.#box = box;
      throw (this.#journal.stop = new Suspension('The program waits for the answer to a message box.'));
    });
    // The page of the box has shown that.
    this.#page.output = '';
    return answer;
  }

  /** Brings back the variables and forms, and runs none of the program. */
  async restore(): Promise<void> {
    const { state } = this.#saved;
    await this.#program.create();
    this.#layout = layoutOf(this.#page.globals);
    if (!state) return this.application.define(this.#program.forms());
    const restorer = new Restorer(state, this.#ports, this.#program.keepers);
    const { layout, globals, machine, forms } = state.value as Record<'layout' | 'globals' | 'machine' | 'forms', Json>;
    if (layout !== this.#layout) throw new Outdated();
    restorer.fill(this.#page.globals, globals);
    Object.assign(machineOf(this.#page), machine);
    this.application.define(this.#program.forms());
    for (const [name, form] of restorer.decode(forms) as [string, FormState][])
      if (!this.application.forms.get(name)?.restore(form)) throw new Outdated();
    for (const object of restorer.objects.values())
      if (object instanceof Connection) machineOf(this.#page).open.add(object);
  }

  /** Runs `Main`, or with `input` the events that it causes. Gives what to store, or nothing if the application has ended. */
  async play(input: Input | undefined, place: string): Promise<Saved | undefined> {
    const [page, journal] = [this.#page, this.#journal];
    let hasEnded = false;
    try {
      await (input ? this.#react(input, place) : this.#event(() => this.#program.start(), place));
    } catch (error) {
      if (!journal.stop && !(error instanceof EndOfProgram)) throw error;
      hasEnded = true;
    } finally {
      await this.#ports.close();
      finishLogs(page);
      this.#outer.place = page.place;
      for (const report of page.reports) this.#outer.addReport(report);
      if (!this.isReplaying) this.#outer.write(page.output);
    }
    if (this.#box) return { ...this.#saved, waiting: { box: this.#box, input, journal: snapshotOf(journal.entries) } };
    if (journal.stop || this.isReplaying) throw new Outdated();
    launchesOf(this.#outer).queue.push(...launchesOf(page).queue);
    return hasEnded || !this.application.front
      ? undefined
      : { ...this.#saved, state: this.#save(), waiting: undefined };
  }

  async #react({ changes, click }: Input, place: string): Promise<void> {
    const form = this.application.front;
    if (!form) throw new Outdated();
    const changed = changes.map(([name, value]) => Object.assign(form.part(form.fields, name, place), { value }));
    for (const field of changed) {
      for (const event of ['GotFocus', 'Change', 'LostFocus'] as const)
        if (form.isLoaded) await this.#event(() => field.fire(event, place), place);
    }
    const button = form.fields.get(click);
    if (form.isLoaded && button?.definition.type === 'button' && button.isEnabled)
      await this.#event(() => button.fire('Click', place), place);
  }

  async #event(run: () => unknown, place: string): Promise<void> {
    await run();
    if (this.#journal.stop) throw this.#journal.stop;
    const machine = machineOf(this.#page);
    machine.error = undefined;
    for (const link of this.#ports.links) if (link.isInTransaction) await calling(place, () => link.rollback());
    for (const resource of machine.open) if (resource instanceof Connection) resource.isInTransaction = false;
  }

  #save(): Snapshot {
    const { seed, answer } = machineOf(this.#page);
    const forms = [...this.application.forms].flatMap(([name, form]) => (form.isLoaded ? [[name, form.save()]] : []));
    return snapshotOf(
      { layout: this.#layout, globals: this.#page.globals, machine: { seed, answer }, forms },
      this.#program.keepers,
    );
  }
}

/** The program sees the same request throughout, as it must for a replay. */
function visitOf(outer: PageContext, { query }: Saved): Visit {
  return {
    method: 'GET',
    scheme: 'http',
    protocol: 'HTTP/1.1',
    target: outer.frame.path,
    query,
    headers: {},
    user: outer.ask(({ user }) => user),
    remoteAddress: '',
    remotePort: '',
    localAddress: '',
  };
}
