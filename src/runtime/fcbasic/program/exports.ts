// A program's Subs and Functions, as functions that TypeScript can call.
import { toUnicode } from '../../../text/bytes.js';
import { DEFAULT_LIMITS } from '../../core/limits.js';
import { PageContext } from '../../core/page.js';
import type { Charset } from '../../ports/charset.js';
import type { Ports } from '../../ports/ports.js';
import type { World } from '../../core/world.js';
import { BasicError, EndOfProgram, asBasicError, locate } from './errors.js';
import { outward } from '../platform/grants.js';
import { type Shape, giveOut, takeIn } from './marshal.js';
import type { BasicSettings } from './settings.js';

export interface ProgramOptions extends Pick<BasicSettings, 'files' | 'databases' | 'mail' | 'debug'> {
  /** Takes what a call has printed, when the call ends. By default it goes to `console.log`. */
  readonly print?: (text: string) => void;
  /** Takes each line of `Console`, `Report`, `Debug` and `MsgBox`. By default `console.error`. */
  readonly log?: (line: string) => void;
  readonly now?: Date;
  readonly timeZone?: string;
  readonly charset?: Charset;
  /** From `openPorts` in `ssic/ports`. `files`, `databases` and `mail` say which of them the program may use. */
  readonly ports?: Ports;
}

type Run = (page: PageContext, ...args: readonly never[]) => unknown;
type Callable = (...args: readonly unknown[]) => unknown;

interface Export {
  readonly run: Run;
  readonly place: string;
  readonly parameters: readonly (readonly [name: string, shape: Shape, passing?: 'ByRef'])[];
  readonly returns?: Shape;
}

export interface Program {
  readonly path: string;
  readonly initialise: Run;
  readonly procedures: Readonly<Record<string, Export>>;
  /** The instance behind the module's own exports. */
  shared?: Record<string, Callable>;
}

/** @builtin state */
export function describeProgram(path: string, initialise: Run, procedures: Program['procedures']): Program {
  return { path, initialise, procedures };
}

/** @builtin state */
export function exportProcedure(program: Program, name: string): Callable {
  return (...args) => (program.shared ??= instantiate(program, {}))[name]?.(...args);
}

/** @builtin state */
export function exportFactory(program: Program): (options?: ProgramOptions) => Record<string, Callable> {
  return (options = {}) => instantiate(program, options);
}

function instantiate({ path, initialise, procedures }: Program, options: ProgramOptions): Record<string, Callable> {
  const { print = (text) => console.log(text.replace(/\n$/, '')) } = options;
  const page = pageFor(path, options);
  let starting: unknown;

  function finish(): void {
    const text = page.output;
    page.output = '';
    page.asked.length = 0;
    if (text !== '') print(outward(page, text));
  }

  function call({ run, place, parameters, returns }: Export, args: readonly unknown[]): unknown {
    const fail = (thrown: unknown): undefined => {
      finish();
      const error = asBasicError(thrown, place);
      if (error instanceof EndOfProgram && !returns) return undefined;
      if (error instanceof BasicError) {
        const where = locate(error.place, path);
        error.message = `${toUnicode(where.path.slice(1))}:${where.place}: ${error.message}`;
      }
      throw error;
    };
    try {
      const inputs = parameters.map(([name, shape, passing], index) => {
        if (!passing || isAggregate(shape)) return takeIn(page, shape, args[index], name, place);
        return {
          value: takeIn(page, shape, (args[index] as { value?: unknown } | undefined)?.value, `${name}.value`, place),
        };
      });
      const succeed = (result: unknown): unknown => {
        parameters.forEach(
          ([, shape, passing], index) => passing && writeBack(page, shape, inputs[index], args[index] as object),
        );
        finish();
        return returns && giveOut(page, returns, result);
      };
      if (!page.globals) starting = initialise(page);
      const call = (): unknown => run(page, ...(inputs as never[]));
      const result = starting instanceof Promise ? starting.then(call) : call();
      return result instanceof Promise ? result.then(succeed, fail) : succeed(result);
    } catch (error) {
      return fail(error);
    }
  }
  return Object.fromEntries(
    Object.entries(procedures).map(([name, each]): [string, Callable] => [name, (...args) => call(each, args)]),
  );
}

/** A record or an array is its own reference. Anything else goes in `{ value }`. */
function isAggregate(shape: Shape): boolean {
  return typeof shape === 'object' && ('item' in shape || 'members' in shape);
}

function writeBack(page: PageContext, shape: Shape, input: unknown, target: object): void {
  if (Array.isArray(target)) target.length = 0;
  Object.assign(
    target,
    isAggregate(shape)
      ? giveOut(page, shape, input)
      : { value: giveOut(page, shape, (input as { value: unknown }).value) },
  );
}

/** A page for code that runs with no request. */
export function pageFor(
  path: string,
  { log = console.error, now, timeZone, charset, ports, ...basic }: ProgramOptions,
): PageContext {
  const world: World = {
    files: {
      indexNames: [],
      parsed: [],
      find: () => undefined,
      findFolder: () => undefined,
      textOf: () => '',
      template: () => () => {},
    },
    settings: {
      documentRoot: '',
      limits: { ...DEFAULT_LIMITS, seconds: Infinity },
      fileFolder: '',
      variables: [],
      tags: [],
      basic,
      ports: { charset },
    },
    now: now?.getTime(),
    timeZone,
    log,
    ports,
  };
  const visit = {
    method: 'GET',
    scheme: 'http',
    protocol: 'HTTP/1.1',
    target: path,
    query: undefined,
    headers: {},
    remoteAddress: '',
    remotePort: '',
    localAddress: '',
  };
  return new PageContext(world, { path, kind: 'script', type: '', size: 0, modified: 0 }, visit);
}
