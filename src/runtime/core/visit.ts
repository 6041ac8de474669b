/** A request, as byte text. */
export interface Visit {
  readonly method: string;
  readonly scheme: string;
  readonly protocol: string;
  /** The path and the query, as they were sent. */
  readonly target: string;
  /** Without its `?`. */
  readonly query: string | undefined;
  /** By lower-case name. Read them with `headerOf`, which ignores inherited properties. */
  readonly headers: Readonly<Record<string, string | readonly string[] | undefined>>;
  /** Of a POST. */
  readonly body?: string;
  /** The visitor's name, if the host has authenticated one. */
  readonly user?: string;
  readonly remoteAddress: string;
  readonly remotePort: string;
  readonly localAddress: string;
  /** Set if `remoteAddress` only stands in for one that the host could not tell. */
  readonly isAddressUnknown?: boolean;
  /** Set by a host that can send a reply's byte text as it is, which spares a buffer. */
  readonly takesText?: boolean;
  /** Set if its conditions and its range are meant for another file, as with an error page. */
  readonly isUnconditional?: boolean;
  /** The decoded path that is to answer, if a rule has settled it. */
  readonly path?: string;
  /** What the rules have learnt, under CGI's names, such as `REMOTE_USER`. */
  readonly variables?: Readonly<Record<string, string | undefined>>;
}

export function headerOf({ headers }: Visit, name: string): string | undefined {
  const value = Object.hasOwn(headers, name) ? headers[name] : undefined;
  return typeof value === 'object' ? value.join(', ') : value;
}

/** Apache ignores the case of a variable's name. */
export function variableIn(
  variables: Readonly<Record<string, string | null | undefined>> = {},
  name: string,
): string | undefined {
  const key = name.toUpperCase();
  for (const each in variables) if (each.toUpperCase() === key) return variables[each] ?? undefined;
  return undefined;
}

/** The Host header without its port. */
export function hostNameOf(visit: Visit): string {
  return (headerOf(visit, 'host') ?? 'localhost').replace(/\.?(:\d*)?$/, '').toLowerCase();
}

export function portOf(visit: Visit): string {
  return /:(\d+)$/.exec(headerOf(visit, 'host') ?? '')?.[1] ?? (visit.scheme === 'https' ? '443' : '80');
}

export function requestLineOf({ method, target, protocol }: Visit): string {
  return `${method} ${target} ${protocol}`;
}
