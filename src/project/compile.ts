import { posix } from 'node:path';
import { checkEmitted } from '../backend/check.js';
import { type Code, sourceMapOf, textOf } from '../backend/code.js';
import { emitModule } from '../backend/emit.js';
import { type Naming, moduleName } from '../backend/paths.js';
import type { Module } from '../ir/nodes.js';
import { Source } from '../ir/source.js';
import { fromUnicode } from '../text/bytes.js';
import type { Diagnostic } from '../server/api.js';
import { toDiagnostics } from '../server/reply.js';
import { limitsOf } from './config/config.js';
import { type DialectChoice, detectDialect, givenDialect } from './files/detect.js';
import { DIALECTS } from '../frontends/index.js';
import { runPipeline } from './pipeline.js';
import type { CompileOptions } from './project.js';
import { Sources, type Store } from './files/source-text.js';

export interface CompileResult {
  /** An ES module whose default export runs the template. */
  code: string;
  /** Its source map. */
  map: object;
  diagnostics: Diagnostic[];
  dialect: DialectChoice;
}

/**
 * Compiles one template on its own. It reads no file, so the template's includes are looked up when it runs.
 * `filename` is its path from the site's root. A string is taken as UTF-8.
 */
export function compile(input: string | Uint8Array, options: CompileOptions & { filename: string }): CompileResult {
  const { filename, dialect: given, optimise = true, keepOtherComments } = options;
  const path = posix.join('/', fromUnicode(filename));
  const limits = limitsOf({}, options.limits);
  const sources = new Sources(storeOf(input), limits.fileBytes);
  const source = new Source(path, sources.textOrEmpty(path));
  const { name, isDetected, reason } = given ? givenDialect(given, 'it was asked for') : detectDialect([source]);
  const { frontend } = DIALECTS[name];
  const lowering = { isDetected, keepOtherComments, limits };
  const { output, reports } = runPipeline({
    blank: source,
    lower: () => sources.lower(path, (read) => frontend.lower(read, lowering)),
    frontend,
    options: {
      situation: { origins: frontend.origins(source.path) },
      modules: () => undefined,
      target: optimise ? 'run' : 'exact',
      isStoppable: true,
      ...lowering,
    },
    emit: emitChecked,
  });
  const map = sourceMapOf(output.code, posix.basename(moduleName(source.path)), () => filename);
  return { code: output.text, map, diagnostics: toDiagnostics(reports), dialect: { name, isDetected, reason } };
}

/** An ES module that acorn has accepted. */
export function emitChecked(module: Module, naming?: Naming): { code: Code; text: string } {
  const code = emitModule(module, naming);
  const text = textOf(code);
  checkEmitted(code, moduleName(module.source.path));
  return { code, text };
}

function storeOf(input: string | Uint8Array): Store {
  const size = Buffer.byteLength(input);
  let text: string | undefined;
  return {
    find: () => ({ kind: 'template', size }),
    textOf: () => (text ??= Buffer.from(input).toString('latin1')),
  };
}
