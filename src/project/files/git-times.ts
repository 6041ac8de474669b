import { spawnSync } from 'node:child_process';
import { UsageError } from '../usage-error.js';

/** When each file under `root` was last committed, in seconds, by its path. A file that has changed since is left out. */
export function gitTimes(root: string): Map<string, number> {
  const times = new Map<string, number>();
  let time = 0;
  // With -z a commit is its header, a NUL, a line break, and then names that each end in a NUL.
  for (const field of git(root, 'log', '--no-show-signature', '--format=/%ct')) {
    const name = field.replace(/^\n/, '');
    if (name.startsWith('/')) time = Number(name.slice(1));
    else if (!times.has(`/${name}`)) times.set(`/${name}`, time);
  }
  for (const name of git(root, 'diff', 'HEAD')) times.delete(`/${name}`);
  return times;
}

function git(root: string, ...command: string[]): string[] {
  const args = ['-c', 'core.fsmonitor=false', ...command, '--name-only', '--no-renames', '--relative', '-z', '--', '.'];
  const { status, stdout, stderr, error } = spawnSync('git', args, {
    cwd: root,
    encoding: 'latin1',
    maxBuffer: Infinity,
  });
  if (status !== 0)
    throw new UsageError(`File times cannot be taken from git in ${root}: ${error?.message ?? stderr.split('\n')[0]}`);
  return stdout.split('\0').filter(Boolean);
}
