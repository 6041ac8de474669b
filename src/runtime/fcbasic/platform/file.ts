import { fromBytes, toBytes } from '../../../text/bytes.js';
import type { PageContext } from '../../core/page.js';
import type { FileMode, FilePort, OpenFile } from '../../ports/files.js';
import { MODES, ORIGINS } from '../constants.js';
import { failure, fromPortError } from '../program/errors.js';
import { granted, legible } from './grants.js';
import { checkLength } from '../program/limits.js';
import { type Resource, machineOf } from '../program/machine.js';

const CHUNK = 16_384;

const PORT_MODES: ReadonlyMap<number, FileMode> = new Map([
  [MODES.fcRead, 'read'],
  [MODES.fcWrite, 'create'],
  [MODES.fcAppend, 'append'],
  [MODES.fcUpdate, 'update'],
  [MODES.fcReadWrite, 'create'],
]);

export class BasicFile implements Resource {
  handle: OpenFile | undefined;
  /** Throws if a text of this length is too long for the page that opened the file. */
  checkLength: (length: number, place: string) => void = () => {};
  mode = 0;
  position = 0;
  data = '';
  /** What `ReadLine` has read beyond `position`. */
  ahead = '';

  close(): void {
    this.handle?.close();
    this.handle = undefined;
  }

  moveTo(position: number): void {
    this.position = position;
    this.ahead = '';
  }
}

/**
 * @builtin acts
 * @signature New File
 */
export function newFile(): BasicFile {
  return new BasicFile();
}

/**
 * Opens a file in the granted folder. `fcRead` and `fcUpdate` need it to exist, `fcWrite` and `fcReadWrite` empty or
 * create it, and `fcAppend` adds to it or creates it.
 * @builtin acts throws
 * @signature File.OpenFile(path As String, mode As Long)
 * @basis documented
 */
export function openFile(page: PageContext, file: BasicFile, path: string, mode: number, place: string): void {
  const portMode = PORT_MODES.get(mode);
  if (!portMode) throw failure(5, place, `The modes are ${Object.keys(MODES).join(', ')}.`);
  closeFile(page, file);
  const handle = attempt(place, () => folderOf(page, place).open(pathOf(page, path, place), portMode));
  Object.assign(file, { handle, mode, data: '' });
  file.checkLength = (length, at) => checkLength(page, length, at);
  machineOf(page).open.add(file);
  file.moveTo(mode === MODES.fcAppend ? handle.size() : 0);
}

/**
 * Closes the file, if it is open. So does the end of the program.
 * @builtin acts
 * @signature File.CloseFile
 * @basis documented
 */
export function closeFile(page: PageContext, file: BasicFile): void {
  file.close();
  machineOf(page).open.delete(file);
}

/**
 * Reads up to `count` bytes into `Data`, and gives them.
 * @builtin acts throws
 * @signature File.Read(count As Long) As String
 * @basis documented; the result is ours
 */
export function readFile(file: BasicFile, count: number, place: string): string {
  const handle = readable(file, place);
  if (count < 0) throw failure(5, place);
  file.checkLength(Math.min(count, handle.size() - file.position), place);
  file.data = attempt(place, () => fromBytes(handle.read(file.position, count)));
  file.moveTo(file.position + file.data.length);
  return file.data;
}

/**
 * Reads up to the next LF, CRLF or CR into `Data`, and gives that line without its end. Past the last it is error 62.
 * @builtin acts throws
 * @signature File.ReadLine As String
 * @basis a guess
 */
export function readLine(file: BasicFile, place: string): string {
  const handle = readable(file, place);
  // A CR at the end of what has been read may be half of a CRLF.
  let end = /\r\n|\n|\r(?=[^])/.exec(file.ahead);
  while (!end) {
    file.checkLength(file.ahead.length - '\r'.length, place);
    const more = attempt(place, () =>
      fromBytes(handle.read(file.position + file.ahead.length, Math.max(CHUNK, file.ahead.length))),
    );
    if (more === '' && file.ahead === '') throw failure(62, place);
    file.ahead += more;
    end = (more === '' ? /\r?$/ : /\r\n|\n|\r(?=[^])/).exec(file.ahead);
  }
  const length = end.index + end[0].length;
  file.data = file.ahead.slice(0, end.index);
  file.position += length;
  file.ahead = file.ahead.slice(length);
  return file.data;
}

