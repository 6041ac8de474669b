import { type SiteFile, findPage } from '../../runtime/core/files.js';
import { type Visit, headerOf } from '../../runtime/core/visit.js';
import { Gate } from '../../server/gate/gate.js';
import { escapePath } from '../../server/gate/redirects.js';
import { STRANGER } from '../../project/htaccess/htaccess.js';
import type { Project } from '../../project/project.js';

/** What the rules make of a path: a redirect, a refusal, or with the status 200 the path that answers. */
export interface Verdict {
  readonly status: number;
  /** Encoded. A URL of the site itself is given from its root. */
  readonly to?: string;
  /** With the status 200: the file at that path, if there is one. */
  readonly file?: SiteFile;
}

/** A site may correct the scheme, and then the host. */
const MAX_CORRECTIONS = 3;

/** The site's rules as a stranger meets them. Asking the server's own gate means that no kind of rule is missed. */
export class OldSite {
  readonly #project: Project;
  readonly #gate: Gate;
  #address: Pick<Visit, 'scheme'> & { readonly host: string };

  constructor(project: Project) {
    this.#project = project;
    this.#gate = new Gate(project.htaccess.rulesAt, () => false);
    this.#address = project.settings.address ?? { scheme: 'http', host: 'localhost' };
    this.ask('/');
  }

  ask(path: string): Verdict {
    const { files, settings } = this.#project;
    let visit = this.#visitOf(path);
    for (let round = 0; round <= MAX_CORRECTIONS; round++) {
      const outcome = this.#gate.admit(visit, { files, documentRoot: settings.documentRoot });
      if (!('status' in outcome)) {
        if (path === '/') this.#address = { scheme: visit.scheme, host: headerOf(visit, 'host') ?? '' };
        const to = escapePath(outcome.path) + (outcome.query ? `?${outcome.query}` : '');
        return { status: 200, to, file: findPage(files, outcome.path) };
      }
      const { status, headers } = outcome;
      const { location } = headers;
      if (typeof location !== 'string') return { status };
      const url = URL.parse(location);
      if (url?.pathname !== new URL(`http://host${visit.target}`).pathname || url.search) {
        const isOwn = url && /^https?:$/.test(url.protocol) && url.host === visit.headers.host;
        return { status, to: isOwn ? url.pathname + url.search + url.hash : location };
      }
      // A redirect to the same path only corrects the scheme or the host. The other rules come after it.
      visit = { ...visit, scheme: url.protocol === 'https:' ? 'https' : 'http', headers: { host: url.host } };
    }
    return { status: 200, to: escapePath(path), file: findPage(files, path) };
  }

  /** Those that the rules add to a file's answer, by their names in lower case. */
  headersOf(path: string): Record<string, string> {
    const { files, settings, htaccess } = this.#project;
    if (!htaccess.rulesAt(path)) return {};
    const all = this.#gate.headersOf(this.#visitOf(path), { files, documentRoot: settings.documentRoot });
    // A fixed date would soon be wrong, and Cache-Control says the same.
    const { expires: _, ...lasting } = all;
    return lasting;
  }

  /** The address at which it answers: the config's, or the one that its rules insist on. */
  get origin(): string {
    return `${this.#address.scheme}://${this.#address.host}`;
  }

  #visitOf(path: string): Visit & { readonly path: string } {
    const { scheme, host } = this.#address;
    return { ...STRANGER, scheme, headers: { host }, target: escapePath(path), path };
  }
}
