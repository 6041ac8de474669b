/** TCP. `allowed` lists `host:port`. Each wait is in milliseconds, and fails with a `PortError` when they are over. */
export interface NetworkPort {
  /** Fails unless the address is allowed. */
  check(host: string, port: number, allowed: readonly string[]): Promise<unknown>;
  connect(host: string, port: number, allowed: readonly string[], patience: number): Promise<Stream>;
  listen(host: string, port: number, allowed: readonly string[]): Promise<Listener>;
}

export interface Stream {
  /** Waits for some bytes. None, at the end. */
  read(most: number, patience: number): Promise<Uint8Array>;
  write(bytes: Uint8Array, patience: number): Promise<void>;
  close(): void;
}

export interface Listener {
  accept(patience: number): Promise<Stream>;
  close(): void;
}

/** Runs a program with no shell, and ends it after `patience` milliseconds. */
export type ProgramPort = (
  command: readonly string[],
  input: Uint8Array,
  patience: number,
) => Promise<{ readonly code: number; readonly output: Uint8Array }>;