/**
 * What was read last.
 * @builtin state
 * @signature File.Data As String
 * @basis a guess
 */
export function fileData(file: BasicFile): string {
  return file.data;
}

/**
 * Writes a text at the position.
 * @builtin acts throws
 * @signature File.Write(text As String)
 * @basis a guess
 */
export function writeFile(file: BasicFile, text: string, place: string): void {
  const handle = opened(file, place);
  if (file.mode === MODES.fcRead) throw failure(54, place, 'The file is open only for reading.');
  attempt(place, () => handle.write(file.position, toBytes(text)));
  file.moveTo(file.position + text.length);
}

/**
 * Writes a text and a line feed.
 * @builtin acts throws
 * @signature File.WriteLine([text As String])
 * @basis a guess
 */
export function writeLine(file: BasicFile, text: string | undefined, place: string): void {
  writeFile(file, `${text ?? ''}\n`, place);
}

/**
 * Moves by signed bytes from `fcBegin`, `fcCurr` or `fcEnd`, and gives the new position, counted from 0.
 * @builtin acts throws
 * @signature File.Position([origin As Long], [offset As Long]) As Long
 * @basis documented; the result is ours
 */
export function position(
  file: BasicFile,
  origin: number | undefined,
  offset: number | undefined,
  place: string,
): number {
  const starts = { [ORIGINS.fcBegin]: 0, [ORIGINS.fcCurr]: file.position, [ORIGINS.fcEnd]: opened(file, place).size() };
  const target = (starts[origin ?? ORIGINS.fcCurr] ?? NaN) + (offset ?? 0);
  if (!(target >= 0)) throw failure(5, place);
  file.moveTo(target);
  return target;
}

/**
 * Whether nothing is left to read.
 * @builtin acts throws
 * @signature File.EOF As Boolean
 * @basis a guess
 */
export function isAtEndOfFile(file: BasicFile, place: string): boolean {
  const handle = opened(file, place);
  return file.ahead === '' && file.position >= handle.size();
}

/**
 * Copies a file inside the granted folder. Unless `overwrite` is `TRUE`, a target that exists is error 58.
 * @builtin acts throws
 * @signature CopyFile(from As String, target As String, overwrite As Long)
 * @basis documented
 */
export function copyFile(page: PageContext, from: string, target: string, overwrite: number, place: string): void {
  attempt(place, () =>
    folderOf(page, place).copy(pathOf(page, from, place), pathOf(page, target, place), overwrite === -1),
  );
}

function folderOf(page: PageContext, place: string): FilePort {
  const folder = page.world.settings.basic?.files;
  return granted(page, folder !== undefined, 'files', place).folder(folder ?? '');
}

/** The old server's paths are Windows paths. The granted folder stands for the root of every drive. */
function pathOf(page: PageContext, path: string, place: string): string {
  if (path === '' || path.includes('\0')) throw failure(52, place);
  return legible(page, path)
    .replace(/^[a-z]:[\\/]*|^\\+/i, '')
    .replaceAll('\\', '/');
}

function opened({ handle }: BasicFile, place: string): OpenFile {
  if (!handle) throw failure(52, place, 'The file is not open.');
  return handle;
}

function readable(file: BasicFile, place: string): OpenFile {
  const handle = opened(file, place);
  if (file.mode === MODES.fcWrite || file.mode === MODES.fcAppend)
    throw failure(54, place, 'The file is open only for writing.');
  return handle;
}

function attempt<Result>(place: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw fromPortError(error, place, 57);
  }
}
