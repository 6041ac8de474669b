// Follows a visitor's text through one request, from where it is read to where it is printed.
import { literalText } from '../builder.js';
import type { Builtin } from '../builtin.js';
import type { Block, Call, ComputedName, Dispatch, Expr, Node, Place, Stmt, Variable } from '../nodes.js';
import type { Program, Unit } from '../program.js';
import { blocksOf, childrenOf } from '../walk.js';
import { expressionsOf } from './assigned.js';

export interface TaintRules {
  /** What to call a variable, if a visitor chooses its text. */
  readonly sourceOf: (place: Variable | ComputedName) => string | undefined;
  /** Whether a node's value is safe to print, whatever is inside it. */
  readonly isHarmless?: (node: Expr) => boolean;
  /** The built-in that does a call's work, if the one that is called only hands that on. */
  readonly calleeOf?: (call: Call) => Builtin;
  /** The keys of the variables through which a function gets its arguments and gives its result. */
  readonly functions?: {
    readonly argumentKeys: (name: string) => readonly string[];
    readonly resultKey: string;
    readonly keyOfResult: (calledName: string) => string;
  };
}

/** The name of what the visitor sent, or nothing for a text that is the site's own. */
type Source = string | undefined;

/** By variable, and then by element. `ANY` stands for an element whose key is computed. */
type Tainted = Map<string, ReadonlyMap<string, string>>;

const ANY = '{';
/** Calls can multiply, so a page is followed only this far. */
const MAX_STATEMENTS = 50_000;

/** Each printed expression that can hold a visitor's text unescaped, with that text's name. */
export function findTaintedOutput(program: Program, rules: TaintRules): Map<Expr, string> {
  const found = new Map<Expr, string>();
  for (const unit of program.units) if (unit.isMain) new Request(program, rules, found).enter(unit);
  return found;
}

class Request {
  readonly #program: Program;
  readonly #rules: TaintRules;
  readonly #found: Map<Expr, string>;
  readonly #running = new Set<Unit>();
  /** The texts that locals were last given. */
  readonly #constants = new Map<string, string | undefined>();
  #tainted: Tainted = new Map();
  /** The function that is running, with the keys that it shares with the page. */
  #scope = { prefix: '', shared: new Set<string>() };
  #holes: readonly Source[] = [];
  #statements = 0;

  constructor(program: Program, rules: TaintRules, found: Map<Expr, string>) {
    this.#program = program;
    this.#rules = rules;
    this.#found = found;
  }

  enter(unit: Unit): void {
    if (this.#running.has(unit) || this.#statements > MAX_STATEMENTS) return;
    this.#running.add(unit);
    this.#block(unit.procedure.body);
    this.#running.delete(unit);
  }

  #block(block: Block): void {
    this.#statements += block.length;
    for (const node of block) this.#statement(node);
  }

