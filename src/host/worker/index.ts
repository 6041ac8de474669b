// What `ssic/host` is in a build for workerd. It uses no Node API.
import type { RunOptions } from '../../server/api.js';
import { codingFor, headersFor, isCompressible } from '../../server/codings.js';
import type { Reply } from '../../server/reply.js';
import { Server, responseOf } from '../../server/server.js';
import { faultLog } from '../fault-log.js';
import { type Manifest, storeOf } from '../manifest.js';
import { type Assets, storageOf } from './assets.js';

export { createGate, createPlainGate } from '../gate.js';

export interface WorkerOptions extends RunOptions {
  /** The binding that serves the build's folder `files/`. */
  assets?: Assets;
}

export function createWorkerSite(manifest: Manifest, options: WorkerOptions = {}): Server {
  const site = new Server(storeOf(manifest, storageOf(options.assets), options), manifest.settings, options);
  return Object.assign(site, { fetch: async (request: Request) => encoded(await site.replyTo(request), request) });
}

/** A worker's default export. Cloudflare sets the header with the visitor's address, whatever the visitor sends. */
export function handlerOf(createSite: (options: WorkerOptions) => Server): {
  fetch(request: Request, env?: { ASSETS?: Assets }): Promise<Response>;
} {
  let site: Server | undefined;
  const clientAddress = (request: Request): string | undefined => request.headers.get('cf-connecting-ip') ?? undefined;
  return {
    fetch: (request, env) =>
      (site ??= createSite({ assets: env?.ASSETS, clientAddress, onDiagnostic: faultLog() })).fetch(request),
  };
}

/** workerd compresses a body as its `Content-Encoding` says, unless it is told that the bytes are so already. */
function encoded(reply: Reply, { method, headers }: Request): Response {
  if (!isCompressible(reply)) return responseOf(reply, method, { encodeBody: 'manual' });
  const coding = codingFor(reply, headers.get('accept-encoding') ?? undefined);
  return responseOf({ ...reply, headers: headersFor(reply, coding) }, method);
}
