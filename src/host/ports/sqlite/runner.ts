import { type ChildProcess, spawn } from 'node:child_process';
import type { Socket } from 'node:net';
import { OUT_OF_MEMORY, type Reply, type Request, type RunnerSettings } from './protocol.js';
import { RUNNER_CODE } from './runner.generated.js';

/** The server's side of a process that runs SQLite. It keeps the server alive only while a reply is due. */
export class Runner {
  /** The connections that have state in it. */
  readonly held = new Set<number>();
  isReady = false;
  isAlive = true;
  readonly #child: ChildProcess;
  readonly #pipes: readonly [input: Socket, output: Socket, errors: Socket];
  readonly #onChange: () => void;
  /** One for each request that has yet to be answered, in their order. */
  readonly #listeners: ((reply: Reply) => void)[] = [];

  /** `onChange` is called when it becomes ready or free, and when it ends. */
  constructor(settings: RunnerSettings, onChange: () => void) {
    this.#onChange = onChange;
    const options = ['--expose-gc', '--max-semi-space-size=2', '--input-type=commonjs'];
    this.#child = spawn(process.execPath, [...options, '-e', RUNNER_CODE, JSON.stringify(settings)], {
      // The server's own options, such as a debugger's port, are not for the runner.
      env: { ...process.env, NODE_OPTIONS: '' },
      windowsHide: true,
    });
    this.#pipes = this.#child.stdio.slice(0, 3) as [Socket, Socket, Socket];
    const [input, output, errors] = this.#pipes;
    let [line, complaint] = ['', ''];
    output.setEncoding('utf8').on('data', (chunk: string) => {
      const [first = '', ...others] = chunk.split('\n');
      line += first;
      for (const next of others) {
        if (this.isAlive) this.#receive(JSON.parse(line) as Reply);
        line = next;
      }
    });
    errors.on('data', (chunk: Buffer) => (complaint = (complaint + chunk.toString()).slice(-2000)));
    input.on('error', () => {});
    this.#child.on('error', () => this.kill());
    this.#child.on('close', () => this.kill(/SQLITE_NOMEM|out of memory/.test(complaint) ? OUT_OF_MEMORY : undefined));
    this.#listeners.push(({ kind }) => (this.isReady = kind === 'ready'));
  }

  get isBusy(): boolean {
    return this.#listeners.length > 0;
  }

  send(request: Request, listener?: (reply: Reply) => void): void {
    if (listener) this.#listeners.push(listener);
    this.#follow();
    this.#pipes[0].write(`${JSON.stringify(request)}\n`);
  }

  /** The system then frees its locks, and SQLite drops what it had not committed. */
  kill(code?: string): void {
    if (!this.isAlive) return;
    this.isAlive = false;
    this.#child.kill('SIGKILL');
    for (const listener of this.#listeners.splice(0))
      listener({ kind: 'failed', message: 'SQLite stopped before the statement had ended.', code, isHeld: false });
    this.#onChange();
  }

  #receive(reply: Reply): void {
    if (reply.kind === 'rows') return this.#listeners[0]?.(reply);
    this.#listeners.shift()?.(reply);
    this.#follow();
    this.#onChange();
  }

  #follow(): void {
    for (const handle of [this.#child, ...this.#pipes]) {
      if (this.isBusy) handle.ref();
      else handle.unref();
    }
  }
}
