// Gives a bound body its final shape: a function that returns its markup, or a constant.
import { Builder, namedArguments } from '../../../ir/builder.js';
import type { Effect } from '../../../ir/builtin.js';
import { effectsOf } from '../../../ir/effects.js';
import { PAGE, mentionedIn } from '../../../ir/locals.js';
import type { Block, Declare, Expr, Fields, Module, Parameter, Procedure } from '../../../ir/nodes.js';
import { dropDeadStores } from '../../../ir/passes/readable/dead-stores.js';
import { delayMarkup } from '../../../ir/passes/readable/delay-markup.js';
import { narrowLocals } from '../../../ir/passes/readable/narrow-locals.js';
import { returnMarkup } from '../../../ir/passes/readable/return-markup.js';
import { type Type, named, unionOf } from '../../../ir/types.js';
import { eachNode, findAll, replaceExpressions } from '../../../ir/walk.js';
import { CAPTURES } from '../apache/context.js';
import { type Bound, type Callable, own } from './bind.js';
import { withNamedMatches, withNamedQuery } from './name-values.js';
import { propagate } from './propagate.js';
import { MARKUP, type Variables } from './variables.js';

export const PAGE_PARAMETER: Parameter = { name: PAGE, type: named('Page', 'ssic/page') };

const LASTING: readonly Effect[] = ['gets', 'sets', 'state', 'acts'];
/** How many fields of one result are worth a spread. */
const MIN_SPREAD = 3;

export interface Shaping {
  readonly variables: Variables;
  /** Whether a result may have fields that nobody asked for. */
  readonly canSpread: boolean;
}

export function shape(
  module: Module,
  bound: Bound,
  { variables, canSpread }: Shaping,
): { module: Module; callable: Callable } {
  const { inputs, outputs } = variables.signatureOf(module.source.path);
  const assigned = new Set(findAll(bound.body, 'Assign').map(({ name }) => name));
  // A variable that nothing sets is still a parameter, so that the author's conditions on it stay.
  const isGiven = ([name, key]: [string, string]): boolean =>
    inputs.has(key) || !(assigned.has(name) || variables.isSetting(key));
  const given = [...bound.locals].filter(isGiven);
  const locals = [...bound.locals].filter((each) => !isGiven(each)).map(([name]) => name);
  const { body, optional, defined } = tidied(bound, locals, new Set([...assigned, ...bound.locals.keys()]));

  const at = new Builder(module.source.span(0, 0));
  const declared = new Set(findAll(body, 'Declare').map(({ name }) => name));
  const declarations = [
    ...locals,
    ...[...assigned].filter((name) => !declared.has(name) && !bound.locals.has(name)),
  ].map((name) => at.declare(name, undefined));
  const results = (body.at(-1) as { value: Fields }).value;
  const result = (markup: Expr): Expr => ({ ...results, fields: [[MARKUP, markup], ...results.fields] });
  const written = { ...module.main, body: [...declarations, ...body.slice(0, -1)] };
  const returned = returnMarkup(written, outputs.size > 0 ? { result } : {}) as Procedure;
  const { needsStart } = dropDeadStores(returned.body, new Set(locals));
  const typeOf = ({ name, value }: Declare): Type | undefined => {
    if (name === own(CAPTURES)) return named('Match', 'ssic/ssi');
    if (value.kind !== 'Literal' || value.value !== undefined) return undefined;
    return optional.has(name) || needsStart.has(name) ? unionOf('string', 'undefined') : 'string';
  };
  const typed = returned.body.map((node) => (node.kind === 'Declare' ? { ...node, type: typeOf(node) } : node));
  const narrowed = narrowLocals({ ...returned, body: typed });
  const code = canSpread ? replaceExpressions(narrowed.body, withSpread) : narrowed.body;

  const mentioned = mentionedIn(code);
  const fields = given
    .filter(([name, key]) => inputs.has(key) || mentioned.has(name))
    .map(([name, key]) => ({ name, key: variables.fieldOf(key), type: 'string' as const, isOptional: true }));
  const parameters = [
    ...(mentioned.has(PAGE) ? [PAGE_PARAMETER] : []),
    ...(fields.length > 0 ? [namedArguments(fields)] : []),
  ];
  const [only] = code;
  const value = parameters.length === 0 && only?.kind === 'Return' ? only.value : undefined;
  const main = { ...narrowed, parameters, body: withLastAtEnd(code) };
  return {
    module: { source: module.source, isPlain: true, procedures: [], main, ...(value && { isLibrary: true, value }) },
    callable: {
      form: value ? 'constant' : 'function',
      takesPage: mentioned.has(PAGE),
      defined,
      effects: lastingEffectsOf(code),
    },
  };
}

/** The body with its work first and its markup last, as far as that can be, and without what nothing reads. */
function tidied(
  { body, results }: Bound,
  unset: readonly string[],
  names: ReadonlySet<string>,
): ReturnType<typeof propagate> {
  const pruned = (block: Block): Block => dropDeadStores(block, names).body;
  const named = withNamedQuery(withNamedMatches(pruned(body)));
  const ordered = delayMarkup(pruned(propagate(named, { results, unset }).body), {});
  const merged = propagate(pruned(propagate(ordered, { results, unset, mergesChoices: true }).body), {
    results,
    unset,
  });
  const inlined = propagate(merged.body, { results, unset, inlined: merged.passedOnce });
  return propagate(pruned(inlined.body), { results, unset });
}

/** `{ ...result, b }`, where most fields only pass on those of one result. */
function withSpread(node: Expr): Expr {
  if (node.kind !== 'Fields') return node;
  const sourceOf = ([name, value]: Fields['fields'][number]): string | undefined => {
    const object = value.kind === 'Member' && value.name === name ? value.object : undefined;
    return object?.kind === 'Local' ? object.name : object?.kind === 'Reference' ? object.from : undefined;
  };
  const [most = []] = node.fields
    .map((field) => node.fields.filter((other) => sourceOf(field) !== undefined && sourceOf(other) === sourceOf(field)))
    .sort((a, b) => b.length - a.length);
  const member = most[0]?.[1];
  if (member?.kind !== 'Member' || most.length < (most.length === node.fields.length ? 2 : MIN_SPREAD)) return node;
  const rest = node.fields.filter((field) => !most.includes(field));
  if (rest.length === 0) return member.object;
  return { ...node, fields: [['', { kind: 'Spread', value: member.object, span: node.span }], ...rest] };
}

/** A comment goes above the first statement after its place. One from inside the last run of markup belongs above that. */
function withLastAtEnd(body: Block): Block {
  return body.map((node, index) => {
    const { source } = node.span;
    return index === body.length - 1 ? { ...node, span: source.span(source.text.length) } : node;
  });
}

function lastingEffectsOf(body: Block): Effect[] {
  const effects = new Set<Effect>();
  eachNode(body, (node) => {
    if (node.kind === 'Call' || node.kind === 'Apply') for (const effect of effectsOf(node)) effects.add(effect);
  });
  return LASTING.filter((effect) => effects.has(effect));
}
