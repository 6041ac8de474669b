import { existsSync, mkdirSync, rmdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { isWithin } from './output-folder.js';

type Failure = NodeJS.ErrnoException & { dest?: string };

/** These come only from writing, and Node names no path for some of them. */
const NO_ROOM: Readonly<Record<string, string>> = {
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'a file would be larger than the system allows',
  EROFS: 'the file system is read-only',
};

/** These may also be about a file of the site. */
const REFUSALS: Readonly<Record<string, string>> = {
  EACCES: 'permission is denied',
  EPERM: 'the system does not permit it',
  ENOTDIR: 'a file stands where a folder is needed',
  EISDIR: 'a folder stands where a file is needed',
};

/**
 * Rewords a failure to write to `target`, a file or a folder, to name that and the cause. Any other error stays as it is.
 * `isCertain` is for a caller that has touched nothing else.
 */
export function explainWriteFailure(error: unknown, target: string, isCertain = false): unknown {
  if (!(error instanceof Error) || !('syscall' in error) || error.cause) return error;
  const { code = '', syscall, path, dest = path } = realFailure(error as Failure);
  const isOnTheWay = dest !== undefined && (isWithin(dest, target) || isWithin(target, dest));
  const cause = NO_ROOM[code] ?? (isCertain || isOnTheWay ? REFUSALS[code] : undefined);
  if (cause === undefined) return error;
  const explained = new Error(`Cannot write to ${target}: ${cause} (${code}).`, { cause: error });
  return Object.assign(explained, { code, syscall, path: target });
}

/** Node's recursive `mkdir` reports a read-only or full disk as ENOENT. The first missing folder alone tells the truth. */
function realFailure(failure: Failure): Failure {
  if (failure.syscall !== 'mkdir' || failure.code !== 'ENOENT' || failure.path === undefined) return failure;
  let folder = failure.path;
  while (dirname(folder) !== folder && !existsSync(dirname(folder))) folder = dirname(folder);
  try {
    mkdirSync(folder);
    rmdirSync(folder);
    return failure;
  } catch (error) {
    return error as Failure;
  }
}
