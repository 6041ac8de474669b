import { privateVariablesOf } from '../../../ir/analysis/escape.js';
import { Builder } from '../../../ir/builder.js';
import type { Block, Expr, Module, Place, Procedure, Variable } from '../../../ir/nodes.js';
import { rewrite } from '../../../ir/rewrite.js';
import { eachNode } from '../../../ir/walk.js';
import { bee } from '../../bee.generated.js';
import type { Site } from '../site/site.js';
import { someTerm, treeOf } from '../syntax/trees.js';

const MAX_SHORT = 256;

/** Makes locals of the plain variables that nothing else can reach. Only short texts qualify, as those pass no limit. */
export function promoteVariables(module: Module, site: Site | undefined, isRequested: boolean): Module {
  const { path } = module.source;
  if (!site?.options.site || site.mayHaveMacros(path)) return module;
  const { program } = site;
  const units = new Map(
    program.unitsOf(program.modules.get(path) as Module).map((unit) => [unit.isMain || unit.procedure.name, unit]),
  );

  function promote(procedure: Procedure, key: string | true): Procedure {
    const unit = units.get(key);
    if (!unit) return procedure;
    return {
      ...procedure,
      body: withLocals(procedure.body, privateVariablesOf(program, unit), new Builder(procedure.span)),
    };
  }

  return {
    ...module,
    main: isRequested ? promote(module.main, true) : module.main,
    procedures: module.procedures.map((procedure) => promote(procedure, procedure.name)),
  };
}

function withLocals(body: Block, isPrivate: (variable: Variable) => boolean, start: Builder): Block {
  const names = shortTextsIn(body, isPrivate);
  if (names.size === 0) return body;
  const localOf = (place: Place): string | undefined => {
    const name = nameOf(place);
    return name !== undefined && names.has(name) ? `${name} variable` : undefined;
  };
  const rewritten = rewrite(body, {
    expr(node) {
      const name = node.kind === 'GetVariable' ? localOf(node.variable) : undefined;
      if (name) return new Builder(node.span).local(name);
      // An assignment gives its value.
      return node.kind === 'After' && node.body[0]?.kind === 'Do' ? node.body[0].value : node;
    },
    statement(node) {
      const name = node.kind === 'SetVariable' ? localOf(node.variable) : undefined;
      return name && node.kind === 'SetVariable' ? new Builder(node.span).store(name, node.value) : node;
    },
  });
  return [...Array.from(names, (name) => start.declare(`${name} variable`, '')), ...rewritten];
}

/** The variables that are only ever set to a short text, and read as one. */
function shortTextsIn(body: Block, isPrivate: (variable: Variable) => boolean): Set<string> {
  const stores = new Map<string, Expr[]>();
  const unfit = new Set<string | undefined>([undefined]);
  eachNode(body, (node) => {
    if (node.kind === 'After' && node.value.kind !== 'Literal' && node.value.kind !== 'GetVariable')
      for (const each of node.body) if (each.kind === 'SetVariable') unfit.add(nameOf(each.variable));
    if (node.kind !== 'GetVariable' && node.kind !== 'SetVariable') return;
    const { variable } = node;
    if (variable.kind !== 'Variable' || variable.group !== '') return;
    if (variable.key || !isPrivate(variable) || (node.kind === 'GetVariable' && node.as !== 'text'))
      unfit.add(variable.name);
    if (node.kind === 'SetVariable' && !stores.get(variable.name)?.push(node.value))
      stores.set(variable.name, [node.value]);
  });
  const names = new Set([...stores.keys()].filter((name) => !unfit.has(name)));
  for (let size = -1; size !== (size = names.size);)
    for (const name of names) if (!stores.get(name)?.every((value) => isShort(value, names))) names.delete(name);
  return names;
}

function isShort(value: Expr, names: ReadonlySet<string>): boolean {
  switch (value.kind) {
    case 'Literal':
      return String(value.value).length <= MAX_SHORT;
    case 'GetVariable':
      return names.has(nameOf(value.variable) ?? '');
    case 'Call':
      return value.callee === bee.toText;
    case 'Evaluate': {
      const tree = value.syntax === 'expression' ? treeOf(value.parts) : undefined;
      if (tree?.kind !== 'Binary' && tree?.kind !== 'Unary') return false;
      return !someTerm(tree, (node) => node.kind === 'Binary' && node.operator === '.');
    }
    default:
      return false;
  }
}

function nameOf(place: Place): string | undefined {
  return place.kind === 'Variable' && place.group === '' ? place.name : undefined;
}
