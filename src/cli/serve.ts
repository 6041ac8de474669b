import { availableParallelism } from 'node:os';
import { SeenFaults } from '../host/fault-log.js';
import { isProxyRange } from '../host/proxies.js';
import { UsageError } from '../project/usage-error.js';
import { type Acceptor, type Address, listen } from '../commands/serve/listen.js';
import { type ServeSettings, openFolder } from '../commands/serve/open-folder.js';
import { Workers } from '../commands/serve/workers.js';
import { sayDiagnostics } from './diagnostics.js';
import { colours, say, sayDialect } from './terminal.js';

export interface ServeFlags extends Omit<ServeSettings, 'trustProxy'>, Address {
  readonly workers?: number | 'auto';
  /** A list with commas, or `true` for loopback. */
  readonly trustProxy?: string | true;
}

/** What one process is to serve. */
export interface ServeJob {
  readonly folder: string;
  readonly settings: ServeSettings;
  /** Only the first says what holds for all. */
  readonly isFirst: boolean;
}

/** Beyond the grace, for a worker to close its site. */
const CLOSING_MS = 3000;
/** A page that was given up may still hold a timer or a socket. */
const EXIT_MS = 100;

/** Serves until the process is told to stop. */
export async function runServe(folder: string, { workers, trustProxy, ...flags }: ServeFlags): Promise<number> {
  const settings = { ...flags, trustProxy: trustProxy === undefined ? undefined : proxiesOf(trustProxy) };
  const acceptor =
    workers === undefined
      ? await openJob({ folder, settings, isFirst: true })
      : await Workers.start<ServeJob>({
          entry: new URL('serve-worker.js', import.meta.url),
          count: workers === 'auto' ? availableParallelism() : workers,
          // Each worker counts a folder's changes for itself, so a browser that met two would reload without end.
          jobFor: (serial) => ({ folder, settings: { ...settings, preview: false }, isFirst: serial === 0 }),
          stopMs: flags.grace * 1000 + CLOSING_MS,
          onError: sayError,
        });
  const serving = await listen(flags, acceptor);
  // A supervisor may repeat its signal, or pass on one that came here too. Only a second Ctrl-C means at once.
  const stopped = new Promise((stop) => process.once('SIGINT', stop).on('SIGTERM', stop));
  process.stdout.write(`Serving ${folder} at ${serving.url}\n`);
  await stopped;
  await serving.close();
  setTimeout(() => process.stdout.write('', () => process.exit()), EXIT_MS).unref();
  return 0;
}

export function openJob({ folder, settings, isFirst }: ServeJob): Promise<Acceptor> {
  const seen = new SeenFaults();
  let source: { dialect: string } | undefined;

  return openFolder(folder, {
    ...settings,
    onOpen(dialect) {
      if (isFirst && dialect.name !== source?.dialect) sayDialect(dialect);
      source = { dialect: dialect.name };
      seen.clear();
    },
    onDiagnostics: (diagnostics) => sayDiagnostics(diagnostics.filter(seen.isNew), source && folder),
    onError: sayError,
  });
}

function proxiesOf(flag: string | true): string[] {
  const ranges = flag === true ? ['loopback'] : flag.split(',').map((range) => range.trim());
  const wrong = ranges.find((range) => !isProxyRange(range));
  if (wrong !== undefined)
    throw new UsageError(
      `--trust-proxy takes addresses, subnets such as 10.0.0.0/8, or "loopback", and not "${wrong}".`,
    );
  return ranges;
}

function sayError(error: unknown): void {
  say(`${colours.red('error')}: ${error instanceof Error ? error.message : String(error)}`);
}
