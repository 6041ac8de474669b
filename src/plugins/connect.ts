// The entry `ssic/connect`.
import type { IncomingMessage } from 'node:http';
import { isIP } from 'node:net';
import { SeenFaults } from '../host/fault-log.js';
import { sendReply } from '../host/http.js';
import { type Forwarding, forwardingFor, isProxyRange, plainAddress } from '../host/proxies.js';
import { UsageError } from '../project/usage-error.js';
import { type Visit, headerOf } from '../runtime/core/visit.js';
import { divert } from '../server/gate/redirects.js';
import { splitQuery } from '../text/urls.js';
import type { Diagnostic, RunOptions } from '../server/api.js';
import type { CompileOptions } from '../project/project.js';
import { type Listener, liveListener } from '../commands/serve/preview/listener.js';
import { LiveSite } from '../commands/serve/preview/live-site.js';
import { describe } from './messages.js';

export interface MiddlewareOptions extends CompileOptions, RunOptions {
  /** Gives a browser's pages live reload, and shows their errors with the source. Not for a public server. */
  preview?: boolean;
  /** Is told of each fault once. By default it goes to `console.error`. */
  onDiagnostic?: (diagnostic: Diagnostic) => void;
  /** The proxies whose word is taken for a visitor's address and scheme. By default Express's `trust proxy` decides. */
  trustProxy?: readonly string[];
}

/** What Connect and Express add to a request. Connect has only the first. */
interface AppRequest extends IncomingMessage {
  readonly originalUrl?: string;
  readonly ip?: string;
  readonly protocol?: string;
  readonly hostname?: string;
}

export interface Middleware extends Listener {
  /** Stops watching the folder, which would keep the process alive. */
  close(): Promise<void>;
}

/** Serves a source folder as it changes, and passes on the requests that it has nothing for. */
export default function ssic(root: string, options: MiddlewareOptions = {}): Middleware {
  const { preview = false, onDiagnostic = (diagnostic) => console.error(describe(diagnostic)) } = options;
  const forwarding = options.trustProxy ? throughProxies(options.trustProxy) : asExpressHasIt;
  const seen = new SeenFaults();
  const onError = (error: unknown): void => console.error(error);
  const site = new LiveSite(root, { ...options, onOpen: () => seen.clear(), onError });

  function onDiagnostics(diagnostics: readonly Diagnostic[]): void {
    for (const diagnostic of diagnostics.filter(seen.isNew)) onDiagnostic(diagnostic);
  }

  const listener = liveListener(site, { preview, forwarding, onDiagnostics, onError });
  const middleware: Listener = (request, response, next) => {
    const location = slashedMountOf(request);
    if (location) sendReply(response, divert({ status: 301, location }));
    else void site.ready.then(() => listener(request, response, next));
  };
  return Object.assign(middleware, { close: () => site.close() });
}

/** At `/old`, the relative links of the page for `/old/` would lead out of the site. */
function slashedMountOf({ method, url = '/', originalUrl = url }: AppRequest): string | undefined {
  const { path, query } = splitQuery(originalUrl);
  const isBare = splitQuery(url).path === '/' && !path.endsWith('/') && (method === 'GET' || method === 'HEAD');
  return isBare ? `${path}/${query === undefined ? '' : `?${query}`}` : undefined;
}

function throughProxies(ranges: readonly string[]): Forwarding {
  const wrong = ranges.find((range) => !isProxyRange(range));
  if (wrong !== undefined)
    throw new UsageError(`"trustProxy" takes "loopback", addresses and subnets, not "${wrong}".`);
  return forwardingFor(ranges);
}

function asExpressHasIt(visit: Visit, request: AppRequest): Visit {
  if (!('ip' in request)) return visit;
  const { ip, protocol = visit.scheme, hostname } = request;
  const address = plainAddress(ip);
  // `hostname` has no port, and shows whether Express believes this header.
  const [forwardedHost = ''] = headerOf(visit, 'x-forwarded-host')?.split(/\s*,/) ?? [];
  return {
    ...visit,
    scheme: protocol.toLowerCase() === 'https' ? 'https' : 'http',
    ...(isIP(address) ? { remoteAddress: address } : { isAddressUnknown: true }),
    ...(address !== visit.remoteAddress && { remotePort: '0' }),
    ...(forwardedHost.replace(/:\d+$/, '') === hostname &&
      hostname !== headerOf(visit, 'host')?.replace(/:\d+$/, '') && {
        headers: { ...visit.headers, host: forwardedHost },
      }),
  };
}
