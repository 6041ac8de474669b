import { inSubnet } from '../../runtime/apache/subnets.js';
import { lowerAscii } from '../../text/bytes.js';
import { nameOf } from '../../text/urls.js';
import { type Visit, headerOf } from '../../runtime/core/visit.js';
import type { Access, FolderRules, Requirement } from './rules.js';

export type PasswordCheck = (password: string, hash: string) => boolean;

export type Verdict =
  | { readonly status: 200; readonly user?: string }
  | { readonly status: 401; readonly realm: string }
  | { readonly status: 403 };

/** A negation that does not apply is `neutral`: it lets nobody in by itself. */
type Result = 'granted' | 'denied' | 'neutral' | 'needs-user';

interface Visitor {
  readonly visit: Visit;
  readonly marks: ReadonlySet<string>;
  readonly user?: string;
  readonly groups?: Access['groups'];
}

/** Whether a request may have the file or folder at `path`. */
export function judge(rules: FolderRules, path: string, visit: Visit, isPassword: PasswordCheck): Verdict {
  const { hosts, requirement, realm, users = [], groups } = accessTo(rules, path, visit.method);
  if (!hosts && !requirement) return { status: 200 };
  const visitor = { visit, marks: marksOf(rules, path, visit), groups };
  if (hosts) {
    const isAllowed = hosts.allow.some((each) => meets(each, visitor, false) === 'granted');
    const isDenied = hosts.deny.some((each) => meets(each, visitor, true) === 'granted');
    const passes = hosts.allowsByDefault ? isAllowed || !isDenied : isAllowed && !isDenied;
    if (passes && hosts.satisfiesAny) return { status: 200 };
    if (!passes && !hosts.satisfiesAny) return { status: 403 };
  }
  const result = requirement ? meets(requirement, visitor, false) : 'granted';
  if (result === 'granted') return { status: 200 };
  if (result !== 'needs-user' || !requirement || realm === undefined) return { status: 403 };

  const [user, password] = credentialsOf(visit) ?? [];
  const hash = users.find(([name]) => name === user)?.[1];
  const isKnown = password !== undefined && hash !== undefined && isPassword(password, hash);
  return isKnown && meets(requirement, { ...visitor, user }, false) === 'granted'
    ? { status: 200, user }
    : { status: 401, realm };
}

/** The sum of the rules for one path. `<Files>` sections outrank every folder's own lines. */
export function accessTo({ access }: FolderRules, path: string, method: string): Access {
  const all = access[method === 'POST' ? 'POST' : 'GET'];
  const sections = all.filter(({ files }) => files?.exec(nameOf(path)));
  return [...all.filter(({ files }) => !files), ...sections].reduce((sum, each) => ({ ...sum, ...each }), {});
}

/** What cannot be evaluated counts as `inDoubt`, which the caller sets so that doubt keeps a visitor out. */
function meets(requirement: Requirement, visitor: Visitor, inDoubt: boolean): Result {
  const { visit, marks, user, groups = [] } = visitor;
  const when = (holds: boolean): Result => (holds ? 'granted' : 'denied');
  const whenUser = (holds: (name: string) => boolean): Result =>
    user === undefined ? 'needs-user' : when(holds(user));
  const firstOf = (parts: readonly Requirement[], doubt: boolean, ...ranking: Result[]): Result => {
    const results = parts.map((part) => meets(part, visitor, doubt));
    return ranking.find((result) => results.includes(result)) ?? 'neutral';
  };
  switch (requirement.kind) {
    case 'granted':
    case 'denied':
      return requirement.kind;
    case 'unknown':
      return when(inDoubt);
    case 'ip':
      return when(
        visit.isAddressUnknown ? inDoubt : requirement.values.some((subnet) => inSubnet(visit.remoteAddress, subnet)),
      );
    case 'env':
      return when(requirement.values.some((name) => (name[0] === '!' ? !marks.has(name.slice(1)) : marks.has(name))));
    case 'method':
      return when(requirement.values.includes(visit.method === 'HEAD' ? 'GET' : visit.method));
    case 'valid-user':
      return whenUser(() => true);
    case 'user':
      return whenUser((name) => requirement.values.includes(name));
    case 'group':
      return whenUser((name) =>
        groups.some(([group, members]) => requirement.values.includes(group) && members.includes(name)),
      );
    case 'any':
      return firstOf(requirement.parts, inDoubt, 'granted', 'needs-user', 'denied');
    case 'all':
      return firstOf(requirement.parts, inDoubt, 'denied', 'needs-user', 'granted');
    case 'none': {
      const result = firstOf(requirement.parts, !inDoubt, 'granted', 'needs-user');
      return result === 'granted' ? 'denied' : result;
    }
  }
}

function marksOf({ marks }: FolderRules, path: string, visit: Visit): Set<string> {
  const own = new Map([
    ['request_uri', path],
    ['request_method', visit.method],
  ]);
  const set = new Set<string>();
  for (const { attribute, pattern, names } of marks) {
    if (!pattern.exec(own.get(attribute) ?? headerOf(visit, attribute) ?? '')) continue;
    for (const name of names.map(lowerAscii)) {
      if (name.startsWith('!')) set.delete(name.slice(1));
      else set.add(name);
    }
  }
  return set;
}

function credentialsOf(visit: Visit): [user: string, password: string] | undefined {
  const encoded = /^basic +((?:[a-z\d+/]{4})*(?:[a-z\d+/]{2,3})?)=*$/i.exec(
    headerOf(visit, 'authorization') ?? '',
  )?.[1];
  const [, user, password = ''] = /^([^:]*):([^]*)$/.exec(atob(encoded ?? '')) ?? [];
  return user === undefined ? undefined : [user, password];
}
