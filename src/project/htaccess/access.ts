import { isKnownHash } from '../../host/passwords.js';
import { parseSubnet } from '../../runtime/apache/subnets.js';
import type { Access, Hosts, Mark, Requirement } from '../../server/gate/rules.js';
import { type Line, descendants } from './parse.js';
import { deniesInDoubt, needsAddress } from './problems.js';
import { type Reading, isFilesSection, namesOf, regexOf } from './reading.js';

const HOST_LINES = ['order', 'allow', 'deny', 'satisfy'];
const GROUPINGS = new Map<string, 'any' | 'all' | 'none'>([
  ['<requireany', 'any'],
  ['<requireall', 'all'],
  ['<requirenone', 'none'],
]);
const LOOPBACK = ['127.0.0.0/8', '::1'];
const UNKNOWN: Requirement = { kind: 'unknown' };
export const CLOSED: Access = {
  hosts: { allowsByDefault: false, allow: [], deny: [], satisfiesAny: false },
};

export const ACCESS_LINE =
  /^(order|allow|deny|satisfy|require|<require(any|all|none)|<limit(except)?|auth(type|name|userfile|groupfile|basicprovider))$/;
export const MARK_LINE = /^(setenvif|browsermatch)(nocase)?$/;

/** What one file says of access by one method. `marked` has the variables whose every `SetEnvIf` is understood. */
export function readAccess(
  all: readonly Line[],
  method: string,
  marked: ReadonlySet<string>,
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
    const isKnown = values.every((name) => marked.has(name.replace(/^!/, '')));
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

  const lines = forMethod(all, method);
  const sections = lines.filter((line) => isFilesSection(line) && namesOf(line, reading));
  return [
    scopeOf(lines.filter((line) => !sections.includes(line))),
    ...sections.map((line) => ({ ...scopeOf(forMethod(line.children, method)), files: namesOf(line, reading) })),
  ].filter((access) => Object.keys(access).some((key) => key !== 'files'));
}

/** `SetEnvIf` and its kin. One that cannot be followed has no mark. */
export function readMark(line: Line, reading: Reading): { names: string[]; mark?: Mark } {
  const { name, args } = line;
  const [attribute = '', source, ...settings] = name.startsWith('browser') ? ['user-agent', ...args] : args;
  const names = settings.map((setting) => setting.replace(/=.*/, '').toLowerCase());
  const pattern = regexOf(source, line, reading, name.endsWith('nocase'));
  const isKnown = pattern && /^([a-z-]+|request_(uri|method))$/i.test(attribute);
  return { names, mark: isKnown ? { attribute: attribute.toLowerCase(), pattern, names } : undefined };
}

function forMethod(lines: readonly Line[], method: string): Line[] {
  return lines.flatMap((line) => {
    if (line.name !== '<limit' && line.name !== '<limitexcept') return [line];
    const isListed = line.args.some((each) => each.toUpperCase().replace('HEAD', 'GET') === method);
    return isListed === (line.name === '<limit') ? forMethod(line.children, method) : [];
  });
}

/** A section such as `<If>` around an access rule, or a directive of another module that restricts access. */
function hidesAccess(line: Line): boolean {
  if (/^sslrequire(ssl)?$/.test(line.name)) return true;
  const restricts = ({ name, args }: Line): boolean =>
    /^(order|deny|require)$/.test(name) || (name === 'rewriterule' && /[[,](F|forbidden)[\],]/i.test(args[2] ?? ''));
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
