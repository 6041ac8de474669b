// The entry `ssic/esbuild`.
import { resolve } from 'node:path';
import type { OnLoadResult, PartialMessage, Plugin } from 'esbuild';
import type { Diagnostic } from '../server/api.js';
import { PART, partCode } from '../project/imports.js';
import { SiteCache } from '../project/load/site-cache.js';
import { UsageError } from '../project/usage-error.js';
import { type BundlerOptions, CONFIG_PATH, IMPORTED, RUNTIME, filesOf, importFile, runtimeFile } from './bundling.js';

export interface EsbuildOptions extends BundlerOptions {
  /** The folder that `virtual="/..."` starts from. By default esbuild's working folder. */
  root?: string;
}

const NAMESPACE = 'ssic';

/** Lets code import an SSI template as a function. */
export default function ssic(options: EsbuildOptions = {}): Plugin {
  return {
    name: 'ssic',
    setup(build) {
      const root = resolve(build.initialOptions.absWorkingDir ?? '.', options.root ?? '.');
      const cache = new SiteCache(root, options);
      const needed = new Set<string>();
      const messageOf = ({ file, line, column, code, message, hint }: Diagnostic): PartialMessage => ({
        text: `${message} [${code}]`,
        location: { file: resolve(root, file), line, column: column - 1 },
        notes: hint ? [{ text: hint }] : [],
      });

      function load(file: string): OnLoadResult {
        try {
          const { code, needs, diagnostics } = importFile(cache.project, root, file, options);
          for (const path of needs) needed.add(path);
          const isFatal = ({ severity, code: name }: Diagnostic): boolean =>
            severity === 'error' && (options.strict === true || name === 'page-failed');
          return {
            contents: code,
            watchFiles: filesOf(root, [...needs, CONFIG_PATH]),
            errors: diagnostics.filter(isFatal).map(messageOf),
            warnings: diagnostics.filter((each) => !isFatal(each)).map(messageOf),
          };
        } catch (error) {
          if (error instanceof UsageError)
            return { errors: [{ text: error.message }], watchFiles: [file, ...filesOf(root, [CONFIG_PATH])] };
          throw error;
        }
      }

      build.onStart(() => cache.changed());
      build.onResolve({ filter: RUNTIME }, ({ path }) => ({ path: runtimeFile(path), sideEffects: false }));
      build.onResolve({ filter: PART }, ({ path }) => ({ path, namespace: NAMESPACE }));
      build.onLoad({ filter: PART, namespace: NAMESPACE }, ({ path }) => ({
        contents: partCode(cache.project, path, needed),
      }));
      build.onLoad({ filter: /./, namespace: 'file' }, ({ path, suffix }) =>
        IMPORTED.test(path + suffix) ? load(path) : undefined,
      );
    },
  };
}
