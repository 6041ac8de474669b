import type { Module } from '../../../ir/nodes.js';
import { rewrite } from '../../../ir/rewrite.js';
import { mapBodies } from '../../../ir/walk.js';
import type { Site } from '../site/site.js';

/** Where no file of a request can store a brace, no value needs to be expanded again. */
export function dropExpansion(module: Module, site: Site | undefined): Module {
  if (!site || site.mayHaveMacros(module.source.path)) return module;
  return mapBodies(module, (body) => rewrite(body, { expr: (node) => (node.kind === 'Expand' ? node.text : node) }));
}
