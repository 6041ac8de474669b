import { isKnownHash } from '../../host/passwords.js';
import { parseSubnet } from '../../runtime/apache/subnets.js';
import { CLOSED } from '../../server/gate/access.js';
import type { Access, Hosts, Requirement } from '../../server/gate/rules.js';
import { readCondition, testsAddress } from './expressions.js';
import { type Line, descendants, restOf } from './parse.js';
import { deniesInDoubt, needsAddress } from './problems.js';
import type { Reading } from './reading.js';
import { refuses } from './routing.js';
import type { Scoped } from './scopes.js';

const HOST_LINES = ['order', 'allow', 'deny', 'satisfy'];
const GROUPINGS = new Map<string, 'any' | 'all' | 'none'>([
  ['<requireany', 'any'],
  ['<requireall', 'all'],
  ['<requirenone', 'none'],
]);
const LOOPBACK = ['127.0.0.0/8', '::1'];
const UNKNOWN: Requirement = { kind: 'unknown' };

export const ACCESS_LINE =
  /^(order|allow|deny|satisfy|require|<require(any|all|none)|<limit(except)?|auth(type|name|userfile|groupfile|basicprovider))$/;

/** What a folder or a section says of access by one method. `marked` says which variables can be relied on. */
export function readAccess(
  { scope, lines: all }: Scoped,
  method: string,
  marked: ReadonlyMap<string, boolean>,
  reading: Reading,
): Access[] {
  const doubt = (line: Line, reason: string): Requirement => {
    reading.report(line, deniesInDoubt(line.text, reason));
    return UNKNOWN;
  };

  function addresses(line: Line, values: readonly string[]): Requirement {
    if (!values.every(parseSubnet)) return doubt(line, 'host names are never looked up');
    reading.report(line, needsAddress(line.text));
    return { kind: 'ip', values };
  }

  function variables(line: Line, names: readonly string[]): Requirement {
    const values = names.map((name) => name.toLowerCase());
    const isKnown = values.every(
      (name) => name === 'redirect_status' || marked.get(name.replace(/^!?(redirect_)*/, '')),
    );
    return isKnown ? { kind: 'env', values } : doubt(line, 'no SetEnvIf that ssic can follow sets its variable');
  }

  function host(line: Line, word: string): Requirement {
    if (/^all$/i.test(word)) return { kind: 'granted' };
    // Not a keyword, but a common way to say it, and no host has this name.
    if (/^none$/i.test(word)) return { kind: 'denied' };
    if (/^env=/i.test(word)) return variables(line, [word.slice('env='.length)]);
    return addresses(line, /^localhost$/i.test(word) ? LOOPBACK : [word]);
  }

  function hostsOf(lines: readonly Line[]): Hosts {
    const last = (name: string): string =>
      lines
        .findLast((line) => line.name === name)
        ?.args.join('')
        .toLowerCase() ?? '';
    const listed = (name: string): Requirement[] =>
      lines
        .filter((line) => line.name === name)
        .flatMap((line) => {
          const [from = '', ...words] = line.args;
          return /^from$/i.test(from) ? words.map((word) => host(line, word)) : [doubt(line, '"from" is missing')];
        });
    return {
      allowsByDefault: ['', 'deny,allow'].includes(last('order')),
      allow: listed('allow'),
      deny: listed('deny'),
      satisfiesAny: last('satisfy') === 'any',
    };
  }

  function requirementsOf(lines: readonly Line[]): Requirement[] {
    return forMethod(lines, method).flatMap((line): Requirement[] => {
      const kind = GROUPINGS.get(line.name);
      if (kind) return [{ kind, parts: requirementsOf(line.children) }];
      if (line.name !== 'require') return [];
      const isNegated = line.args[0]?.toLowerCase() === 'not';
      const part = requirementOf(line, line.args.slice(isNegated ? 1 : 0));
      return [isNegated ? { kind: 'none', parts: [part] } : part];
    });
  }

  function requirementOf(line: Line, [word = '', ...values]: readonly string[]): Requirement {
    const kind = word.toLowerCase();
    if (kind === 'all') return { kind: values[0]?.toLowerCase() === 'granted' ? 'granted' : 'denied' };
    if (kind === 'valid-user') return { kind };
    if (kind === 'user' || kind === 'group' || kind === 'method') return { kind, values };
    if (kind === 'ip' || kind === 'local') return addresses(line, kind === 'ip' ? values : LOOPBACK);
    const when =
      kind === 'expr' ? readCondition(restOf(line, line.args.length - values.length), line, reading) : undefined;
    if (when && testsAddress(line.text)) reading.report(line, needsAddress(line.text));
    if (when) return { kind: 'expr', when };
    return kind === 'env' ? variables(line, values) : doubt(line, 'ssic has no such test');
  }

  function scopeOf(lines: readonly Line[]): Access {
    const parts = requirementsOf(lines);
    const unknown = lines.find(hidesAccess);
    if (unknown) doubt(unknown, 'ssic cannot tell when this section holds');
    return {
      ...(lines.some(({ name }) => HOST_LINES.includes(name)) && { hosts: hostsOf(lines) }),
      ...(parts.length > 0 && { requirement: { kind: 'any', parts } }),
      ...accountsOf(lines, reading),
      ...(unknown && CLOSED),
    };
  }

  const access = scopeOf(forMethod(all, method));
  return Object.keys(access).length > 0 ? [{ ...access, ...scope }] : [];
}

