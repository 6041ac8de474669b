// Follows each request through its includes with the values that its variables can have, to see what each include reaches.
import { expressionsOf } from '../../../ir/analysis/assigned.js';
import { Builder, literalText } from '../../../ir/builder.js';
import { variableKey } from '../../../ir/effects.js';
import type { Problem } from '../../../ir/finding.js';
import type { Target } from '../../../ir/includes.js';
import type { Block, Expr, If, Include, Module, Stmt } from '../../../ir/nodes.js';
import type { Naming } from '../../../ir/program.js';
import { blocksOf, findAll, proceduresOf } from '../../../ir/walk.js';
import { apache } from '../../apache.generated.js';
import { firstclass } from '../../firstclass.generated.js';
import { nginx } from '../../nginx.generated.js';
import { State, type Values, canBe, combinationsOf, joined, valuesOf } from './values.js';

/** One thing that an include was seen to do. */
export interface Sighting {
  /** The value of each part of its path. */
  readonly parts: readonly string[];
  readonly outcome: Target | Problem;
}

export interface Seen {
  readonly sightings: Map<string, Sighting>;
  /** The files that it can reach in ways that only a request tells. Absent if there are no such ways. */
  candidates?: Set<string>;
  /** Whether the site's rules may rewrite it. */
  isDiverted?: boolean;
}

interface Frame {
  readonly target: Target;
  readonly depth: number;
  /** False in a branch that this request does not take. */
  readonly isReached: boolean;
}

/** Of one request. Past that, its includes are followed with no knowledge of the variables. */
const MAX_STATEMENTS = 50_000;

export class Sightings {
  /** The files that can run so deep that an include in them fails. */
  readonly deep = new Set<string>();
  /** The files that can run under a URL other than their path. */
  readonly renamed = new Set<string>();
  readonly #modules: ReadonlyMap<string, Module>;
  readonly #origins: Naming['origins'];
  readonly #ambient: readonly string[];
  readonly #seen = new Map<Include, Seen>();
  /** What the includes that no request reaches would do. */
  readonly #unreached = new Map<Include, Seen>();
  readonly #followedBlind = new Set<string>();
  readonly #pending: Target[] = [];
  readonly #running: string[] = [];
  #left = 0;

  /** `ambient` has the variables that the config sets for every page. */
  constructor(modules: ReadonlyMap<string, Module>, origins: Naming['origins'], ambient: readonly string[]) {
    this.#modules = modules;
    this.#origins = origins;
    this.#ambient = ambient;
    const includes = [...modules.values()].flatMap(({ main }) => findAll(main.body, 'Include'));
    const needsValues = includes.some((node) => pathOf(node).parts.some(({ kind }) => kind !== 'Literal'));
    for (const [path, { procedures }] of modules) {
      this.#left = needsValues ? MAX_STATEMENTS : 0;
      this.#enter({ path }, 0, new State(false, new Map(this.#ambient.map((name) => [variableKey(name), 'any']))));
      if (procedures.length > 0) this.#pending.push({ path });
    }
    // How deep such an include stands is left to the limit that the run itself enforces.
    for (const target of this.#pending) this.#enterBlind(target, 1);
  }

  of(node: Include): Seen {
    return this.#seen.get(node) ?? this.#unreached.get(node) ?? { sightings: new Map(), candidates: new Set() };
  }

  #enter(target: Target, depth: number, state: State): void {
    const module = this.#modules.get(target.path);
    if (!module) return;
    if (this.#left <= 0 || this.#running.includes(target.path)) {
      this.#enterBlind(target, depth);
      return state.forget();
    }
    const { locals } = state;
    state.locals = new Map();
    if (target.url !== undefined) this.renamed.add(target.path);
    this.#running.push(target.path);
    this.#follow(module.main.body, state, { target, depth, isReached: true });
    this.#running.pop();
    state.locals = locals;
  }

  #enterBlind(target: Target, depth: number): void {
    const { path, url } = target;
    const [module, key] = [this.#modules.get(path), `${depth} ${url && 'other'} ${path}`];
    if (!module || this.#followedBlind.has(key)) return;
    this.#followedBlind.add(key);
    if (url !== undefined) this.renamed.add(path);
    const left = this.#left;
    this.#left = 0;
    for (const { body } of proceduresOf(module))
      this.#follow(body, new State(true), { target, depth, isReached: true });
    this.#left = left;
  }

  #follow(block: Block, state: State, frame: Frame): void {
    this.#left -= block.length;
    for (const node of block) this.#step(node, state, frame);
  }

