// Which values an expression can have. It is enough to tell which files a computed path can name.
import { variableKey } from '../../../ir/effects.js';
import type { Binary, Call, Constant, Expr } from '../../../ir/nodes.js';
import { childrenOf } from '../../../ir/walk.js';
import { ssi } from '../../ssi.generated.js';
import { isCallOf } from './callees.js';

/** A few known values, or any value. A `word` is unknown too, but has no `?`, `#` or `%` that could end or change a path. */
export type Values = readonly Constant[] | 'word' | 'any';

const MAX_VALUES = 256;
const MAX_TEXT = 1024;
/** A pattern whose every match is a word. */
const WORD_PATTERN = /^(?![^]*\[\^)(?:\w-\w|[\w=&|()^$+*?:{},[\]]|\\[./-])*$/;

/** The variables and locals at one point of a file. */
export class State {
  variables: Map<string, Values>;
  locals: Map<string, Values>;
  /** Whether a variable that is not listed can have any value. If not, it has not been set. */
  isOpen: boolean;

  constructor(isOpen: boolean, variables = new Map<string, Values>(), locals = new Map<string, Values>()) {
    this.isOpen = isOpen;
    this.variables = variables;
    this.locals = locals;
  }

  get(key: string): Values {
    return this.variables.get(key) ?? (this.isOpen ? 'any' : [undefined]);
  }

  forget(): void {
    this.variables = new Map();
    this.isOpen = true;
  }

  copy(): State {
    return new State(this.isOpen, new Map(this.variables), new Map(this.locals));
  }

  /** Becomes what holds after any one of these. */
  join(states: readonly State[]): void {
    const merged = (of: (state: State) => Map<string, Values>, get: (state: State, key: string) => Values) =>
      new Map(
        Array.from(new Set(states.flatMap((state) => [...of(state).keys()])), (key) => [
          key,
          union(states.map((state) => get(state, key))),
        ]),
      );
    const variables = merged(
      ({ variables: each }) => each,
      (state, key) => state.get(key),
    );
    this.locals = merged(
      ({ locals }) => locals,
      ({ locals }, key) => locals.get(key) ?? 'any',
    );
    this.variables = variables;
    this.isOpen = states.some(({ isOpen }) => isOpen);
  }
}

/** It notes in `state` what the expression assigns. */
export function valuesOf(node: Expr, state: State): Values {
  const operands = (): Values[] => childrenOf(node).map((child) => valuesOf(child as Expr, state));
  switch (node.kind) {
    case 'Literal':
      return [node.value];
    case 'Local':
      return state.locals.get(node.name) ?? 'any';
    case 'GetVariable':
      return state.get(variableKey(node));
    case 'Assign': {
      const values = valuesOf(node.value, state);
      state.locals.set(node.name, values);
      return values;
    }
    case 'Concat':
      return joined(operands());
    case 'Not':
      return applied(operands(), (value) => !value);
    case 'Binary':
      return binaryValues(node, state);
    case 'Call':
      return callValues(node, operands(), state);
    default:
      // Only a choice is left, and an operand that was not evaluated has assigned nothing.
      return perhaps(state, () => (operands(), 'any'));
  }
}

export function joined(parts: readonly Values[]): Values {
  const known = applied(parts, (...texts) => texts.join(''));
  return known === 'any' && parts.every(isWord) ? 'word' : known;
}

/** Each way to pick one value from each. Nothing, if they are not all known, or too many. */
export function combinationsOf(all: readonly Values[]): Constant[][] | undefined {
  let combinations: Constant[][] = [[]];
  for (const values of all) {
    if (typeof values === 'string' || combinations.length * values.length > MAX_VALUES) return undefined;
    combinations = combinations.flatMap((start) => values.map((value) => [...start, value]));
  }
  return combinations;
}

export function canBe(values: Values, truth: boolean): boolean {
  return typeof values === 'string' || values.some((value) => Boolean(value) === truth);
}

function binaryValues({ left, operator, right }: Binary, state: State): Values {
  const first = valuesOf(left, state);
  if (operator === '===' || operator === '!==')
    return applied([first, valuesOf(right, state)], (a, b) => (a === b) === (operator === '==='));
  if (operator !== '??' && operator !== '&&' && operator !== '||') return (valuesOf(right, state), 'any');
  const decides = (value: Constant): boolean =>
    operator === '??' ? value !== undefined : Boolean(value) === (operator === '||');
  if (typeof first !== 'string' && first.every(decides)) return first;
  const second = perhaps(state, () => valuesOf(right, state));
  return union([typeof first === 'string' ? first : first.filter(decides), second]);
}

function callValues(node: Call, args: readonly Values[], state: State): Values {
  const { callee, reach } = node;
  const [first = 'any'] = args;
  if (callee.effects.includes('sets') && !reach?.every(({ kind }) => kind === 'Variable')) state.forget();
  else if (callee.effects.includes('sets'))
    for (const { name } of reach?.filter((place) => place.kind === 'Variable') ?? [])
      state.variables.set(variableKey(name), 'any');
  // A branch that is never taken can pass a text that is not there.
  const lacksText = args.some(
    (values, index) =>
      callee.parameters[index]?.type === 'string' && Array.isArray(values) && values.includes(undefined),
  );
  const isPure = !callee.takesPage && callee.effects.length === 0 && !lacksText;
  const known = isPure ? applied(args, callee.implementation as (...values: Constant[]) => Constant) : 'any';
  if (known !== 'any' || !isCallOf(node, ssi.match, ssi.group, ssi.wholeMatch)) return known;
  const pattern = node.args[1]?.kind === 'Literal' ? node.args[1].value : undefined;
  return isWord(first) || (pattern instanceof RegExp && WORD_PATTERN.test(pattern.source)) ? 'word' : 'any';
}

/** For code that may not run. It can only assign to locals, or make variables unknown. */
function perhaps(state: State, evaluate: () => Values): Values {
  const before = new Map(state.locals);
  const values = evaluate();
  for (const [name, old] of before) state.locals.set(name, union([old, state.locals.get(name) ?? 'any']));
  return values;
}

function applied(args: readonly Values[], compute: (...values: Constant[]) => Constant): Values {
  const results = combinationsOf(args)?.map((values) => compute(...values));
  const isSmall = results?.every((value) => typeof value !== 'string' || value.length <= MAX_TEXT);
  return results && isSmall ? [...new Set(results)] : 'any';
}

function union(all: readonly Values[]): Values {
  if (all.every((values) => values === all[0])) return all[0] ?? [];
  const known = all.every((values) => typeof values !== 'string') ? [...new Set(all.flat())] : undefined;
  return known && known.length <= MAX_VALUES ? known : all.every(isWord) ? 'word' : 'any';
}

function isWord(values: Values): boolean {
  return typeof values === 'string' ? values === 'word' : values.every((value) => !/[?#%]/.test(String(value)));
}
