import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join, resolve, sep } from 'node:path';
import type { FileMode, FilePort, OpenFile } from '../../runtime/ports/files.js';
import { PortError } from '../../runtime/ports/port-error.js';

const FLAGS: Readonly<Record<FileMode, string>> = { read: 'r', update: 'r+', create: 'w+', append: 'a' };
const REASONS: Readonly<Record<string, PortError['reason']>> = {
  ENOENT: 'missing',
  ENOTDIR: 'missing',
  EEXIST: 'exists',
  EACCES: 'denied',
  EPERM: 'denied',
  EISDIR: 'denied',
};

export function folderPort(folder: string): FilePort {
  /** Where a path leads once its links are followed, if that is a plain file's place inside the folder. */
  function locate(path: string): string {
    fs.mkdirSync(folder, { recursive: true });
    const root = fs.realpathSync(folder);
    const inside = (place: string): string => {
      if (place.startsWith(join(root, sep))) return place;
      throw new PortError('denied', `"${path}" is outside the granted folder.`);
    };
    const named = inside(resolve(root, path));
    const exists = fs.lstatSync(named, { throwIfNoEntry: false });
    const real = inside(exists ? fs.realpathSync(named) : join(fs.realpathSync(dirname(named)), basename(named)));
    if (exists && !fs.statSync(real).isFile()) throw new PortError('denied', `"${path}" is not a plain file.`);
    return real;
  }

  return {
    open: (path, mode) =>
      fileOf(
        path,
        attempt(path, () => fs.openSync(locate(path), FLAGS[mode])),
      ),
    copy: (from, to, overwrites) =>
      attempt(`${from}" to "${to}`, () =>
        fs.copyFileSync(locate(from), locate(to), overwrites ? 0 : fs.constants.COPYFILE_EXCL),
      ),
  };
}

export function temporaryFile(): OpenFile | undefined {
  const path = join(tmpdir(), `ssic-${crypto.randomUUID()}`);
  try {
    const descriptor = fs.openSync(path, 'wx+', 0o600);
    fs.rmSync(path);
    return fileOf('A temporary file', descriptor);
  } catch {
    // A container may have no folder that can be written.
    return undefined;
  }
}

function fileOf(path: string, descriptor: number): OpenFile {
  const size = (): number => fs.fstatSync(descriptor).size;
  return {
    size,
    read: (position, length) =>
      attempt(path, () => {
        const bytes = Buffer.alloc(Math.max(0, Math.min(length, size() - position)));
        return bytes.subarray(0, fs.readSync(descriptor, bytes, 0, bytes.length, position));
      }),
    write: (position, bytes) =>
      attempt(path, () => {
        for (let done = 0; done < bytes.length;)
          done += fs.writeSync(descriptor, bytes, done, bytes.length - done, position + done);
      }),
    close: () => fs.closeSync(descriptor),
  };
}

/** Node's own message would name the host's folders. */
function attempt<Result>(path: string, action: () => Result): Result {
  try {
    return action();
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    throw code === undefined ? cause : new PortError(REASONS[code] ?? 'failed', `"${path}": ${code}.`, { cause });
  }
}
