import type { Charset } from './charset.js';
import type { FilePort, OpenFile } from './files.js';
import type { MailPort } from './mail.js';
import type { NetworkPort, ProgramPort } from './network.js';
import type { SqlPort } from './sql.js';

/** The ways out of a page. They take and give Unicode, and fail with a `PortError`. Each opens at first use. */
export interface Ports {
  /** A folder, from the data folder unless the path is absolute. */
  folder(path: string): FilePort;
  /** An empty file that nobody else can find, and that is gone once it is closed. Nothing, if none can be made. */
  temporaryFile?(): OpenFile | undefined;
  readonly sql: SqlPort;
  readonly mail: MailPort;
  readonly network: NetworkPort;
  readonly runProgram: ProgramPort;
  /** Answers one line of a FirstClass administration script. */
  readonly batchAdmin?: (command: string) => string | undefined | Promise<string | undefined>;
  /** Present when a program runs for a person, and not for a request. */
  readonly terminal?: Terminal;
  /** Ends every connection. What was not committed is lost. */
  close(): Promise<void>;
}

/** Unlike the other ports, it takes byte text. */
export interface Terminal {
  readonly user: string;
  readonly arguments: string;
  /** Whether someone is watching, so that output should not wait in a buffer. */
  readonly isLive: boolean;
  write(text: string): void;
  writeError(text: string): void;
  beep(): void;
  /** One line of input. Nothing, if nobody can answer. */
  ask(prompt: string): string | undefined;
}

/** The part of a site's config that says where its ports lead. A value such as `$NAME` is read from the environment. */
export interface PortSettings {
  /** A URL or an SQLite file for each name. */
  readonly databases?: Readonly<Record<string, string>>;
  readonly mail?: { readonly url?: string; readonly from?: string };
  readonly charset?: Charset;
}
