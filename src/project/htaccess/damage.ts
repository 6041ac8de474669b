// Apache refuses every request to a folder whose .htaccess has a line that it cannot read. Here such a line is only a
// warning, as it may be another module's. But one that may have been an access rule must not leave its folder open.
import { nearest } from '../../text/nearest.js';
import { type Line, descendants } from './parse.js';
import { refuses } from './routing.js';

const ACCESS_NAMES = `Allow AuthGroupFile AuthName AuthType AuthUserFile Deny Order Require Satisfy SSLRequireSSL
  <Files <FilesMatch <Limit <LimitExcept <RequireAll <RequireAny <RequireNone`.split(/\s+/);
/** These restrict access only in a file that has a rule that refuses. */
const ROUTING_NAMES = ['Redirect', 'RedirectMatch', 'RewriteCond', 'RewriteEngine', 'RewriteRule'];
/** If one of these cannot be evaluated, it closes what it covers. */
const UNDERSTOOD = /^(<files(match)?|sslrequire(ssl)?)$/;
const ACCESS_WORDS = /^(from\s+(all|env=|\d)|valid-user$|all\s+(denied|granted)$|(allow|deny)\s*,\s*(allow|deny)$)/i;
const JOINED =
  /^(require(valid|all|user|group|ip)|(deny|allow)[-_]?from|order(allow|deny)|(require|deny|allow|order|<files(match)?)[^a-z])/;
const METHODS =
  /^(get|head|post|put|delete|connect|options|trace|patch|propfind|proppatch|mkcol|copy|move|lock|unlock|track|debug|search|report|purge)$/i;

export interface Damage {
  readonly line: Line;
  readonly reason: string;
  readonly hint: string;
}

/** The first line that may be a damaged access rule. `isKnown` says whether a name is that of a directive that ssic reads. */
export function findDamage(all: readonly Line[], isKnown: (name: string) => boolean): Damage | undefined {
  const lines = descendants(all);
  const names = lines.some(mayRefuse) ? [...ACCESS_NAMES, ...ROUTING_NAMES] : ACCESS_NAMES;
  for (const line of lines) {
    const damage =
      isKnown(line.name) || UNDERSTOOD.test(line.name) ? damageToWords(line, names) : damageToName(line, names);
    if (damage) return { line, ...damage };
  }
  return undefined;
}

function damageToName({ name, args, text }: Line, names: readonly string[]): Omit<Damage, 'line'> | undefined {
  // What stands before or in the name may be invisible, or a mark that starts a comment in some other language.
  const [first = '', ...rest] = text
    .replace(/[^!-~]+/g, ' ')
    .replace(/^[^a-z<]+/i, '')
    .toLowerCase()
    .split(' ');
  const bare = name.replace(/[^a-z<]/g, '');
  const meant = nearest(first, names) ?? nearest(bare, names);
  if (!meant && !JOINED.test(first) && !ACCESS_WORDS.test(args.join(' ')) && !ACCESS_WORDS.test(rest.join(' ')))
    return undefined;
  if (/[^!-~]/.test(name)) {
    const side = /^[!-~]/.test(name) ? 'what follows its name' : 'what stands before its name';
    return {
      reason: `${side} is no plain space`,
      hint: 'Type the line again: it has a character that you may not see.',
    };
  }
  const hint = /^[a-z<]/.test(name)
    ? meant
      ? `Did you mean "${meant}"?`
      : 'Correct its name.'
    : 'Only "#" starts a comment.';
  return { reason: 'it looks like an access rule, but no directive has that name', hint };
}

function damageToWords({ name, args }: Line, names: readonly string[]): Omit<Damage, 'line'> | undefined {
  const method = name === '<limit' ? args.find((word) => !METHODS.test(word)) : undefined;
  if (method !== undefined) return { reason: `there is no method "${method}"`, hint: 'Correct its spelling.' };
  if (name === 'rewriteengine' && names.includes('RewriteEngine') && !/^(on|off)$/i.test(args[0] ?? ''))
    return { reason: 'it says neither On nor Off', hint: 'Correct its spelling.' };
  if (name === 'allow' || name === 'deny' || name === 'require' || /^<(files|limit)/.test(name))
    return args.length === 0 || (/^from$/i.test(args[0] ?? '') && args.length === 1)
      ? { reason: 'it ends too early', hint: 'Complete the line.' }
      : undefined;
  return undefined;
}

/** Whatever its name, which may be the damaged part. */
function mayRefuse(line: Line): boolean {
  return (
    refuses({ ...line, name: 'rewriterule' }) || (/^\W*re/.test(line.name) && refuses({ ...line, name: 'redirect' }))
  );
}
