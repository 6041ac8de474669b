import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { core, type Lowered } from '../../frontends/index.js';
import { Builder, moduleOf } from '../../ir/builder.js';
import { Source } from '../../ir/source.js';
import { fromUnicode } from '../../text/bytes.js';
import type { Hooks, ProgramHook } from '../../runtime/core/hooks.js';
import { UsageError } from '../usage-error.js';

/** What stands in for a program: a fixed text, or a function that a module exports. */
export type HookSetting = { readonly type?: string } & (
  | { readonly text: string }
  | { readonly module: string; readonly export?: string }
);

export type HookSettings = Readonly<Record<string, HookSetting>>;

export function loadHooks(root: string, settings: HookSettings): Hooks {
  return new Map(
    Object.entries(settings).map(([name, setting]) => [
      fromUnicode(name),
      'text' in setting ? fromUnicode(setting.text) : loadFunction(resolve(root, setting.module), setting.export),
    ]),
  );
}

/** The hooks that a URL can reach, and the type of what each gives. A command such as `/bin/date -u` is not one. */
export function hookedPaths(settings: HookSettings): Map<string, string> {
  const paths = Object.entries(settings).filter(([name]) => /^(\/[^./\s][^/\s]*)+$/.test(name));
  return new Map(paths.map(([path, { type = 'text/html' }]) => [fromUnicode(path), type]));
}

/** The template that stands at a hooked program's path. */
export function lowerHook(path: string): Lowered {
  const source = new Source(path, '');
  return { module: moduleOf(source, [new Builder(source.span()).run(core.runHook, path)]), findings: [] };
}

/** The hooks as code for a bundle's entry. Modules get aliases, so that it names no folder of this machine. */
export function hooksCode(
  root: string,
  settings: HookSettings,
): { imports: [bindings: string, specifier: string][]; expression: string; alias: Record<string, string> } {
  const imports: [string, string][] = [];
  const alias: Record<string, string> = {};
  const entries = Object.entries(settings).map(([name, setting], index) => {
    const key = JSON.stringify(fromUnicode(name));
    if ('text' in setting) return `${key}: ${JSON.stringify(fromUnicode(setting.text))}`;
    alias[`site-hook-${index}`] = resolve(root, setting.module);
    imports.push([`{ ${setting.export ?? 'default'} as hook${index} }`, `site-hook-${index}`]);
    return `${key}: hook${index}`;
  });
  return { imports, expression: `new Map(Object.entries({ ${entries.join(', ')} }))`, alias };
}

function loadFunction(file: string, name = 'default'): ProgramHook {
  let exports: Record<string, unknown>;
  try {
    exports = createRequire(import.meta.url)(file) as Record<string, unknown>;
  } catch (error) {
    throw new UsageError(
      `The hook module ${file} cannot be loaded: ${String((error as Error).message).split('\n')[0]}`,
    );
  }
  const hook = name === 'default' && typeof exports === 'function' ? exports : exports[name];
  if (typeof hook !== 'function') throw new UsageError(`The hook module ${file} exports no function "${name}".`);
  return hook as ProgramHook;
}
