import { inSubnet } from '../../runtime/apache/subnets.js';
import { nameOf } from '../../text/urls.js';
import { type Visit, headerOf } from '../../runtime/core/visit.js';
import { surelyHolds } from './expressions.js';
import type { Passage } from './passage.js';
import { rankOf } from './merge.js';
import type { Access, FolderRules, Requirement } from './rules.js';

export type PasswordCheck = (password: string, hash: string) => boolean;

export type Verdict =
  | { readonly status: 200; readonly user?: string }
  | { readonly status: 401; readonly realm: string }
  | { readonly status: 403 };

/** A negation that does not apply is `neutral`: it lets nobody in by itself. */
type Result = 'granted' | 'denied' | 'neutral' | 'needs-user';

interface Visitor {
  readonly passage: Passage;
  readonly user?: string;
  readonly groups?: Access['groups'];
}

export const CLOSED: Access = { hosts: { allowsByDefault: false, allow: [], deny: [], satisfiesAny: false } };

/** Whether a request may have the file or folder at `path`. */
export function judge(rules: FolderRules, path: string, passage: Passage, isPassword: PasswordCheck): Verdict {
  const { hosts, requirement, realm, users = [], groups } = accessTo(rules, path, passage);
  if (!hosts && !requirement) return { status: 200 };
  const visitor = { passage, groups };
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

  const [user, password] = credentialsOf(passage.visit) ?? [];
  const hash = users.find(([name]) => name === user)?.[1];
  const isKnown = password !== undefined && hash !== undefined && isPassword(password, hash);
  return isKnown && meets(requirement, { ...visitor, user }, false) === 'granted'
    ? { status: 200, user }
    : { status: 401, realm };
}

/** The sum of the rules for one path. `<Files>` sections outrank every folder's own lines, and `<If>` sections outrank those. */
function accessTo({ access }: FolderRules, path: string, passage: Passage): Access {
  const { method } = passage;
  const all = (method === 'POST' || method === 'OPTIONS' ? access[method] : undefined) ?? access.GET;
  let sum: Access = {};
  for (const each of all.toSorted((a, b) => rankOf(a) - rankOf(b))) {
    if (each.files && !each.files.exec(nameOf(path))) continue;
    const holds = each.when ? surelyHolds(each.when, passage) : true;
    if (holds === undefined) return CLOSED;
    if (holds) sum = { ...sum, ...each };
  }
  return sum;
}

/** What cannot be evaluated counts as `inDoubt`, which the caller sets so that doubt keeps a visitor out. */
function meets(requirement: Requirement, visitor: Visitor, inDoubt: boolean): Result {
  const { passage, user, groups = [] } = visitor;
  const when = (holds = inDoubt): Result => (holds ? 'granted' : 'denied');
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
      return when(passage.surely(() => requirement.values.some((subnet) => inSubnet(passage.address(), subnet))));
    case 'env':
      return when(passage.surely(() => requirement.values.some((name) => passage.has(name))));
    case 'expr':
      return when(surelyHolds(requirement.when, passage));
    case 'method':
      return when(requirement.values.includes(passage.method === 'HEAD' ? 'GET' : passage.method));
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

function credentialsOf(visit: Visit): [user: string, password: string] | undefined {
  const encoded = /^basic +((?:[a-z\d+/]{4})*(?:[a-z\d+/]{2,3})?)=*$/i.exec(
    headerOf(visit, 'authorization') ?? '',
  )?.[1];
  const [, user, password = ''] = /^([^:]*):([^]*)$/.exec(atob(encoded ?? '')) ?? [];
  return user === undefined ? undefined : [user, password];
}
