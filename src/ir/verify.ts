import { type Builtin, arityOf } from './builtin.js';
import { declaredBy, localsOfParameter } from './locals.js';
import type { Block, Expr, ForOf, Loop, Module, Node, Procedure, Stmt } from './nodes.js';
import { placeOf } from './source.js';
import { type Type, isDefinite } from './types.js';
import { isDynamic } from './walk-dynamic.js';
import { blocksOf, childrenOf, proceduresByName, proceduresOf } from './walk.js';

interface Scope {
  readonly procedures: ReadonlyMap<string, Procedure>;
  readonly classes: ReadonlySet<string>;
  readonly constants: ReadonlySet<string>;
  readonly isPlain: boolean;
  /** One set for a whole procedure: each block takes out again what it has declared. */
  readonly locals: Set<string>;
  /** What a jump can name. The nearest loop is also there as `undefined`. */
  readonly labels: ReadonlyMap<string | undefined, 'Loop' | 'Labelled' | 'Switch'>;
}

/** Throws if a front end or a pass has made a malformed tree. No template should be able to cause that. */
export function verify(module: Module): void {
  const names = new Set<string>();
  for (const { name, owner, span } of module.procedures) {
    if (names.has(`${owner} ${name}`)) reject({ span }, `the procedure ${name} is defined twice`);
    names.add(`${owner} ${name}`);
  }
  const [procedures, constants] = [proceduresByName(module), new Set(module.constants?.map(({ name }) => name))];
  const classes = new Set(module.classes?.map(({ name }) => name));
  for (const { parameters, body } of proceduresOf(module))
    verifyBlock(body, {
      procedures,
      classes,
      constants,
      isPlain: module.isPlain ?? false,
      locals: new Set(parameters.flatMap(localsOfParameter)),
      labels: new Map(),
    });
}

/** The type of an expression, where its form shows it. */
export function typeOf(node: Expr): Type {
  switch (node.kind) {
    case 'Literal':
      return LITERAL_TYPES[typeof node.value] ?? 'unknown';
    case 'Position':
    case 'Concat':
      return 'string';
    case 'Not':
      return 'boolean';
    case 'Call':
      return node.callee.returns;
    default:
      return 'unknown';
  }
}

const LITERAL_TYPES: Readonly<Record<string, Type>> = { string: 'string', number: 'number', boolean: 'boolean' };

function verifyBlock(block: Block, scope: Scope): void {
  for (const statement of block) {
    verifyStatement(statement, scope);
    if (isDeclaration(statement)) declare(statement, scope);
  }
  for (const statement of block) if (isDeclaration(statement)) forget(statement, scope);
}

function isDeclaration({ kind }: Stmt): boolean {
  return kind === 'Declare' || kind === 'Destructure';
}

function verifyLoopBody({ label, body }: Loop | ForOf, scope: Scope): void {
  verifyBlock(body, { ...scope, labels: new Map(scope.labels).set(undefined, 'Loop').set(label, 'Loop') });
}

function verifyStatement(node: Stmt, scope: Scope): void {
  switch (node.kind) {
    case 'Write':
    case 'SetVariable':
      return verifyAs('string', node.value, scope);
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
    case 'Loop':
      declare(node, scope);
      verifyAs('boolean', node.test, scope);
      if (node.init) verifyExpr(node.init, scope);
      if (node.step) verifyExpr(node.step, scope);
      verifyLoopBody(node, scope);
      return forget(node, scope);
    case 'ForOf':
      verifyExpr(node.items, scope);
      declare(node, scope);
      verifyLoopBody(node, scope);
      return forget(node, scope);
    case 'Destructure':
      return childrenOf(node).forEach((operand) => verifyExpr(operand as Expr, scope));
    case 'Switch': {
      verifyExpr(node.subject, scope);
      const labels = new Map(scope.labels).set(undefined, scope.labels.get(undefined) ?? 'Switch');
      return blocksOf(node).forEach((body) => verifyBlock(body, { ...scope, labels }));
    }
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
      declare(node, scope);
      verifyBlock(node.handler, scope);
      return forget(node, scope);
    case 'Include':
      verifyAs('string', node.path, scope);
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
      if (!scope.isPlain && typeof node.value === 'string' && /[^\0-\xff]/.test(node.value))
        reject(node, 'text is not bytes');
      return;
    case 'Concat':
      return node.parts.forEach((part) => verifyAs(typeOf(part) === 'number' ? 'number' : 'string', part, scope));
    case 'Call':
      return verifyArguments(node, node.callee, node.args, scope);
    case 'Local':
    case 'Assign':
      if (!isDeclared(node.name, scope)) reject(node, `the local ${node.name} is not declared`);
      break;
    case 'Reference':
      if (node.from === undefined && !scope.classes.has(node.name)) findProcedure(node, node.name, scope);
      break;
    case 'Lambda':
      declare(node, scope);
      verifyExpr(node.value, scope);
      return forget(node, scope);
    case 'Invoke': {
      const { parameters } = findProcedure(node, node.name, scope);
      const least = parameters.filter((each) => !each.isOptional && !each.isRest && !each.default).length;
      if (node.args.length < least || (node.args.length > parameters.length && !parameters.at(-1)?.isRest))
        reject(node, `${node.name} does not take ${node.args.length} arguments`);
      break;
    }
  }
  for (const operand of childrenOf(node)) verifyExpr(operand as Expr, scope);
}

function verifyArguments(node: Node, callee: Builtin, args: readonly Expr[], scope: Scope): void {
  const { least, most } = arityOf(callee);
  if (args.length < least || args.length > most) reject(node, `${callee.name} does not take ${args.length} arguments`);
  args.forEach((arg, index) => verifyAs(callee.parameters[index]?.type ?? 'unknown', arg, scope));
}

function verifyAs(wanted: Type, node: Expr, scope: Scope): void {
  const found = typeOf(node);
  if (isDefinite(wanted) && isDefinite(found) && found !== wanted) reject(node, `wanted ${wanted}, found ${found}`);
  verifyExpr(node, scope);
}

function declare(node: Node, scope: Scope): void {
  for (const name of declaredBy(node)) {
    if (isDeclared(name, scope)) reject(node, `the local ${name} is declared twice`);
    scope.locals.add(name);
  }
}

function forget(node: Node, { locals }: Scope): void {
  for (const name of declaredBy(node)) locals.delete(name);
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
