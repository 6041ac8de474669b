import type { Condition, Scope } from '../../server/gate/rules.js';
import { readCondition, testsAddress } from './expressions.js';
import { type Line, restOf } from './parse.js';
import { needsAddress } from './problems.js';
import { type Reading, regexOf } from './reading.js';

/** The lines that hold for the same requests. A section that cannot be read stays among the lines around it. */
export interface Scoped {
  readonly scope: Scope;
  readonly lines: readonly Line[];
}

/** A file's own lines come first, and then each `<Files>` and `<If>` section. */
export function scopesOf(all: readonly Line[], reading: Reading, scope: Scope = {}): [Scoped, ...Scoped[]] {
  const [lines, inner] = [[] as Line[], [] as Scoped[]];
  /** What holds if no branch of the last `<If>` has. */
  let otherwise: Condition | undefined;
  for (const line of all) {
    let own: Scope | undefined;
    if (/^<files(match)?$/.test(line.name) && !scope.files) {
      const files = namesOf(line, reading);
      own = files && { ...scope, files };
    } else if (line.name === '<else') {
      own = otherwise && { ...scope, when: both(scope.when, otherwise) };
      otherwise = undefined;
    } else if (line.name === '<if' || line.name === '<elseif') {
      const before: Condition | undefined = line.name === '<if' ? undefined : otherwise;
      const test: Condition | undefined =
        line.name === '<if' || before ? readCondition(restOf(line), line, reading) : undefined;
      own = test && { ...scope, when: both(scope.when, both(before, test)) };
      otherwise = test && both(before, { kind: 'Not', operand: test });
      if (test && testsAddress(line.text)) reading.report(line, needsAddress(line.text));
    }
    if (own) inner.push(...scopesOf(line.children, reading, own));
    else lines.push(line);
  }
  return [{ scope, lines }, ...inner];
}

/** The names that a `<Files>` or `<FilesMatch>` section covers. */
function namesOf(line: Line, reading: Reading): Scope['files'] {
  const [first = '', second] = line.args;
  if (line.name === '<filesmatch' || first === '~') return regexOf(first === '~' ? second : first, line, reading);
  const source = first
    .replace(/[.+^$(){}|]/g, '\\$&')
    .replaceAll('*', '.*')
    .replaceAll('?', '.')
    .replaceAll('[!', '[^');
  return regexOf(`^${source}$`, line, reading);
}

function both(left: Condition | undefined, right: Condition): Condition {
  return left ? { kind: 'Logic', operator: '&&', left, right } : right;
}
