// From an expression of the IR to a value of Liquid. What must run before the value is added to the scope.
import { posix } from 'node:path';
import { literalText } from '../../ir/builder.js';
import type { Binary, Block, Call, Choice, Expr, GetVariable, Operator } from '../../ir/nodes.js';
import { type Operation, operationOf } from '../../ir/static-form.js';
import { findAll, someNode } from '../../ir/walk.js';
import { folderOf } from '../../text/urls.js';
import { type Seen, distinctValues } from './evidence.js';
import type { Scope } from './scope.js';
import * as liquid from './tree.js';
import {
  type Scalar,
  type Term,
  type Value,
  atomOf,
  constant,
  constantOf,
  filtered,
  operated,
  variable,
} from './tree.js';

const COMPARISONS: Partial<Record<Operator, liquid.Operator>> = {
  '===': '==',
  '!==': '!=',
  '<': '<',
  '<=': '<=',
  '>': '>',
  '>=': '>=',
};
const OPPOSITES: Partial<Record<liquid.Operator, liquid.Operator>> = {
  '==': '!=',
  '!=': '==',
  '<': '>=',
  '>=': '<',
  '>': '<=',
  '<=': '>',
};
/** They take a variable that is not set for an empty one. */
const TAKE_UNSET: ReadonlySet<Operation> = new Set([
  'escape_html',
  'match',
  'integer',
  'is_true',
  'downcase',
  'upcase',
  'size',
  'add',
  'compare',
]);

export class Values {
  readonly #scope: Scope;
  readonly #run: (block: Block) => void;

