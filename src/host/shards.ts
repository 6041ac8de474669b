import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { Template } from '../runtime/core/files.js';
import type { BuiltFile, Caller, Manifest } from './manifest.js';

/** Among the static files, so that it is deployed with them. No file of a site is stored under a name that starts so. */
export const SHARD_FOLDER = 'files/~code';
export const TABLE_FILE = 'table.json';

export interface ShardTable extends Pick<Manifest, 'folders'> {
  readonly shards: readonly string[];
  readonly files: readonly TableRow[];
}

export interface TableRow extends BuiltFile {
  /** The index of the shard that has each of the file's modules. */
  shards?: Partial<Record<Caller, number>>;
}

type Script = (require: (specifier: string) => unknown, link: (path: string) => Template) => Template;

export function scriptKey(path: string, caller: Caller): string {
  return `${caller} ${path}`;
}

/** The files of a split build. Each one's code is loaded when it first runs. `runtime` is what that code imports. */
export function loadShards(
  bundleUrl: string,
  runtime: Readonly<Record<string, object>>,
): Pick<Manifest, 'files' | 'folders' | 'templateOf'> {
  const tableUrl = new URL(`${SHARD_FOLDER}/${TABLE_FILE}`, bundleUrl);
  const { shards, files, folders } = JSON.parse(readFileSync(tableUrl, 'utf8')) as ShardTable;
  const load = createRequire(tableUrl);
  const loaded = new Map<TableRow, Partial<Record<Caller, Template>>>();

  const templateOf: Manifest['templateOf'] = (file: TableRow, caller, find) => {
    const [known, shard] = [loaded.get(file)?.[caller], shards[file.shards?.[caller] ?? -1]];
    if (known || shard === undefined) return known;
    const script = scriptsIn(shard)[scriptKey(file.path, caller)] as Script;
    const template = script(
      (specifier) => runtime[specifier],
      (path) => lazily(() => find(path)),
    );
    loaded.set(file, { ...loaded.get(file), [caller]: template });
    return template;
  };

  function scriptsIn(shard: string): Record<string, Script> {
    try {
      return load(`./${shard}`) as Record<string, Script>;
    } catch (cause) {
      throw new Error(
        `${SHARD_FOLDER}/${shard} cannot be loaded. If the site has been built again, restart the server.`,
        { cause },
      );
    }
  }

  return { files, folders, templateOf };
}

/** Files can include each other, and a page should load only what it reaches. */
function lazily(find: () => Template): Template {
  let template: Template | undefined;
  return (page) => (template ??= find())(page);
}
