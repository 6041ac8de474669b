import { fromBytes, toBytes } from '../../../text/bytes.js';
import { mark, plain } from '../../../text/marks.js';
import type { PageContext } from '../../core/page.js';
import type { Listener, Stream } from '../../ports/network.js';
import { classOf } from '../scope/cells.js';
import { toInteger } from '../values/numbers.js';
import { type Class, cellIn } from '../scope/state.js';
import { Table, type Value } from '../values/table.js';
import { type Arguments, Failure, attempt, named, portsOf, settingsOf } from './command.js';

interface Socket {
  bound?: readonly [address: string, port: number];
  listener?: Listener;
  stream?: Stream;
}

const DEFAULT_READ = 2048;
const MAX_READ = 1024 * 1024;
const MAX_SOCKETS = 64;

const socketsOf = (): Map<Class, Socket> => new Map();

/**
 * The socket commands. `action` is the name of one without its `socket`. A wait takes at most half of the page's time.
 * @builtin sets acts async
 */
export function socket(page: PageContext, action: string, place: string, ...pairs: readonly Value[]): Promise<void> {
  const args = named(pairs);
  const variables = classOf(page, plain(args[`socket${action}`] || 'socket'));
  const sockets = page.state(socketsOf);
  return attempt(page, 'socket', place, async () => {
    if (action === 'create') return open(page, variables, {});
    const own = sockets.get(variables);
    if (!own) throw new Failure('The socket has not been created.');
    if (action !== 'close') return operate(page, own, action, args, variables);
    close(own);
    sockets.delete(variables);
  });
}

async function operate(
  page: PageContext,
  own: Socket,
  action: string,
  args: Arguments,
  variables: Class,
): Promise<void> {
  const { network } = portsOf(page.world);
  const allowed = settingsOf(page.world).sockets;
  const patience = page.timeLeft() / 2;
  const target = [plain(args.address ?? ''), toInteger(args.port ?? '')] as const;
  const need = <Part>(part: Part | undefined, reason: string): Part => {
    if (!part) throw new Failure(`The socket is not ${reason}.`);
    return part;
  };
  if (action === 'bind') {
    await network.check(...target, allowed?.listen ?? []);
    own.bound = target;
  } else if (action === 'listen') {
    own.listener ??= await network.listen(...need(own.bound, 'bound'), allowed?.listen ?? []);
  } else if (action === 'accept') {
    const stream = await need(own.listener, 'listening').accept(patience);
    open(page, classOf(page, plain(args.newsocket || 'newsocket')), { stream });
  } else if (action === 'connect') {
    own.stream?.close();
    own.stream = await network.connect(...target, allowed?.connect ?? [], patience);
  } else if (action === 'write') {
    await need(own.stream, 'connected').write(toBytes(args.content ?? ''), patience);
  } else {
    const cell = cellIn(variables, 'read');
    const length = toInteger(args.length ?? '') >= 1 ? Math.min(toInteger(args.length ?? ''), MAX_READ) : DEFAULT_READ;
    cell.table = Table.from([['content', '']]);
    cell.table.set('content', mark(fromBytes(await need(own.stream, 'connected').read(length, patience))));
  }
}

function open(page: PageContext, variables: Class, fresh: Socket): void {
  const sockets = page.state(socketsOf);
  close(sockets.get(variables));
  sockets.delete(variables);
  if (sockets.size === 0) page.atEnd(() => sockets.forEach(close));
  if (sockets.size >= MAX_SOCKETS) {
    close(fresh);
    throw new Failure(`A page can have ${MAX_SOCKETS} sockets open.`);
  }
  sockets.set(variables, fresh);
}

function close(own: Socket | undefined): void {
  own?.stream?.close();
  own?.listener?.close();
}
