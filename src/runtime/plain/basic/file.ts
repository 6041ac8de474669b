import * as exact from '../../fcbasic/index.js';
import type { App } from './app.js';
import { NO_PLACE } from './limits.js';
import { wrapped } from './wrapped.js';

/** A file in the folder that the site's `basic.files` grants. */
export class File {
  readonly #app: App;
  readonly #file: exact.BasicFile;

  constructor(app: App, file = exact.newFile()) {
    this.#app = app;
    this.#file = file;
    wrapped.set(this, file);
  }

  /** What was read last. */
  get data(): string {
    return this.#app.codec.decode(exact.fileData(this.#file));
  }

  /** Whether nothing is left to read. */
  get eof(): boolean {
    return exact.isAtEndOfFile(this.#file, NO_PLACE);
  }

  /** `fc.Read` and `fc.Update` need the file to exist, `fc.Write` and `fc.ReadWrite` empty or create it, and `fc.Append` adds to it. */
  openFile(path: string, mode: number): void {
    exact.openFile(this.#app.page.context, this.#file, this.#app.codec.encode(path), mode, NO_PLACE);
  }

  /** The end of the program closes it too. */
  closeFile(): void {
    exact.closeFile(this.#app.page.context, this.#file);
  }

  /** Reads up to `count` bytes. */
  read(count: number): string {
    return this.#app.codec.decode(exact.readFile(this.#file, count, NO_PLACE));
  }

  /** Reads a line, and gives it without its end. Past the last it is error 62. */
  readLine(): string {
    return this.#app.codec.decode(exact.readLine(this.#file, NO_PLACE));
  }

  write(text: string): void {
    exact.writeFile(this.#file, this.#app.codec.encode(text), NO_PLACE);
  }

  /** Writes a text and a line feed. */
  writeLine(text = ''): void {
    exact.writeLine(this.#file, this.#app.codec.encode(text), NO_PLACE);
  }

  /** Moves by signed bytes from `fc.Begin`, `fc.Curr` or `fc.End`, and gives the new position, counted from 0. */
  position(origin?: number, offset?: number): number {
    return exact.position(this.#file, origin, offset, NO_PLACE);
  }
}
