/** `read` and `update` need the file to exist. `create` empties it, and `append` does not. */
export type FileMode = 'read' | 'update' | 'create' | 'append';

/** The files inside one folder. No path or link leads out of it. */
export interface FilePort {
  open(path: string, mode: FileMode): OpenFile;
  copy(from: string, to: string, overwrites: boolean): void;
}

export interface OpenFile {
  size(): number;
  /** Fewer bytes only at the end of the file. */
  read(position: number, length: number): Uint8Array;
  /** A file that was opened to append ignores the position. */
  write(position: number, bytes: Uint8Array): void;
  close(): void;
}