  #step(node: Stmt, state: State, frame: Frame): void {
    if (node.kind === 'If') return this.#branch(node, state, frame);
    if (node.kind === 'Include') return this.#include(node, state, frame);
    const [values = 'any'] = expressionsOf(node).map((expr) => valuesOf(expr, state));
    if (node.kind === 'Declare') state.locals.set(node.name, values);
    if (node.kind === 'SetVariable') state.variables.set(variableKey(node), values);
    // Only a `try` has blocks, and it can be left after any statement.
    for (const each of blocksOf(node).flat()) {
      const before = state.copy();
      this.#step(each, state, frame);
      state.join([before, state]);
    }
  }

  #branch({ branches, otherwise }: If, state: State, frame: Frame): void {
    const ends: State[] = [];
    let canPass = true;
    const take = (body: Block, isTaken: boolean): void => {
      const own = state.copy();
      this.#follow(body, own, { ...frame, isReached: frame.isReached && isTaken });
      if (isTaken) ends.push(own);
    };
    for (const { test, body } of branches) {
      const values = valuesOf(test, state);
      take(body, canPass && canBe(values, true));
      canPass &&= canBe(values, false);
    }
    take(otherwise, canPass);
    state.join(ends);
  }

  #include(node: Include, state: State, frame: Frame): void {
    const all = frame.isReached ? this.#seen : this.#unreached;
    const seen = all.get(node) ?? { sightings: new Map<string, Sighting>() };
    all.set(node, seen);
    const { parts, query } = pathOf(node);
    const values = parts.map((part) => valuesOf(part, state));
    if (query) valuesOf(query, state);
    const outcomes = this.#outcomesOf(node, values, seen, frame);
    if (!frame.isReached) return;
    const isDeep = frame.depth >= node.rule.maxDepth;
    if (isDeep) this.deep.add(frame.target.path);
    const targets = new Map(outcomes?.flatMap((each) => ('path' in each ? [[`${each.url} ${each.path}`, each]] : [])));
    const ends = Array.from(frame.depth > node.rule.maxDepth ? [] : targets.values(), (target) => {
      const own = state.copy();
      // A file that includes itself may do so at every depth, also where its path is then no longer known.
      if (this.#running.includes(target.path))
        for (let depth = frame.depth + 2; depth <= node.rule.maxDepth; depth++) this.#enterBlind(target, depth);
      this.#enter(target, frame.depth + 1, own);
      if (frame.depth + 1 >= node.rule.maxDepth) this.deep.add(target.path);
      return own;
    });
    if (!outcomes || isDeep || outcomes.some((each) => 'code' in each)) {
      const failed = state.copy();
      if (!outcomes && seen.candidates?.size !== 0) failed.forget();
      ends.push(failed.copy(), failed);
      this.#follow(node.onFailure, failed, frame);
    }
    state.join(ends);
    // Its `set` or its `stub` changes variables too.
    if (!node.rule.enter) state.forget();
  }

  /** Nothing, if only a request can tell. */
  #outcomesOf(
    node: Include,
    values: readonly Values[],
    seen: Seen,
    { target }: Frame,
  ): (Target | Problem)[] | undefined {
    const { rule } = node;
    const hasQuery = pathOf(node).query !== undefined;
    const sightings = combinationsOf(values)?.map((combination): Partial<Sighting> => {
      const parts = combination.map(String);
      const path = parts.join('');
      return {
        parts,
        outcome: hasQuery && /[?#]/.test(path) ? undefined : rule.resolve(target, hasQuery ? `${path}?` : path),
      };
    });
    if (sightings?.every((each): each is Sighting => each.outcome !== undefined)) {
      for (const each of sightings) seen.sightings.set(JSON.stringify(each), each);
      return sightings.map(({ outcome }) => outcome);
    }
    seen.isDiverted ||= sightings !== undefined;
    const ending = !sightings && joined(values) === 'word' ? endingOf(node) : '';
    const candidates = (seen.candidates ??= new Set());
    for (const path of candidates.size < this.#modules.size ? (node.reach ?? this.#modules.keys()) : []) {
      if (candidates.has(path) || !path.toLowerCase().endsWith(ending)) continue;
      candidates.add(path);
      this.#pending.push(...(rule.lookUp === apache.includeVirtual ? [{ path }] : this.#origins(path)));
    }
    return undefined;
  }
}

/** The parts of an include's path, and its query if that is computed, which has no say in the choice of the file. */
export function pathOf({ path, rule }: Include): { parts: readonly Expr[]; query?: Expr } {
  const parts = path.kind === 'Concat' ? path.parts : [path];
  const index = parts.findIndex((part) => literalText(part)?.includes('?'));
  const takesQuery = rule.lookUp === apache.includeVirtual || rule.lookUp === nginx.includeUrl;
  if (!takesQuery || index < 0 || index === parts.length - 1) return { parts };
  const [at, text] = [new Builder(path.span), literalText(parts[index] as Expr) ?? ''];
  return {
    parts: [...parts.slice(0, index), at.literal(text.slice(0, text.indexOf('?')))],
    query: at.concat([text.slice(text.indexOf('?') + 1), ...parts.slice(index + 1)]),
  };
}

/** Whether it is Apache's or FirstClass's `#include file`, whose name is no URL. */
export function takesFileName({ rule }: Include): boolean {
  return rule.lookUp === apache.includeFile || rule.lookUp === firstclass.includeFile;
}

/** How the name of each file that the include can reach ends, given that its values are words. They may still hold `../`. */
function endingOf(node: Include): string {
  const last = literalText(pathOf(node).parts.at(-1) ?? node.path) ?? '';
  return /[\w.-]*\w$/.exec(last)?.[0].toLowerCase() ?? '';
}
