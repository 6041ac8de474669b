import { posix } from 'node:path';
import { type Target, outcomesOf } from '../../ir/includes.js';
import type { Include } from '../../ir/nodes.js';
import { QUERY } from '../../ir/static-form.js';
import { folderOf } from '../../text/urls.js';
import type { Reached } from './evidence.js';
import type { Scope } from './scope.js';
import {
  type Piece,
  type Pieces,
  type Value,
  atomOf,
  constant,
  filtered,
  joined,
  operated,
  output,
  text,
  variable,
  when,
} from './tree.js';

/** `path` is the path as it is written, and `fail` adds what stands in for a file that is missing. */
export function addInclude(scope: Scope, node: Include, path: Pieces, fail: () => void): void {
  const seen = scope.site.evidence.outcomesOf(node);
  const outcomes = seen.length > 0 ? seen : foreseen(scope, node);
  const isFixed = path.every(({ kind }) => kind === 'text');
  const success = outcomes.find(({ target }) => target);
  if (outcomes.length > 0 && !success) fail();
  else if (isFixed && success?.target) addFixed(scope, success.target);
  else if (!addComputed(scope, path, outcomes, fail)) addCases(scope, node, path, outcomes, fail);
}

function foreseen({ path }: Scope, node: Include): Reached[] {
  const outcomes = outcomesOf(node, { origins: [{ path }] });
  return outcomes ? [{ written: '', target: outcomes.targets[0] }] : [];
}

function addFixed(scope: Scope, { path, query }: Target): void {
  const template = scope.site.templateOf(path);
  if (template === undefined) scope.add(output(filtered(constant(path), 'verbatim')));
  else addTag(scope, [text(template)], query === undefined ? undefined : constant(query), [path]);
}

function addTag(scope: Scope, path: Pieces, query: Value | undefined, targets: readonly string[]): void {
  const { keepsQueries, variables } = scope.site;
  if (query && keepsQueries) scope.add({ kind: 'assign', name: variables.ofPage(QUERY), value: query });
  const parameters = query && !keepsQueries ? [[variables.ofPage(QUERY), scope.atom(query)] as const] : [];
  scope.add({ kind: 'include', path, parameters, targets });
}

/** False, if the path as it is written does not lead to the files that it was seen to reach. */
function addComputed(scope: Scope, written: Pieces, outcomes: readonly Reached[], fail: () => void): boolean {
  const folder = folderOf(scope.path);
  const [path, query] = splitAtQuery(written);
  const isExplained = ({ written: url, target }: Reached): boolean =>
    !target ||
    (posix.resolve(folder, query ? url.replace(/\?.*/s, '') : url) ===
      (scope.site.templateOf(target.path) ?? target.path) &&
      (target.query !== undefined) === (query !== undefined));
  if (!outcomes.every(isExplained)) return false;

  // Where no page has shown it, a path such as `$base/menu.html` is taken to start at the root.
  const first = path.find(({ kind }) => kind === 'text');
  const isRooted =
    outcomes.length > 0
      ? outcomes.every((each) => each.written.startsWith('/'))
      : first?.kind === 'text' && first.text.startsWith('/');
  const isPlain = path.every((piece) => piece.kind === 'text' || (piece.kind === 'output' && atomOf(piece.value)));
  const canFail = outcomes.some(({ target }) => !target);
  const targets = outcomes.flatMap(({ target }) => target?.path ?? []);
  const parameter = query && valueOf(scope, query);
  if (isRooted && isPlain && !canFail) addTag(scope, path, parameter, targets);
  else {
    const whole = valueOf(scope, path);
    const file = { term: scope.atom(isRooted ? whole : filtered(whole, 'resolve', folder)), filters: [] };
    const include = scope.collect(() => addTag(scope, [output(file)], parameter, targets));
    scope.add(...(canFail ? [when(filtered(file, 'exists'), include, scope.collect(fail))] : include));
  }
  return true;
}

/** One branch for each path that was seen. */
function addCases(scope: Scope, node: Include, path: Pieces, outcomes: readonly Reached[], fail: () => void): void {
  scope.note(node, 'only the paths that pages gave it are known');
  const subject = scope.atom(valueOf(scope, path));
  const branches = outcomes.flatMap(({ written, target }) =>
    target
      ? [{ test: operated('==', subject, constant(written).term), body: scope.collect(() => addFixed(scope, target)) }]
      : [],
  );
  scope.add({ kind: 'if', branches, otherwise: outcomes.length > branches.length ? scope.collect(fail) : [] });
}

function splitAtQuery(pieces: Pieces): [path: Piece[], query?: Piece[]] {
  const index = pieces.findIndex((piece) => piece.kind === 'text' && piece.text.includes('?'));
  const piece = pieces[index];
  if (piece?.kind !== 'text') return [[...pieces]];
  const mark = piece.text.indexOf('?');
  return [
    joined([...pieces.slice(0, index), text(piece.text.slice(0, mark))]),
    joined([text(piece.text.slice(mark + 1)), ...pieces.slice(index + 1)]),
  ];
}

function valueOf(scope: Scope, body: Pieces): Value {
  const [only = text('')] = body;
  if (body.length <= 1 && only.kind === 'text') return constant(only.text);
  if (body.length === 1 && only.kind === 'output') return only.value;
  const name = scope.temporary();
  scope.add({ kind: 'capture', name, body });
  return variable(name);
}
