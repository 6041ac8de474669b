import { createInterface } from 'node:readline';
import { Writable } from 'node:stream';
import { UsageError } from '../project/usage-error.js';
import { addUser, changeUser, listUsers } from '../commands/user/users.js';
import { printable, say } from './terminal.js';

export interface UserFlags {
  readonly site: string;
  readonly dataDir?: string;
  readonly database?: string;
  readonly level?: string;
  readonly password?: boolean;
  readonly active?: boolean;
}

export async function runAddUser(name: string, { site, ...flags }: UserFlags): Promise<void> {
  await addUser(site, { ...flags, name, password: await readPassword() });
  say(`Added ${name}, with the level ${flags.level}.`);
}

export async function runChangeUser(name: string, { site, password, active, ...flags }: UserFlags): Promise<void> {
  if (!password && active === undefined && flags.level === undefined)
    throw new UsageError('Say what to change: --password, --level, --active or --no-active.');
  await changeUser(site, { ...flags, name, isActive: active, password: password ? await readPassword() : undefined });
  say(`Changed ${name}, and ended their sessions.`);
}

export async function runListUsers({ site, ...flags }: UserFlags): Promise<void> {
  const users = await listUsers(site, flags);
  if (users.length === 0) say('The site has no users. Add one with: ssic user add NAME');
  for (const { name, level, isActive } of users)
    process.stdout.write(`${printable(name)}\t${level}\t${isActive ? 'active' : 'not active'}\n`);
}

/** Never an argument, which others on the machine could read. A terminal asks twice, and shows nothing. */
async function readPassword(): Promise<string> {
  const { isTTY } = process.stdin;
  const reader = createInterface({
    input: process.stdin,
    output: new Writable({ write: (_chunk, _encoding, done) => done() }),
    terminal: isTTY,
  });
  const lines = reader[Symbol.asyncIterator]();
  const ask = async (prompt: string): Promise<string> => {
    if (isTTY) process.stderr.write(prompt);
    const line = await lines.next();
    if (isTTY) process.stderr.write('\n');
    return line.done ? '' : line.value;
  };
  try {
    const password = await ask('Password: ');
    if (isTTY && password !== '' && password !== (await ask('Again: ')))
      throw new UsageError('The two passwords differ.');
    return password;
  } finally {
    reader.close();
  }
}
