import { spawn } from 'node:child_process';
import cluster, { type Worker } from 'node:cluster';
import { type IncomingMessage, createServer } from 'node:http';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { watch } from 'chokidar';
import { faultLog } from '../../../host/fault-log.js';
import { answerRequest, sendReply } from '../../../host/http.js';
import { type Reply, replyWith } from '../../../server/reply.js';
import type { Server } from '../../../server/server.js';
import { fromUnicode } from '../../../text/bytes.js';
import { EVENTS, keepFromCache, reloadScriptFor, startEvents, withScriptsFor } from '../../serve/preview/reloading.js';
import type { MigratedProject } from './migrated-project.js';
import { reportUntaggedText } from './untagged-text.js';

/** An editor or a copy touches several files at once. */
const SETTLE_MS = 100;

/** Serves the project, compiles what changes, and reloads the browser. Modules cannot be unloaded, so each change gets a new process. */
export async function develop(load: () => Promise<MigratedProject>): Promise<boolean> {
  if (cluster.isPrimary) supervise();
  else serve(await load());
  return true;
}

function supervise(): void {
  let serving: Worker | undefined;
  let timer: NodeJS.Timeout | undefined;

  /** The old process answers until the new one listens, and for good if that cannot start. */
  function restart(): void {
    const worker = cluster.fork({ SSIC_VERSION: String(Date.now()) });
    worker.once('listening', ({ address, port }) => {
      if (!serving) console.log(`Serving at http://${address}:${port}/`);
      const [older, newer] = serving && serving.id > worker.id ? [worker, serving] : [serving, worker];
      older?.process.kill();
      serving = newer;
    });
  }

  const soon = (): void => {
    clearTimeout(timer);
    timer = setTimeout(restart, SETTLE_MS);
  };
  const tsc = createRequire(resolve('package.json')).resolve('typescript/bin/tsc');
  const flags = [
    '--watch',
    '--preserveWatchOutput',
    '--locale',
    'en',
    '--pretty',
    String(Boolean(process.stdout.isTTY)),
  ];
  const compiler = spawn(process.execPath, [tsc, ...flags], { stdio: ['ignore', 'pipe', 'inherit'] });
  createInterface(compiler.stdout).on('line', (line) => {
    if (line !== '') console.log(line);
    if (line.includes('Watching for file changes')) soon();
  });
  compiler.once('exit', (code) => process.exit(code ?? 0));
  watch(['files', 'files.json'], { ignoreInitial: true }).on('all', soon);
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, () => compiler.kill());
}

function serve(project: MigratedProject): void {
  const { PORT = '8080', HOST = '127.0.0.1', DATA_DIR, SSIC_VERSION } = process.env;
  const site = project.createSite({ dataDir: DATA_DIR }) as Server;
  const log = faultLog();
  reportUntaggedText('src');

  async function replyTo(request: IncomingMessage): Promise<Reply> {
    const reload = reloadScriptFor(request, Number(SSIC_VERSION));
    const reply = await keepFromCache(request, () => answerRequest(site, request));
    reply.diagnostics.forEach(log);
    if (reload === undefined) return reply;
    const faults = reply.diagnostics.map(({ file, line, message }) => fromUnicode(`${file}:${line}: ${message}\n`));
    return withScriptsFor(reply.status === 500 ? replyWith(500, 'text/plain', faults.join('')) : reply, reload);
  }

  createServer((request, response) => {
    if (request.url === EVENTS) {
      startEvents(response);
      response.write(`data: ${SSIC_VERSION}\n\n`);
      return;
    }
    replyTo(request).then(
      (reply) => sendReply(response, reply),
      (error: Error) => {
        console.error(error);
        response.destroy();
      },
    );
  })
    .on('error', ({ message }) => {
      console.error(`${message}. Set PORT to choose another port.`);
      process.kill(process.ppid);
    })
    .listen(Number(PORT), HOST);
}
