import type { Codec } from '../../../text/codec.js';
import type { PageContext } from '../../core/page.js';
import * as exact from '../../fcbasic/index.js';
import type { Page } from '../page/index.js';
import type { BasicDate } from './dates.js';
import { Err } from './errors.js';
import type { FormDescription } from './forms/description.js';
import type { Form } from './forms/form.js';
import { NO_PLACE, checkTime } from './limits.js';
import { type Printable, Stream } from './output.js';

/** How each run of a form application finds its forms. */
export const formHosts = new WeakMap<App, (which: unknown) => unknown>();

/** One run of a program, as a command or for a request. It is the program's only way to the world outside. */
export class App {
  /** The request, and the reply's status and headers. */
  readonly page: Page;
  /** The character set of all that the program reads and writes. */
  readonly codec: Codec;
  /** The latest error that was trapped. */
  readonly err: Err;
  /** Standard error, or on the web the server's log. */
  readonly console: Stream;
  /** The same place as `console`, with a column of its own. */
  readonly report: Stream;
  /** The same place again, but only if the site's `basic.debug` is on. */
  readonly debug: Stream;

  readonly #context: PageContext;
  readonly #output: Stream;
  readonly #states = new Map<unknown, object>();

  constructor(page: Page, codec: Codec) {
    const { context } = page;
    this.page = page;
    this.codec = codec;
    this.err = new Err(context, codec);
    this.console = new Stream('Console', context, codec);
    this.report = new Stream('Report', context, codec);
    this.debug = new Stream('Debug', context, codec);
    this.#context = context;
    this.#output = new Stream('Print', context, codec);
  }

  /** The command's arguments, joined by spaces; on the web, the decoded query string; or what `runApp` gave. */
  get startupString(): string {
    return this.codec.decode(exact.startupString(this.#context));
  }

  /** In a terminal, the system's user. On the web, the visitor who has logged in, or else `''`. */
  get userName(): string {
    return this.codec.decode(exact.userName(this.#context));
  }

  /** `fc.AppLaunched` if `runApp` started the program, and otherwise `fc.UserLaunched`. */
  get launchMethod(): number {
    return exact.launchMethod(this.#context);
  }

  /** Whether `debug` prints. */
  get isDebugging(): boolean {
    return exact.isDebugging(this.#context);
  }

  /** Prints a line to the terminal or the reply. Each item after the first starts in the next zone of 14 columns. Nothing is escaped. */
  print(...items: Printable[]): void {
    this.#output.print(...items);
  }

  /** The same as `print`, but it stays on the line. */
  write(...items: Printable[]): void {
    this.#output.write(...items);
  }

  /** The variables that `create` makes, once for each run. Those at the top of a module would be shared by all visitors. */
  state<Variables extends object>(create: (app: App) => Variables): Variables {
    if (this.#states.has(create)) return this.#states.get(create) as Variables;
    if (formHosts.has(this))
      throw new Error(`Add ${create.name} to the "variables" of formProgram, or they are lost after this request.`);
    const variables = create(this);
    this.#states.set(create, variables);
    return variables;
  }

  /** One of the `forms` of a `formProgram`, by the function that describes it or by its name. This does not load it. */
  form<Fields, Tables extends string>(describe: (app: App) => FormDescription<Fields, Tables>): Form<Fields, Tables>;
  form(name: string): Form;
  form(which: unknown): unknown {
    const find = formHosts.get(this);
    if (!find) throw new Error('Only a program that formProgram has made can have forms.');
    return find(which);
  }

  /** For a `catch`. It keeps one of BASIC's errors in `err`, and throws anything else again, such as a bug or the end of time. */
  trap(error: unknown): void {
    exact.trap(this.#context, error, NO_PLACE);
    checkTime();
  }

  /** Runs an action, and goes on if it fails, as under `On Error Resume Next`. Then `err` has the error. */
  attempt(action: () => Promise<unknown>): Promise<void>;
  attempt(action: () => unknown): void;
  attempt(action: () => unknown): Promise<unknown> | void {
    try {
      const result = action();
      if (result instanceof Promise) return result.catch((error: unknown) => this.trap(error));
    } catch (error) {
      this.trap(error);
    }
  }

  /** The date and time, in the site's zone. Golden tests set this clock, so use it in place of `new Date()`. */
  now(): BasicDate {
    return exact.now(this.#context);
  }

  /** Today, with no time. */
  today(): BasicDate {
    return exact.today(this.#context);
  }

  /** The time of day. */
  time(): BasicDate {
    return exact.timeOfDay(this.#context);
  }

  /** Seconds since midnight. */
  timer(): number {
    return exact.timer(this.#context);
  }

  /** A request cannot wait beyond its time limit. */
  sleep(seconds: number): Promise<void> {
    return exact.sleep(this.#context, seconds, NO_PLACE);
  }

  sleepUntil(date: BasicDate): Promise<void> {
    return exact.sleepUntil(this.#context, date, NO_PLACE);
  }

  /** In a terminal, sends the output so far. On the web, checks the time limit. */
  doEvents(_start?: number, _finish?: number): void {
    exact.yieldTime(this.#context, NO_PLACE);
  }

  /** A number from 0 up to 1. Without `randomize`, every run gets the same list. `rnd(0)` repeats the last number. */
  rnd(which?: number): number {
    return exact.rnd(this.#context, which);
  }

  /** Chooses the list of `rnd`, by default from the clock. */
  randomize(seed?: number): void {
    exact.randomize(this.#context, seed);
  }

  /** Shows a message, with buttons such as `fc.YesNo`, and asks if there is anyone to answer. In a form application the
   * request ends here, by an error that a `catch` must throw on, as `app.trap` does. */
  msgBox(text: string, buttons?: number, title?: string): void {
    exact.msgBox(this.#context, this.codec.encode(text), buttons, title && this.codec.encode(title), NO_PLACE);
  }

  /** The answer to the latest `msgBox`: `fc.OK`, `fc.Cancel`, `fc.Yes` or `fc.No`. */
  msgBoxResponse(): number {
    return exact.msgBoxResponse(this.#context);
  }

  /** Rings the terminal's bell. */
  beep(_sound?: number): void {
    exact.beep(this.#context);
  }

  /** Copies a file inside the folder of `basic.files`. Unless `overwrite` is true, a target that exists is error 58. */
  copyFile(from: string, target: string, overwrite: boolean): void {
    exact.copyFile(this.#context, this.codec.encode(from), this.codec.encode(target), overwrite ? -1 : 0, NO_PLACE);
  }

  /** Runs the program `name.bas` from the same folder once this one has ended, with `startup` as its `startupString`. */
  runApp(name: string, startup = ''): void {
    exact.runApp(this.#context, this.codec.encode(name), this.codec.encode(startup), NO_PLACE);
  }

  /** Hands a line to the host's `batchAdmin` hook, and gives the answer, cut to `bufferSize` bytes. */
  async batchAdmin(command: string, bufferSize?: number): Promise<string> {
    const answer = exact.batchAdmin(this.#context, this.codec.encode(command), bufferSize, NO_PLACE);
    return this.codec.decode(await inTime(this, answer));
  }
}

/** A loop that waits in each pass is stopped here, once the request has had its time. */
export async function inTime<Result>({ page: { context } }: App, work: Promise<Result>): Promise<Result> {
  try {
    return await work;
  } finally {
    context.checkTime();
  }
}