  constructor(scope: Scope, run: (block: Block) => void) {
    [this.#scope, this.#run] = [scope, run];
  }

  of(node: Expr): Value {
    const scope = this.#scope;
    switch (node.kind) {
      case 'Literal':
        return typeof node.value === 'object' ? constant(undefined) : constant(node.value as Scalar);
      case 'Local':
        return this.#known(scope.local(node.name));
      case 'Assign':
        return this.store(scope.local(node.name), node.value, true);
      case 'GetVariable':
        return this.#variable(node, node);
      case 'Call':
        return this.#call(node);
      case 'After':
        this.#run(node.body);
        return this.of(node.value);
      case 'Concat':
        return node.parts.length === 1 ? this.of(node.parts[0] as Expr) : this.#captured(scope.temporary(), node);
      case 'Element': {
        const list = scope.atom(this.of(node.object));
        return list.kind === 'name'
          ? variable(list.name, constantOf(this.of(node.index))?.value as number)
          : constant(undefined);
      }
      case 'Not':
        return this.#opposite(this.of(node.operand));
      case 'Binary':
        return this.#binary(node);
      case 'Choice':
        return this.#choice(node);
      default:
        return scope.frozen(node);
    }
  }

  /** With `isTracked`, a constant is remembered for the reads that follow. */
  store(name: string, node: Expr, isTracked = false): Value {
    const inner = this.plain(node);
    const value = inner.kind === 'Concat' && inner.parts.length > 1 ? this.#captured(name, inner) : this.of(inner);
    const [atom, known] = [atomOf(value), constantOf(value)];
    if (atom?.kind !== 'name' || atom.name !== name || atom.index !== undefined)
      this.#scope.add({ kind: 'assign', name, value });
    if (known && isTracked) this.#scope.known.set(name, known.value);
    else this.#scope.known.delete(name);
    return known ? value : variable(name);
  }

  write(node: Expr): void {
    const inner = this.plain(node);
    if (inner.kind === 'Concat') for (const part of inner.parts) this.write(part);
    else if (inner.kind === 'Choice' && !this.#hasStores(inner)) this.#writeChoice(inner);
    else this.#scope.add(liquid.output(withoutDefault(this.of(inner))));
  }

  /** Without the calls round it that mean nothing in Liquid, such as a check of its size. */
  plain(node: Expr): Expr {
    const restated = node.kind === 'Call' && !operationOf(node) && this.#scope.site.form.restate(node);
    return restated && node.args.includes(restated) ? this.plain(restated) : node;
  }

  #known(name: string): Value {
    const { known } = this.#scope;
    return known.has(name) ? constant(known.get(name)) : variable(name);
  }

  #captured(name: string, node: Expr): Value {
    const body = liquid.joined(this.#scope.collect(() => this.write(node)));
    if (body.every(({ kind }) => kind === 'text')) return constant(body[0]?.kind === 'text' ? body[0].text : '');
    this.#scope.add({ kind: 'capture', name, body });
    return variable(name);
  }

  /** `original` is the node of the template that it stands for. */
  #variable(node: GetVariable, original: Expr): Value {
    const { variables, evidence } = this.#scope.site;
    if (node.variable.kind !== 'Variable') return this.#scope.frozen(original);
    const { group, name, key } = node.variable;
    if (group === '') return variable(variables.ofPage(name));
    if (group === 'server') {
      variables.give(variables.ofPage(name), 'server', evidence.firstValuesOf(original) as Seen<Scalar>);
      return variable(variables.ofPage(name));
    }
    if (group === 'setting') {
      variables.give(name, 'setting').usual ??= key && literalText(key);
      return this.#known(name);
    }
    if (name !== 'errorText') return variable(name === 'now' ? 'now' : 'page.date');
    const texts = distinctValues(evidence.valuesOf(original) as Seen<string>);
    this.#scope.note(
      original,
      texts.length > 0 ? 'this failed, and printed the error text' : 'this would fail, if a page came to it',
    );
    return texts.length > 1 ? this.#scope.frozen(original) : variable(variables.ofErrorText(texts[0]));
  }

  #call(node: Call): Value {
    const name = operationOf(node);
    if (name) return this.#operation(name, node.args);
    const restated = this.#scope.site.form.restate(node);
    if (!restated) return this.#folded(node) ?? this.#scope.frozen(node);
    const bare = orUnset(restated);
    if (bare.kind !== 'GetVariable') return this.of(restated);
    const value = this.#variable(bare, node);
    return bare === restated ? value : filtered(value, 'default', '');
  }

  #folded({ callee, args }: Call): Value | undefined {
    if (callee.effects.length > 0 || callee.takesPage || !args.every((arg) => arg.kind === 'Literal')) return undefined;
    const result = callee.implementation(...(args.map(({ value }) => value) as never[]));
    return typeof result === 'object' ? undefined : constant(result as Scalar);
  }

  #operation(name: Operation, [subject, ...rest]: readonly Expr[]): Value {
    const isFile = name === 'file_size' || name === 'file_date';
    const written = this.of(subject as Expr);
    const input = isFile
      ? this.#file(name, subject as Expr, written)
      : TAKE_UNSET.has(name)
        ? withoutDefault(written)
        : written;
    const [last, known] = [input.filters.at(-1), constantOf(input)?.value];
    if (name === 'append' && known !== undefined && literalText(rest[0] as Expr) === '') return constant(String(known));
    const format = last?.name === 'strftime' ? last.args[0] : undefined;
    const safe = format?.kind === 'constant' ? format.value : known;
    if (/^(echo|escape_html)$/.test(name) && typeof safe === 'string' && !/[&<>"]/.test(safe)) return input;
    if (name === 'escape_html' && last?.name === 'if_unset' && last.args.every(isPlainText))
      return filtered(
        { ...input, filters: input.filters.slice(0, -1) },
        'echo',
        ...last.args.filter((arg) => arg.kind !== 'constant' || arg.value !== '(none)'),
      );
    return filtered(input, name, ...rest.map((arg) => this.#scope.atom(this.of(arg))));
  }

  /** A path from the site's root. */
  #file(name: 'file_size' | 'file_date', node: Expr, path: Value): Value {
    const { site } = this.#scope;
    const [folder, known] = [folderOf(this.#scope.path), constantOf(path)];
    const paths = known ? [String(known.value)] : distinctValues(site.evidence.valuesOf(node) as Seen<string>);
    for (const each of paths) site.variables.files[name].add(posix.resolve(folder, each));
    if (known) return constant(posix.resolve(folder, String(known.value)));
    return paths.length > 0 && paths.every((each) => each.startsWith('/')) ? path : filtered(path, 'resolve', folder);
  }

  #opposite(value: Value): Value {
    const { term, filters } = value;
    const known = constantOf(value);
    if (known) return constant(!known.value);
    if (filters.length > 0 || term.kind !== 'operation') return operated('not', this.#scope.atom(value));
    if (term.operator === 'not') return { term: term.operands[0] as Term, filters };
    const opposite = OPPOSITES[term.operator];
    if (opposite) return operated(opposite, ...term.operands);
    const operands = term.operands.map((each) => this.#opposite({ term: each, filters }).term);
    return operated(term.operator === 'and' ? 'or' : 'and', ...operands);
  }

  #binary(node: Binary): Value {
    const { operator } = node;
    if (operator === '&&' || operator === '||') return this.#logic(node, operator === '&&' ? 'and' : 'or');
    const [left, right] = [this.of(node.left), this.of(node.right)];
    const [first, second] = [constantOf(left), constantOf(right)];
    if (operator === '??') {
      if (first) return first.value === undefined ? right : left;
      return second?.value === ''
        ? filtered(withoutDefault(left), 'default', '')
        : filtered(left, 'if_unset', this.#scope.atom(right));
    }
    if (operator === '+' || operator === '-') {
      if (first && second) return constant(Number(first.value) + Number(second.value) * (operator === '+' ? 1 : -1));
      return filtered(left, operator === '+' ? 'plus' : 'minus', this.#scope.atom(right));
    }
    const comparison = COMPARISONS[operator];
    if (!comparison) return this.#scope.frozen(node);
    if (first && second) return constant(compares(first.value, comparison, second.value));
    if (comparison !== '==' && comparison !== '!=')
      return operated(comparison, this.#scope.atom(left), this.#scope.atom(right));
    // Empty text, and a match that failed, are false.
    const isMatch = left.filters.at(-1)?.name === 'match';
    if (second && (second.value === '' ? left !== withoutDefault(left) : isMatch))
      return comparison === '!=' ? withoutDefault(left) : this.#opposite(withoutDefault(left));
    const sides = [second?.value ? withoutDefault(left) : left, first?.value ? withoutDefault(right) : right];
    return operated(comparison, ...sides.map((side) => this.#scope.atom(side)));
  }

  #logic(node: Binary, operator: 'and' | 'or'): Value {
    const scope = this.#scope;
    const left = this.of(node.left);
    const known = constantOf(left);
    if (known) return !!known.value === (operator === 'and') ? this.of(node.right) : left;
    if (this.#hasStores(node.right)) {
      const name = scope.temporary();
      scope.add({ kind: 'assign', name, value: left });
      const [body = []] = scope.fork(
        () => this.store(name, node.right),
        () => {},
      );
      scope.add(liquid.when(operator === 'and' ? variable(name) : this.#opposite(variable(name)), body));
      return variable(name);
    }
    const operandsOf = (value: Value): readonly Term[] => {
      const { term, filters } = value;
      const inner = term.kind === 'operation' ? term.operator : undefined;
      if (filters.length > 0 || (inner !== operator && (inner === 'and' || inner === 'or')))
        return [scope.stored(value)];
      return term.kind === 'operation' && inner === operator ? term.operands : [term];
    };
    return operated(operator, ...operandsOf(left), ...operandsOf(this.of(node.right)));
  }

  #hasStores(node: Expr): boolean {
    const restated = findAll([node], 'Call').flatMap((call) => this.#scope.site.form.restate(call) ?? []);
    return someNode([node, ...restated], ({ kind }) => kind === 'Assign' || kind === 'After');
  }

  #writeChoice({ test, whenTrue, whenFalse }: Choice): void {
    const condition = this.of(test);
    const known = constantOf(condition);
    if (known) return this.write(known.value ? whenTrue : whenFalse);
    const [body = [], otherwise] = this.#scope.fork(
      () => this.write(whenTrue),
      () => this.write(whenFalse),
    );
    this.#scope.add(liquid.when(condition, body, otherwise));
  }

  #choice({ test, whenTrue, whenFalse }: Choice): Value {
    const condition = this.of(test);
    const known = constantOf(condition);
    if (known) return this.of(known.value ? whenTrue : whenFalse);
    const name = this.#scope.temporary();
    const [body = [], otherwise] = this.#scope.fork(
      () => this.store(name, whenTrue),
      () => this.store(name, whenFalse),
    );
    this.#scope.add(liquid.when(condition, body, otherwise));
    return variable(name);
  }
}

function orUnset(node: Expr): Expr {
  return node.kind === 'Binary' && node.operator === '??' && literalText(node.right) === '' ? node.left : node;
}

function withoutDefault(value: Value): Value {
  return value.filters.at(-1)?.name === 'default' ? { ...value, filters: value.filters.slice(0, -1) } : value;
}

function isPlainText(atom: liquid.Atom): boolean {
  return atom.kind === 'constant' && !/[&<>"]/.test(String(atom.value));
}

function compares(left: Scalar, operator: liquid.Operator, right: Scalar): boolean {
  if (operator === '==' || operator === '!=') return (left === right) === (operator === '==');
  return left === right ? operator.endsWith('=') : (left as string) < (right as string) === operator.startsWith('<');
}
