import type { EtagPart } from '../conditional.js';
import type { Reply } from '../reply.js';
import type { Passage } from './passage.js';

/** What the rules make of each GET for one path, where they have not looked at the rest of the request. */
export class Shortcut {
  readonly path: string;
  readonly variables: Readonly<Record<string, string>>;
  readonly etag: readonly EtagPart[] | undefined;
  /** For each reply that the server keeps. One with an `Expires` holds for the `second` in which it was made. */
  readonly #dressed = new WeakMap<Reply, { readonly reply: Reply; readonly second: number | undefined }>();

  constructor({ path, variables, rules }: Passage) {
    this.path = path;
    this.variables = { ...variables };
    this.etag = rules.etag;
  }

  /** Only a path that the site has gets one, since visitors can ask for any other. */
  static fits(path: string, passage: Passage): boolean {
    const { journey, file, pathInfo, reply, site } = passage;
    const isFixed = !journey.readsRequest && journey.second === undefined;
    const isOwn =
      passage.path === path ||
      (path.endsWith('/') && !site.files.isLenient && site.files.findFolder(path) !== undefined);
    return isFixed && isOwn && file !== undefined && !reply && pathInfo === '';
  }

  /** The reply with its headers, if it has had them before. `now` is given if the clock stands still. */
  dressed(reply: Reply, now: number | undefined): Reply | undefined {
    const known = this.#dressed.get(reply);
    const isCurrent = known?.second === undefined || known.second === Math.floor((now ?? Date.now()) / 1000);
    return isCurrent ? known?.reply : undefined;
  }

  keep(reply: Reply, dressed: Reply, { journey }: Passage): void {
    if (reply.isKept && !journey.readsRequest) this.#dressed.set(reply, { reply: dressed, second: journey.second });
  }
}
