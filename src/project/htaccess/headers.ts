// The lines that set headers: Header, RequestHeader, Expires* and FileETag.
import type { Word } from '../../runtime/apache/expression-ast.js';
import type { EtagPart } from '../../server/conditional.js';
import { isOfTransport } from '../../server/gate/headers.js';
import type { HeaderRule, Lifetime } from '../../server/gate/rules.js';
import { readCondition, readWord } from './expressions.js';
import type { Line } from './parse.js';
import { type Reader, type Reading, flagOf, placeOf, regexOf } from './reading.js';

const ACTIONS: readonly HeaderRule['action'][] = [
  'add',
  'append',
  'echo',
  'edit',
  'edit*',
  'merge',
  'set',
  'setifempty',
  'unset',
];
const TOKEN = /^[\w!#$%&'*+.^`|~-]+$/;
const DAY = 86_400;
/** Apache looks at the first letters alone. */
const UNITS = Object.entries({ y: 365 * DAY, mo: 30 * DAY, w: 7 * DAY, d: DAY, h: 3600, mi: 60, s: 1 });
const BAD_LIFETIME = 'it needs a time such as "access plus 1 week"';

export const HEADER_READERS: Readonly<Record<string, Reader>> = {
  header(line, reading) {
    const rule = readHeader(line, reading);
    return typeof rule === 'string' ? rule : { headers: [rule] };
  },
  requestheader(line, reading) {
    const rule = readHeader(line, reading);
    return typeof rule === 'string' ? rule : { requestHeaders: [rule] };
  },
  expiresactive: flagOf((expiresActive) => ({ expiresActive })),
  expiresdefault(line, reading) {
    const lifetime = readLifetime(line.args.join(' '), line, reading);
    return lifetime ? { expires: { '*': lifetime } } : BAD_LIFETIME;
  },
  expiresbytype(line, reading) {
    const [type = '', ...words] = line.args;
    const lifetime = readLifetime(words.join(' '), line, reading);
    return lifetime ? { expires: { [type.toLowerCase()]: lifetime } } : BAD_LIFETIME;
  },
  // A file here has no inode that lasts, and its size and time tell as much as a digest.
  fileetag({ args }, _, above) {
    const parts = new Set<EtagPart>(args.every((word) => /^[+-]/.test(word)) ? (above.etag ?? ['size', 'mtime']) : []);
    for (const word of args) {
      const [, sign, name = ''] = /^([+-]?)(.*)$/.exec(word.toLowerCase()) ?? [];
      if (!/^(all|none|size|l?mtime|lastmodified|inode|digest)$/.test(name)) return `there is no part "${word}"`;
      const own: EtagPart[] = /^(all|digest)$/.test(name)
        ? ['size', 'mtime']
        : name === 'size'
          ? ['size']
          : /time|modi/.test(name)
            ? ['mtime']
            : [];
      for (const part of own) parts[sign === '-' ? 'delete' : 'add'](part);
    }
    return { etag: (['size', 'mtime'] as const).filter((part) => parts.has(part)) };
  },
};

function readHeader(line: Line, reading: Reading): HeaderRule | string {
  const args = [...line.args];
  const table = /^(always|onsuccess)$/i.test(args[0] ?? '') ? args.shift()?.toLowerCase() : undefined;
  const [word = '', written = ''] = args.splice(0, 2);
  const action = ACTIONS.find((each) => each === word.toLowerCase());
  if (!action) return `ssic has no action "${word}"`;
  const name = written.replace(/:.*/, '');
  if (action !== 'echo' && !TOKEN.test(name)) return 'it needs the name of a header';
  if (isOfTransport(name)) return 'the server sets that header itself';

  const source = action === 'echo' ? written : action.startsWith('edit') ? (args.shift() ?? '(') : undefined;
  const pattern = regexOf(source, line, reading, action === 'echo');
  if (source !== undefined && !pattern) return 'its pattern cannot be read';
  const takesValue = action !== 'unset' && action !== 'echo';
  const text = takesValue ? args.shift() : undefined;
  const value = text === undefined ? undefined : valueOf(text);
  if (takesValue && value === undefined)
    return text === undefined ? 'it needs a value' : 'its value uses a format or a variable that ssic lacks';

  const [clause = 'early', extra] = args;
  const variable = /^env=(!?[^!].*)$/i.exec(clause)?.[1];
  const when = /^expr=/i.test(clause) ? readCondition(clause.slice('expr='.length), line, reading) : undefined;
  if (extra !== undefined || (!variable && !when && !/^early$/i.test(clause)))
    return /^expr=/i.test(clause) ? 'its expression cannot be read' : 'a value with spaces needs quotes';
  return {
    action,
    name,
    ...(value !== undefined && { value }),
    ...(pattern && { pattern }),
    ...(table === 'always' && { isAlways: true }),
    ...(variable && { variable }),
    ...(when && { when }),
    at: placeOf(line, reading),
  };
}

function valueOf(text: string): string | Word | undefined {
  const parts = /^expr=/i.test(text) ? readWord(text.slice('expr='.length)) : formatOf(text);
  return parts?.every((part) => typeof part === 'string') ? parts.join('') : parts;
}

function formatOf(text: string): Word | undefined {
  const pieces = text.match(/%\{[^}]*\}.?|%.?|\\[\\t]|[^%\\]+|\\/g) ?? [];
  const parts = pieces.map((piece): Word[number] | undefined => {
    const name = /^%\{(.*)\}e$/.exec(piece)?.[1];
    if (name !== undefined) return { kind: 'Call', name: '%e', argument: [name] };
    if (piece.startsWith('%')) return piece === '%%' || piece === '%' ? '%' : undefined;
    return piece === '\\t' ? '\t' : piece === '\\\\' ? '\\' : piece;
  });
  return parts.every((part) => part !== undefined) ? parts : undefined;
}

function readLifetime(text: string, line: Line, reading: Reading): Lifetime | undefined {
  const at = placeOf(line, reading);
  const [, letter, count] = /^([AM])(-?\d+)$/.exec(text) ?? [];
  if (letter) return { since: letter === 'A' ? 'access' : 'modification', seconds: Number(count), at };
  const [, base, rest = ''] = /^([anm])\S*(?:\s+p\S*)?((?:\s+\d+\s+[a-z]+)*)\s*$/.exec(text.toLowerCase()) ?? [];
  const seconds = Array.from(rest.matchAll(/(\d+)\s+(\S+)/g)).reduce(
    (sum, [, number, unit = '']) =>
      sum + Number(number) * (UNITS.find(([start]) => unit.startsWith(start))?.[1] ?? Number.NaN),
    0,
  );
  return base && !Number.isNaN(seconds) ? { since: base === 'm' ? 'modification' : 'access', seconds, at } : undefined;
}