function forMethod(lines: readonly Line[], method: string): Line[] {
  return lines.flatMap((line) => {
    if (line.name !== '<limit' && line.name !== '<limitexcept') return [line];
    const isListed = line.args.some((each) => each.toUpperCase().replace('HEAD', 'GET') === method);
    return isListed === (line.name === '<limit') ? forMethod(line.children, method) : [];
  });
}

/** A section that ssic cannot read around an access rule, or a directive of another module that restricts access. */
function hidesAccess(line: Line): boolean {
  if (/^sslrequire(ssl)?$/.test(line.name)) return true;
  const restricts = (inner: Line): boolean =>
    /^(order|deny|require|sslrequire(ssl)?)$/.test(inner.name) || refuses(inner);
  return !GROUPINGS.has(line.name) && descendants(line.children).some(restricts);
}

function accountsOf(lines: readonly Line[], { report, readSecret }: Reading): Access {
  const last = (name: string): Line | undefined => lines.findLast((line) => line.name === name);
  const entriesOf = (line: Line): [string, string][] => {
    const [path = ''] = line.args;
    const text = path === '/dev/null' ? '' : readSecret(path);
    const hint = 'Say where it is now, under "passwordFiles" in the config.';
    if (text === undefined) report(line, deniesInDoubt(line.text, 'the file is not in the site', hint));
    return Array.from(text?.matchAll(/^([^#:\s][^:\r\n]*):([^:\r\n]*)/gm) ?? [], ([, key = '', value = '']) => [
      key,
      value.trim(),
    ]);
  };
  const [type, realm, userFile, groupFile] = ['authtype', 'authname', 'authuserfile', 'authgroupfile'].map(last);
  const users = userFile && entriesOf(userFile);
  const locked = users?.filter(([, hash]) => !isKnownHash(hash)).length;
  if (userFile && locked) {
    const reason = `${locked} of its passwords are in a form that ssic cannot check`;
    report(userFile, deniesInDoubt(userFile.text, reason, 'Set them again with "htpasswd -B". The others work.'));
  }
  const isOther = type !== undefined && !/^(basic|none)$/i.test(type.args[0] ?? '');
  if (isOther) report(type, deniesInDoubt(type.text, 'only Basic is supported'));
  return {
    ...(realm && { realm: realm.args.join(' ') }),
    ...((users || isOther) && { users: isOther ? [] : users }),
    ...(groupFile && {
      groups: entriesOf(groupFile).map(([group, members]) => [group, members.split(/\s+/)] as const),
    }),
  };
}
