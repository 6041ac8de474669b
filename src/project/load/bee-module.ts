import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import type { BeeModule } from '../../runtime/core/bee-module.js';
import { type Extensions, extensionsOf } from '../../runtime/bee/extensions.js';
import { CONFIG_NAME } from '../config/config.js';
import { UsageError } from '../usage-error.js';

export interface LoadedModule {
  readonly file: string;
  readonly extensions: Extensions;
}

/** Runs the module that a config names, as the compiler must know which functions it has. */
export function loadBeeModule(root: string, path: string): LoadedModule {
  const file = resolve(root, path);
  const refuse = (reason: string): never => {
    throw new UsageError(`${resolve(root, CONFIG_NAME)}: "bee.module" names ${path}, which ${reason}`);
  };
  if (!existsSync(file)) refuse('does not exist.');
  let module: BeeModule;
  try {
    module = createRequire(file)(file) as BeeModule;
  } catch (error) {
    return refuse(`cannot be loaded: ${(error as Error).message}`);
  }
  const functions = [module.commands, module.conversions].flatMap(
    (group) => Object.entries(group ?? {}) as [string, unknown][],
  );
  if (functions.length === 0) refuse('exports neither "commands" nor "conversions".');
  const [name] = functions.find(([, value]) => typeof value !== 'function') ?? [];
  if (name !== undefined) refuse(`has a "${name}" that is not a function.`);
  return { file, extensions: extensionsOf(module) };
}
