import { percentDecode } from '../../../text/urls.js';
import type { Host } from '../hosts/host.js';
import { type Route, isRedirect, match, pathOf, targetFor } from './route.js';

/** `location` is encoded, and `file` is a path of the export. */
export interface Outcome {
  readonly status: number;
  readonly location?: string;
  readonly file?: string;
}

/** More redirects in a row than browsers follow. */
export const MAX_HOPS = 20;

/** How a host answers from an export's files and routes. Routes for single paths come first, and those that spare files last. */
export class Router {
  readonly #host: Host;
  readonly #has: (path: string) => boolean;
  readonly #exact = new Map<string, Route>();
  readonly #patterns: readonly Route[];

  constructor(host: Host, has: (path: string) => boolean, routes: readonly Route[]) {
    [this.#host, this.#has] = [host, has];
    for (const route of routes.toReversed()) {
      const path = pathOf(route);
      if (path !== undefined) this.#exact.set(path, route);
    }
    this.#patterns = routes.filter((route) => pathOf(route) === undefined || route.ignoresCase);
  }

  /** The route that takes a path, and its target. */
  routeOf(path: string): { route: Route; target: string } | undefined {
    const spellings = this.#host.spellingsOf?.(path) ?? [path];
    const exact = spellings.map((each) => this.#exact.get(each)).find(Boolean);
    if (exact) return { route: exact, target: targetFor(exact, []) };
    for (const route of this.#patterns) {
      const taken = spellings.map((each) => match(route, each)).find(Boolean);
      if (taken && !(route.spared && this.#host.find(path, this.#has)))
        return { route, target: targetFor(route, taken) };
    }
    return undefined;
  }

  answer(path: string): Outcome {
    const { route, target = '' } = this.routeOf(path) ?? {};
    if (route && route.status !== 200) return { status: route.status, ...(isRedirect(route) && { location: target }) };
    return this.#host.find(route ? percentDecode(target) : path, this.#has) ?? { status: 404 };
  }

  /** Where a browser ends up. Nothing, if it goes in a circle. */
  follow(path: string): Outcome | undefined {
    for (let [hops, current] = [0, path]; hops < MAX_HOPS; hops++) {
      const outcome = this.answer(current);
      if (!outcome.location?.startsWith('/')) return outcome;
      current = percentDecode(outcome.location.replace(/[?#].*/s, ''));
    }
    return undefined;
  }
}
