import type { Forms } from '../../backend/emit.js';
import { Names } from '../../backend/names.js';
import { emitShard } from '../../backend/shard.js';
import { SHARD_FOLDER, type ShardTable, TABLE_FILE, type TableRow, scriptKey } from '../../host/shards.js';
import type { Listed, Table } from './entry.js';
import { type History, digest } from './history.js';
import type { ModuleWriter } from './module-writer.js';
import type { Planned } from './modules.js';
import type { Stage } from './stage.js';

/** About what a shard holds. One loads in a few milliseconds, and is compiled again in a tenth of a second. */
const [SHARD_BYTES, SHARD_MODULES] = [384 * 1024, 100];

/** Writes the shards that the last build lacks, and the table by which the bundle finds files and their code. */
export function writeShards(
  { files, folders }: Listed,
  modules: readonly Planned[],
  writer: ModuleWriter,
  stage: Stage,
  history: History,
): Table {
  const rows = new Map<string, TableRow>(files.map((file) => [file.path, { ...file }]));
  const sizeOf = ({ path }: Planned): number => rows.get(path)?.size ?? 0;
  // Most pages need several fragments, so those keep together.
  const groups = [true, false].flatMap((isIncluded) =>
    spread(
      modules.filter((each) => each.isIncluded === isIncluded),
      sizeOf,
    ),
  );

  const shards = groups.map((members, index) => {
    const file = `${digest(members.map((module) => `${keyOf(module)} ${history.hashOf(module)}`).join('\n'))}.cjs`;
    if (!stage.keep(...filesOf(file))) {
      const scripts = members.map((module) => [keyOf(module), writer.scriptOf(module)] as const);
      const { text, map } = emitShard(file, scripts, '../../modules/');
      stage.write(filesOf(file)[0], text);
      stage.write(filesOf(file)[1], JSON.stringify(map));
    }
    for (const { path, foreignTo = 'own' } of members) {
      const row = rows.get(path);
      if (row) row.shards = { ...row.shards, [foreignTo]: index };
    }
    return file;
  });
  // A server that is still running the last build may yet ask for its shards.
  for (const file of history.swapShards(shards)) stage.keep(...filesOf(file));
  // Node would otherwise read the nearest one, which may be a broken file of the site.
  stage.write(`${SHARD_FOLDER}/package.json`, '{}\n');
  const table: ShardTable = { shards, folders, files: [...rows.values()] };
  stage.write(`${SHARD_FOLDER}/${TABLE_FILE}`, JSON.stringify(table));
  return loadedTable(new Set(modules.map((module) => history.outcomeOf(module).imports)));
}

/** A module's place depends on its path alone, so that a change to one page leaves the other shards as they are. */
function spread(modules: readonly Planned[], sizeOf: (module: Planned) => number): Planned[][] {
  const bytes = modules.reduce((sum, module) => sum + sizeOf(module), 0);
  const count = 2 ** Math.ceil(Math.log2(Math.max(bytes / SHARD_BYTES, modules.length / SHARD_MODULES, 1)));
  const groups = Array.from({ length: count }, (): Planned[] => []);
  for (const module of modules) groups[hashOf(module.path) % count]?.push(module);
  return groups.filter((group) => group.length > 0).map((group) => group.sort((a, b) => (a.name < b.name ? -1 : 1)));
}

/** The entry hands the shards those functions of the runtime that they use, and the bundle holds no others. */
function loadedTable(uses: Iterable<Forms['imports']>): Table {
  const used = new Map<string, Set<string>>();
  for (const imports of uses) {
    for (const [specifier, names] of imports) {
      const all = used.get(specifier) ?? new Set<string>();
      for (const name of names) all.add(name);
      used.set(specifier, all);
    }
  }
  const identifiers = new Names();
  const parts = [...used.keys()].sort().map((specifier) => {
    const module = identifiers.of(specifier, `${specifier.replace(/.*\//, '')} module`);
    const fields = [...(used.get(specifier) ?? [])].sort().map((name) => `      ${name}: ${module}.${name},\n`);
    return {
      head: `import * as ${module} from '${specifier}';\n`,
      field: `    '${specifier}': {\n${fields.join('')}    },\n`,
    };
  });
  return {
    imports: ["import { loadShards } from 'ssic/host';\n", ...parts.map(({ head }) => head)],
    field: `  ...loadShards(import.meta.url, {\n${parts.map(({ field }) => field).join('')}  }),\n`,
  };
}

function keyOf({ path, foreignTo }: Planned): string {
  return scriptKey(path, foreignTo ?? 'own');
}

function filesOf(shard: string): [code: string, map: string] {
  return [`${SHARD_FOLDER}/${shard}`, `${SHARD_FOLDER}/${shard}.map`];
}

/** FNV-1a, with its high bits mixed into the low ones. */
function hashOf(text: string): number {
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return (hash ^ (hash >>> 16)) >>> 0;
}
