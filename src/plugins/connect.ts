// The entry `ssic/connect`.
import { SeenFaults } from '../host/fault-log.js';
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
}

export interface Middleware extends Listener {
  /** Stops watching the folder, which would keep the process alive. */
  close(): Promise<void>;
}

/** Serves a source folder as it changes, and passes on the requests that it has nothing for. */
export default function ssic(root: string, options: MiddlewareOptions = {}): Middleware {
  const { preview = false, onDiagnostic = (diagnostic) => console.error(describe(diagnostic)) } = options;
  const seen = new SeenFaults();
  const onError = (error: unknown): void => console.error(error);
  const site = new LiveSite(root, { ...options, onOpen: () => seen.clear(), onError });

  function onDiagnostics(diagnostics: readonly Diagnostic[]): void {
    for (const diagnostic of diagnostics.filter(seen.isNew)) onDiagnostic(diagnostic);
  }

  const listener = liveListener(site, { preview, onDiagnostics, onError });
  const middleware: Listener = (...args) => void site.ready.then(() => listener(...args));
  return Object.assign(middleware, { close: () => site.close() });
}
