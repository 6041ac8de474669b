import { compileFunction } from 'node:vm';
import { textOf } from '../../backend/code.js';
import { SHAPE_PARAMETERS, emitShape } from '../../backend/emit.js';
import type { Module } from '../../ir/nodes.js';
import * as core from '../../runtime/core/index.js';
import type { Template } from '../../runtime/core/files.js';
import * as internal from '../../runtime/internal/index.js';
import * as runtime from '../../runtime/index.js';
import { DIALECTS } from '../../frontends/index.js';

export type Link = (path: string) => Template;
type Shape = (require: (specifier: string) => unknown, link: Link, texts: readonly string[]) => Template;

/** What loaded code imports. A test puts in modules that watch their built-ins. */
export const RUNTIME = new Map<string, object>([
  ['ssic/runtime', runtime],
  ['ssic/runtime/core', core],
  ['ssic/runtime/internal', internal],
  ...Object.values(DIALECTS).flatMap((traits) => Object.entries(traits.runtime)),
]);

const MAX_SHAPES = 500;
/** Longer code seldom comes twice. */
const MAX_SHAPE_LENGTH = 16 * 1024;
const shapes = new Map<string, Shape>();

/** Loads a module, which then needs only a way to its linked files. `import()` would be slower, and never free the code. */
export function instantiate(module: Module, imports: Readonly<Record<string, object>> = {}): (link: Link) => Template {
  const { script, texts } = emitShape(module);
  const shape = shapeOf(textOf(script));
  return (link) => shape((specifier) => RUNTIME.get(specifier) ?? imports[specifier], link, texts);
}

function shapeOf(code: string): Shape {
  const shape = shapes.get(code) ?? (compileFunction(code, SHAPE_PARAMETERS) as Shape);
  if (shapes.size >= MAX_SHAPES) shapes.clear();
  if (code.length <= MAX_SHAPE_LENGTH) shapes.set(code, shape);
  return shape;
}
