import type { Module } from '../ir/nodes.js';
import type { Encoding } from '../text/encoded.js';
import { assumeTested } from './assume-tested.js';
import { type Code, joined, textOf } from './code.js';
import { emitComment } from './comments.js';
import { emitExpr } from './expressions.js';
import { emitImports, emitRequires } from './imports.js';
import { publicName } from './names.js';
import { type Naming, moduleName, safeName } from './paths.js';
import { emitClass, emitFunction, emitHeading } from './procedures.js';
import { SCRIPT_PARAMETERS, Scope, TEXTS } from './scope.js';
import { emitStatement } from './statements.js';
import { declareSurface, emitSurface } from './surface.js';
import { DEFAULT, isSitePath } from './symbols.js';
import { emitTag } from './text.js';
import { emitTypeDeclaration } from './types.js';

export { SCRIPT_PARAMETERS };
export const SHAPE_PARAMETERS = [...SCRIPT_PARAMETERS, TEXTS];

export interface Forms {
  /** An ES module whose default export runs the template. */
  readonly module: Code;
  /** The same code as the body of a function that returns the template. */
  readonly script: Code;
  /** The names that the script takes from each module of the runtime. */
  readonly imports: readonly (readonly [specifier: string, names: readonly string[]])[];
}

export interface TypeScriptOptions {
  readonly naming?: Naming;
  /** How the byte text of a module that is not plain reads: in UTF-8, or in a character set of single bytes. */
  readonly encoding?: Required<Encoding>;
}

/** What is at the level of a module, in the order in which it is printed. */
interface Body {
  readonly constants: readonly Code[];
  readonly classes: readonly Code[];
  readonly main: Code;
  readonly procedures: readonly Code[];
}

export function emitForms(module: Module, naming: Naming = moduleName): Forms {
  const scope = new Scope(module);
  const body = emitBody(scope);
  // These come first, as a script has no exports, and so no need of what those import.
  const script = asScript(body, scope);
  const imports = [...scope.imports].flatMap(([from, names]) =>
    isSitePath(from) ? [] : [[from, [...names.keys()]] as const],
  );
  const heading = `// Compiled by ssic from ${safeName(module.source.path).replace(/[\u2028\u2029]/g, ' ')}.\n`;
  return { script, imports, module: [heading, asModule(body, scope, naming)] };
}

export function emitModule(module: Module, naming?: Naming): Code {
  return emitForms(module, naming).module;
}

export function emitScript(module: Module): Code {
  const scope = new Scope(module);
  return asScript(emitBody(scope), scope);
}

/**
 * A script with its text taken out. Pages that differ only in their text have one shape, which the engine compiles once.
 * That saves about an eighth of the time in which the pages of a large site are first rendered.
 */
export function emitShape(module: Module): { script: Code; texts: readonly string[] } {
  const texts: string[] = [];
  const scope = new Scope(module, { texts });
  return { script: asScript(emitBody(scope), scope), texts };
}

/** The module with its types and comments. Its lines can have any length, as it is for a formatter to lay out. */
export function emitTypeScript(module: Module, { naming = moduleName, encoding }: TypeScriptOptions = {}): string {
  const scope = new Scope(module.isPlain ? module : assumeTested(module), { isTyped: true, encoding });
  const types = module.types?.map((each) => emitItem(each, scope.type(each.name), emitTypeDeclaration(each, scope)));
  const code = textOf(asModule(emitBody(scope), scope, naming, types));
  const [opening, closing] = [emitComment(module.comment, ''), emitComment(module.closingComment, '')];
  return `${opening}${opening ? code : code.trimStart()}${closing && `\n${closing}`}`;
}

/** The `.d.ts` of a template's module. */
export function emitDeclarations(module: Module): string {
  const scope = new Scope(module, { isTyped: true });
  const heading = emitHeading({ ...module.main, returns: 'void' }, scope);
  const surface = module.surface ? declareSurface(module.surface, scope) : '';
  return textOf([
    emitImports(scope, moduleName),
    `export default function ${scope.value(DEFAULT)}`,
    heading,
    ';\n',
    surface,
  ]);
}

function asModule(body: Body, scope: Scope, naming: Naming, types: readonly Code[] = []): Code {
  const { main, value, surface, isLibrary } = scope.module;
  const exports = surface ? emitSurface(surface, scope) : '';
  const tag = emitTag(scope);
  const constants = [...(tag ? [tag] : []), ...body.constants];
  const items = [
    ...types,
    ...(constants.length > 0 ? [constants] : []),
    ...body.classes,
    ...(isLibrary ? [] : [[emitComment(main.comment, ''), 'export default ', body.main]]),
    ...(value ? [['export default ', emitExpr(value, scope), ';\n']] : []),
    ...body.procedures,
  ];
  return [emitImports(scope, naming), '\n', items.length > 0 ? joined(items, '\n') : 'export {};\n', exports];
}

function asScript({ constants, main, procedures }: Body, scope: Scope): Code {
  const code = [constants, joined([main, ...procedures], '\n'), `return ${scope.value(DEFAULT)};\n`];
  return ["'use strict';\n", emitRequires(scope), code];
}

function emitBody(scope: Scope): Body {
  const { constants = [], classes = [], main, procedures, isLibrary } = scope.module;
  return {
    constants: constants.map((each) => [
      each.isApart ? '\n' : '',
      emitItem(each, scope.local(each.name), [each.span, emitStatement(each, scope, ''), '\n']),
    ]),
    classes: classes.map((each) => emitItem(each, scope.value(each.name), emitClass(each, scope))),
    main: isLibrary ? '' : emitFunction(main, scope.value(DEFAULT), scope),
    procedures: procedures
      .filter(({ owner }) => owner === undefined)
      .map((each) => emitItem(each, scope.value(each.name), emitFunction(each, scope.value(each.name), scope))),
  };
}

function emitItem(
  item: { name: string; comment?: string; isExported?: boolean },
  identifier: string,
  code: Code,
): Code {
  const comment = emitComment(item.comment, '');
  if (!item.isExported) return [comment, code];
  const name = publicName(item.name);
  if (name === identifier) return [comment, 'export ', code];
  return [comment, code, `export ${'type' in item && !('kind' in item) ? 'type ' : ''}{ ${identifier} as ${name} };\n`];
}
