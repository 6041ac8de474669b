import type { Module, Procedure } from '../ir/nodes.js';
import { type Code, joined } from './code.js';
import { quoted } from './literals.js';
import { type Naming, moduleName, safeName, specifierBetween } from './paths.js';
import { Scope, TEXTS } from './scope.js';
import { emitBlock, emitLines } from './statements.js';
import { emitSurface } from './surface.js';

/** The parameters of a script. `require` gives a module of the runtime, and `link` the template at a path. */
export const SCRIPT_PARAMETERS = ['require', 'link'];
export const SHAPE_PARAMETERS = [...SCRIPT_PARAMETERS, TEXTS];

export interface Forms {
  /** An ES module whose default export runs the template. */
  readonly module: Code;
  /** The same code as the body of a function that returns the template. */
  readonly script: Code;
  /** The names that the script takes from each module of the runtime. */
  readonly imports: readonly (readonly [specifier: string, names: readonly string[]])[];
}

interface Body {
  readonly constants: Code;
  readonly procedures: Code;
}

export function emitForms(module: Module, naming: Naming = moduleName): Forms {
  const scope = new Scope(module);
  const body = emitBody(module, scope);
  // These come first, as a script has no exports, and so no need of what those import.
  const script = asScript(module, body, scope);
  const imports = Array.from(scope.imports, ([specifier, names]) => [specifier, [...names.keys()]] as const);
  return { script, imports, module: asModule(module, body, scope, naming) };
}

export function emitModule(module: Module, naming?: Naming): Code {
  return emitForms(module, naming).module;
}

export function emitScript(module: Module): Code {
  return emitForms(module).script;
}

/** A script with its text taken out. Pages that differ only in their text have one shape, which the engine compiles once. */
export function emitShape(module: Module): { script: Code; texts: readonly string[] } {
  const texts: string[] = [];
  const scope = new Scope(module, texts);
  return { script: asScript(module, emitBody(module, scope), scope), texts };
}

function asModule(module: Module, { constants, procedures }: Body, scope: Scope, naming: Naming): Code {
  const { path } = module.source;
  const surface = module.surface ? emitSurface(module.surface, scope) : '';
  return [
    `// Compiled by ssic from ${safeName(path).replace(/[\u2028\u2029]/g, ' ')}.\n`,
    importsOf(scope, ' as ').map(([specifier, names]) => `import { ${names} } from '${specifier}';\n`),
    Array.from(
      scope.templates,
      ([target, name]) => `import ${name} from '${specifierBetween(path, target, naming)}';\n`,
    ),
    module.constants?.length ? ['\n', constants] : '',
    '\nexport default ',
    procedures,
    surface,
  ];
}

function asScript({ source }: Module, { constants, procedures }: Body, scope: Scope): Code {
  return [
    "'use strict';\n",
    importsOf(scope, ': ').map(([specifier, names]) => `const { ${names} } = require('${specifier}');\n`),
    Array.from(scope.templates, ([target, name]) => `const ${name} = link(${quoted(target)});\n`),
    constants,
    procedures,
    `return ${scope.template(source.path)};\n`,
  ];
}

function emitBody({ source, constants = [], main, procedures }: Module, scope: Scope): Body {
  const emit = (procedure: Procedure, name: string): Code => {
    scope.canWait = procedure.isAsync;
    const parameters = ['page', ...procedure.parameters.map((parameter) => scope.local(parameter.name))].join(', ');
    return [
      procedure.span,
      `${procedure.isAsync ? 'async ' : ''}function ${name}(${parameters}) `,
      emitBlock(procedure.body, scope, ''),
      '\n',
    ];
  };
  return {
    constants: emitLines(constants, scope, ''),
    procedures: joined(
      [emit(main, scope.template(source.path)), ...procedures.map((each) => emit(each, scope.procedure(each.name)))],
      '\n',
    ),
  };
}

function importsOf({ imports }: Scope, renaming: string): [specifier: string, names: string][] {
  return [...imports.keys()].sort().map((specifier) => {
    const names = Array.from(imports.get(specifier) ?? [], ([name, local]) =>
      name === local ? name : name + renaming + local,
    );
    return [specifier, names.sort().join(', ')];
  });
}
