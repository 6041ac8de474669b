import { availableParallelism } from 'node:os';
import { SeenFaults } from '../host/fault-log.js';
import { isProxyRange } from '../host/proxies.js';
import { UsageError } from '../project/usage-error.js';
import { type Address, type Serving, freePort, listen } from '../commands/serve/listen.js';
import { type ServeSettings, openFolder } from '../commands/serve/open-folder.js';
import { startWorkers } from '../commands/serve/workers.js';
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
  readonly settings: ServeSettings & Address;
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
  const serving = await (workers === undefined
    ? serveJob({ folder, settings, isFirst: true })
    : serveInWorkers(folder, settings, workers));
  // A supervisor may repeat its signal, or pass on one that came here too. Only a second Ctrl-C means at once.
  const stopped = new Promise((stop) => process.once('SIGINT', stop).on('SIGTERM', stop));
  process.stdout.write(`Serving ${folder} at ${serving.url}\n`);
  await stopped;
  await serving.close();
  setTimeout(() => process.stdout.write('', () => process.exit()), EXIT_MS).unref();
  return 0;
}

async function serveInWorkers(folder: string, given: ServeJob['settings'], count: number | 'auto'): Promise<Serving> {
  // Each worker counts a folder's changes for itself, so a browser that met two would reload without end.
  const settings = { ...given, preview: false, port: given.port || (await freePort(given.host)) };
  return startWorkers<ServeJob>({
    entry: new URL('serve-worker.js', import.meta.url),
    count: count === 'auto' ? availableParallelism() : count,
    jobFor: (serial) => ({ folder, settings, isFirst: serial === 0 }),
    stopMs: settings.grace * 1000 + CLOSING_MS,
    onError: sayError,
  });
}

export async function serveJob({ folder, settings, isFirst }: ServeJob): Promise<Serving> {
  const seen = new SeenFaults();
  let source: { dialect: string } | undefined;

  const service = await openFolder(folder, {
    ...settings,
    onOpen(dialect) {
      if (isFirst && dialect.name !== source?.dialect) sayDialect(dialect);
      source = { dialect: dialect.name };
      seen.clear();
    },
    onDiagnostics: (diagnostics) => sayDiagnostics(diagnostics.filter(seen.isNew), source && folder),
    onError: sayError,
  });
  return listen(service, settings);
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
