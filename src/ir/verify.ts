import { type Builtin, type ValueType, arityOf } from './builtin.js';
import type { Block, Expr, Module, Node, Procedure, Stmt } from './nodes.js';
import { placeOf } from './source.js';
import { isDynamic } from './walk-dynamic.js';
import { childrenOf, proceduresByName, proceduresOf } from './walk.js';

interface Scope {
  readonly procedures: ReadonlyMap<string, Procedure>;
  readonly constants: ReadonlySet<string>;
  /** One set for a whole procedure: each block takes out again what it has declared. */
  readonly locals: Set<string>;
  /** What a jump can name. The nearest loop is also there as `undefined`. */
  readonly labels: ReadonlyMap<string | undefined, 'Loop' | 'Labelled'>;
}

/** Throws if a front end or a pass has made a malformed tree. No template should be able to cause that. */
export function verify(module: Module): void {
  const names = new Set<string>();
  for (const { name, span } of module.procedures) {
    if (names.has(name)) reject({ span }, `the procedure ${name} is defined twice`);
    names.add(name);
  }
  const [procedures, constants] = [proceduresByName(module), new Set(module.constants?.map(({ name }) => name))];
  for (const { parameters, body } of proceduresOf(module))
    verifyBlock(body, {
      procedures,
      constants,
      locals: new Set(parameters.map(({ name }) => name)),
      labels: new Map(),
    });
}

/** The type of an expression, where its form shows it. */
export function typeOf(node: Expr): ValueType {
  switch (node.kind) {
    case 'Literal':
      return LITERAL_TYPES[typeof node.value] ?? 'other';
    case 'Concat':
      return 'text';
    case 'Not':
      return 'boolean';
    case 'Call':
      return node.callee.returns;
    default:
      return 'other';
  }
}

const LITERAL_TYPES: Readonly<Record<string, ValueType>> = { string: 'text', number: 'number', boolean: 'boolean' };

function verifyBlock(block: Block, scope: Scope): void {
  for (const statement of block) {
    verifyStatement(statement, scope);
    if (statement.kind === 'Declare') declare(statement, statement.name, scope);
  }
  for (const statement of block) if (statement.kind === 'Declare') scope.locals.delete(statement.name);
}

function verifyStatement(node: Stmt, scope: Scope): void {
  switch (node.kind) {
    case 'Write':
    case 'SetVariable':
      return verifyAs('text', node.value, scope);
    case 'Do':
    case 'Declare':
    case 'Return':
    case 'Throw':
      return node.value && verifyExpr(node.value, scope);
    case 'If':
      for (const { test, body } of node.branches) {
        verifyAs('boolean', test, scope);
        verifyBlock(body, scope);
      }
      return verifyBlock(node.otherwise, scope);
    case 'Loop': {
      verifyAs('boolean', node.test, scope);
      if (node.init) verifyExpr(node.init, scope);
      if (node.step) verifyExpr(node.step, scope);
      const labels = new Map(scope.labels).set(undefined, 'Loop').set(node.label, 'Loop');
      return verifyBlock(node.body, { ...scope, labels });
    }
    case 'Switch':
      verifyExpr(node.subject, scope);
      return node.cases.forEach(({ body }) => verifyBlock(body, scope));
    case 'Routine':
      return verifyBlock(node.body, { ...scope, labels: new Map() });
    case 'Labelled':
      return verifyBlock(node.body, { ...scope, labels: new Map(scope.labels).set(node.label, 'Labelled') });
    case 'Jump': {
      const target = scope.labels.get(node.label);
      if (!target || (node.how === 'continue' && target !== 'Loop')) reject(node, `${node.how} has no target`);
      return;
    }
    case 'Try':
      verifyBlock(node.body, scope);
      verifyBlock(node.cleanup ?? [], scope);
      declare(node, node.error, scope);
      verifyBlock(node.handler, scope);
      return void scope.locals.delete(node.error);
    case 'Include':
      verifyAs('text', node.path, scope);
      for (const arg of node.args) verifyExpr(arg, scope);
      return verifyBlock(node.onFailure, scope);
    default:
      return reject(node, `${node.kind} has not been lowered`);
  }
}

function verifyExpr(node: Expr, scope: Scope): void {
  if (isDynamic(node)) reject(node, `${node.kind} has not been lowered`);
  switch (node.kind) {
    case 'Literal':
      if (typeof node.value === 'string' && /[^\0-\xff]/.test(node.value)) reject(node, 'text is not bytes');
      return;
    case 'Concat':
      return node.parts.forEach((part) => verifyAs(typeOf(part) === 'number' ? 'number' : 'text', part, scope));
    case 'Call':
      return verifyArguments(node, node.callee, node.args, scope);
    case 'Local':
    case 'Assign':
      if (!isDeclared(node.name, scope)) reject(node, `the local ${node.name} is not declared`);
      break;
    case 'Reference':
      findProcedure(node, node.name, scope);
      break;
    case 'Invoke':
      if (findProcedure(node, node.name, scope).parameters.length !== node.args.length) {
        reject(node, `${node.name} does not take ${node.args.length} arguments`);
      }
      break;
  }
  for (const operand of childrenOf(node)) verifyExpr(operand as Expr, scope);
}

function verifyArguments(node: Node, callee: Builtin, args: readonly Expr[], scope: Scope): void {
  const { least, most } = arityOf(callee);
  if (args.length < least || args.length > most) reject(node, `${callee.name} does not take ${args.length} arguments`);
  args.forEach((arg, index) => verifyAs(callee.parameters[index]?.type ?? 'other', arg, scope));
}

function verifyAs(wanted: ValueType, node: Expr, scope: Scope): void {
  const found = typeOf(node);
  if (wanted !== 'other' && found !== 'other' && found !== wanted) reject(node, `wanted ${wanted}, found ${found}`);
  verifyExpr(node, scope);
}

function declare(node: Node, name: string, scope: Scope): void {
  if (isDeclared(name, scope)) reject(node, `the local ${name} is declared twice`);
  scope.locals.add(name);
}

function isDeclared(name: string, { locals, constants }: Scope): boolean {
  return locals.has(name) || constants.has(name);
}

function findProcedure(node: Node, name: string, { procedures }: Scope): Procedure {
  return procedures.get(name) ?? reject(node, `there is no procedure ${name}`);
}

function reject({ span }: Pick<Node, 'span'>, reason: string): never {
  throw new Error(`Invalid IR at ${span.source.path}:${placeOf(span)}: ${reason}.`);
}