  #statement(node: Stmt): void {
    switch (node.kind) {
      case 'Write':
        for (const part of node.value.kind === 'Concat' ? node.value.parts : [node.value]) {
          const source = this.#value(part);
          if (source !== undefined && !this.#found.has(part)) this.#found.set(part, source);
        }
        return;
      case 'SetVariable':
        return this.#store(node.variable, this.#value(node.value));
      case 'ClearVariable':
        return this.#store(node.variable, undefined);
      case 'Declare':
        return void this.#assign(node.name, node.value);
      case 'Alias':
        return void this.#scope.shared.add(
          node.alias?.kind === 'Variable' ? this.#program.naming.keyOf(node.alias) : ANY,
        );
      case 'Define':
        return;
      case 'Each':
        this.#store(node.variable, this.#value(node.source), ANY);
        return this.#eitherOf([[], [...node.body, ...node.body]]);
      default: {
        for (const expr of expressionsOf(node)) this.#value(expr);
        const site = this.#program.siteOf(node);
        for (const callee of site && !site.isOpen ? site.callees : []) this.enter(callee);
        const blocks = blocksOf(node);
        if (blocks.length > 0)
          this.#eitherOf(
            node.kind === 'If'
              ? blocks
              : [[], blocks.flat(), ...(node.kind === 'Loop' ? [[...node.body, ...node.body]] : [])],
          );
      }
    }
  }

  /** Exactly one of the blocks runs. */
  #eitherOf(blocks: readonly Block[]): void {
    const [before, after] = [this.#tainted, new Map() as Tainted];
    for (const block of blocks) {
      this.#tainted = new Map(before);
      this.#block(block);
      for (const [key, elements] of this.#tainted) after.set(key, new Map([...elements, ...(after.get(key) ?? [])]));
    }
    this.#tainted = after;
  }

  #value(node: Expr): Source {
    const source = this.#flowOf(node);
    return this.#rules.isHarmless?.(node) ? undefined : source;
  }

  #flowOf(node: Expr): Source {
    switch (node.kind) {
      case 'GetVariable':
        return node.as === 'defined' ? undefined : this.#read(node.variable, node.as === 'whole');
      case 'Variable':
      case 'ComputedName':
        return this.#read(node, true);
      case 'Local':
        return this.#tainted.get(`${this.#scope.prefix}local ${node.name}`)?.get('');
      case 'Assign':
        return this.#assign(node.name, node.value);
      case 'Hole':
        return this.#holes[node.index];
      case 'Evaluate': {
        const [outer, holes] = [this.#holes, node.holes.map(({ value }) => this.#value(value))];
        this.#holes = holes;
        const source = node.expected ? this.#value(node.expected) : node.canName ? undefined : holes.find(Boolean);
        this.#holes = outer;
        return source;
      }
      case 'After':
        this.#block(node.body);
        return this.#value(node.value);
      case 'Choice':
        this.#value(node.test);
        return this.#anyOf([node.whenTrue, node.whenFalse]);
      case 'Dispatch':
        return this.#call(node);
      case 'Call':
        return this.#builtIn(node);
      default:
        return this.#anyOf(childrenOf(node));
    }
  }

  #anyOf(nodes: readonly Node[]): Source {
    return nodes.map((node) => this.#value(node as Expr)).find(Boolean);
  }

  #builtIn(call: Call): Source {
    const { args, span } = call;
    const callee = this.#rules.calleeOf?.(call) ?? call.callee;
    const sources = args.map((arg) => this.#value(arg));
    const [name, second] = args.map((arg) => (arg.kind === 'Local' ? this.#constants.get(arg.name) : literalText(arg)));
    const named: Variable | undefined = name === undefined ? name : { kind: 'Variable', group: '', name, span };
    if (callee.role === 'stores' && named) this.#store(named, sources[1]);
    if (callee.role === 'reads') return named && this.#read(named, false);
    const isSafe = callee.role === 'escapes' || (callee.role === 'encodes' && second !== 'none');
    if (isSafe || callee.returns === 'number' || callee.returns === 'boolean') return undefined;
    return callee.role === 'picks' ? sources[0] : sources.find(Boolean);
  }

  #call(node: Dispatch): Source {
    const args = node.args.map(([name, value]) => [name, this.#value(value)] as const);
    const { functions } = this.#rules;
    const path = node.span.source.path;
    const { callees } = this.#program.mainOf(path) ? this.#program.resolve(node, path) : { callees: [] };
    const name = literalText(node.name) ?? '';
    // A method's function mostly has its name, or ends in it.
    const likely = node.object ? callees.filter(({ definition }) => definition?.name.endsWith(name)) : callees;
    if (!functions || name === '') return undefined;
    const outer = this.#scope;
    const results = likely.map((callee) => {
      const prefix = `call ${this.#statements++} `;
      for (const [key, source] of args)
        for (const each of functions.argumentKeys(key)) this.#put(prefix + each, ANY, source);
      this.#scope = { prefix, shared: new Set() };
      this.enter(callee);
      const [result] = this.#tainted.get(prefix + functions.resultKey)?.values() ?? [];
      for (const key of this.#tainted.keys()) if (key.startsWith(prefix)) this.#tainted.delete(key);
      return result;
    });
    this.#scope = outer;
    if (node.form === 'command') this.#put(functions.keyOfResult(name), ANY, results.find(Boolean), true);
    return results.find(Boolean);
  }

  #assign(name: string, value: Expr): Source {
    const source = this.#value(value);
    this.#constants.set(name, literalText(value));
    this.#put(`${this.#scope.prefix}local ${name}`, '', source);
    return source;
  }

  #read(place: Place, isWhole: boolean): Source {
    if (place.kind === 'Evaluate') return this.#value(place);
    if (place.key) this.#value(place.key);
    const elements = this.#tainted.get(this.#keyOf(place));
    const key = place.key ? literalText(place.key) : isWhole ? undefined : '';
    const [any] = elements?.values() ?? [];
    return (key === undefined ? any : (elements?.get(key) ?? elements?.get(ANY))) ?? this.#rules.sourceOf(place);
  }

  #store(written: Place, source: Source, element?: string): void {
    const place = written.kind === 'Evaluate' ? (written.expected as Place | undefined) : written;
    if (!place || place.kind === 'Evaluate') return;
    // With no key, the value may be a whole array.
    const key = element ?? (place.key ? (literalText(place.key) ?? ANY) : ANY);
    this.#put(this.#keyOf(place), key, source, place.kind === 'Variable' && !place.key);
  }

  #put(variable: string, element: string, source: Source, replacesAll = false): void {
    const elements = new Map(replacesAll ? [] : this.#tainted.get(variable));
    if (source !== undefined) elements.set(element, source);
    else if (element !== ANY) elements.delete(element);
    if (elements.size > 0) this.#tainted.set(variable, elements);
    else this.#tainted.delete(variable);
  }

  #isArgument(key: string): boolean {
    const [start] = this.#rules.functions?.argumentKeys('') ?? [];
    return start !== undefined && key.startsWith(start);
  }

  #keyOf(place: Variable | ComputedName): string {
    const { keyOf, isShared } = this.#program.naming;
    const { prefix, shared } = this.#scope;
    const key = keyOf({ group: place.group, name: place.kind === 'Variable' ? place.name : ANY });
    const isOwn =
      key === this.#rules.functions?.resultKey ||
      this.#isArgument(key) ||
      !(isShared?.(place.group) || shared.has(key) || shared.has(ANY));
    return isOwn ? prefix + key : key;
  }
}
