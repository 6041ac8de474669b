import type { Module, Procedure } from '../ir/nodes.js';
import { type Code, joined } from './code.js';
import { quoted } from './literals.js';
import { type Naming, moduleName, safeName, specifierBetween } from './paths.js';
import { Scope } from './scope.js';
import { emitBlock, emitLines } from './statements.js';
import { emitSurface } from './surface.js';

/** The parameters of the function whose body `emitScript` writes. */
export const SCRIPT_PARAMETERS = ['require', 'link'];

/** An ES module whose default export runs the template. */
export function emitModule(module: Module, naming: Naming = moduleName): Code {
  const { path } = module.source;
  const scope = new Scope(module);
  const constants = emitLines(module.constants ?? [], scope, '');
  const procedures = emitProcedures(module, scope);
  const surface = module.surface ? emitSurface(module.surface, scope) : '';
  const imports = [
    ...importsOf(scope, ' as ').map(([specifier, names]) => `import { ${names} } from '${specifier}';\n`),
    ...Array.from(
      scope.templates,
      ([target, name]) => `import ${name} from '${specifierBetween(path, target, naming)}';\n`,
    ),
  ];
  return [
    `// Compiled by ssic from ${safeName(path).replace(/[\u2028\u2029]/g, ' ')}.\n`,
    imports,
    module.constants?.length ? ['\n', constants] : '',
    '\nexport default ',
    procedures,
    surface,
  ];
}

/**
 * The same code as the body of a function that returns the template. `require` gives a module of the runtime, and
 * `link` the template at a path.
 */
export function emitScript(module: Module): Code {
  const scope = new Scope(module);
  const procedures = [emitLines(module.constants ?? [], scope, ''), emitProcedures(module, scope)];
  return [
    "'use strict';\n",
    importsOf(scope, ': ').map(([specifier, names]) => `const { ${names} } = require('${specifier}');\n`),
    Array.from(scope.templates, ([target, name]) => `const ${name} = link(${quoted(target)});\n`),
    procedures,
    `return ${scope.template(module.source.path)};\n`,
  ];
}

function emitProcedures({ source, main, procedures }: Module, scope: Scope): Code {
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
  return joined(
    [emit(main, scope.template(source.path)), ...procedures.map((each) => emit(each, scope.procedure(each.name)))],
    '\n',
  );
}

function importsOf({ imports }: Scope, renaming: string): [specifier: string, names: string][] {
  return [...imports.keys()].sort().map((specifier) => {
    const names = Array.from(imports.get(specifier) ?? [], ([name, local]) =>
      name === local ? name : name + renaming + local,
    );
    return [specifier, names.sort().join(', ')];
  });
}
