import { readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { BuildOptions, Message } from 'esbuild';

export interface BundleOptions {
  readonly folder: string;
  /** Both are relative to `folder`. */
  readonly entry: string;
  readonly output: string;
  readonly target: 'node' | 'worker';
  /** Further specifiers, and their files. */
  readonly alias?: Readonly<Record<string, string>>;
  /** Whether some of the code may `require` a module of Node's, which an ES module cannot do unaided. */
  readonly hasCommonJs?: boolean;
}

/** The code cannot be bundled, as when a site's own module imports what is not there. */
export class BundleError extends Error {}

/** esbuild reads all that the runtime imports, and these are half of it. So they are tried without first. */
const SELDOM_USED = ['sanitize-html', 're2js', '*/assets.generated.js'];

const REQUIRE =
  "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);";

/** Bundles generated modules with the parts of ssic that they import, so that the result needs nothing installed. */
export async function bundle(options: BundleOptions): Promise<void> {
  const { build } = await import('esbuild');
  const common = optionsFor(options);
  try {
    const { metafile } = await build({
      ...common,
      external: [...(common.external ?? []), ...SELDOM_USED],
      metafile: true,
    });
    const imports = Object.values(metafile.outputs).flatMap((output) => output.imports);
    if (imports.some(({ path }) => SELDOM_USED.some((name) => path.includes(name.replace('*', '')))))
      await build(common);
  } catch (error) {
    const { errors } = error as { errors?: readonly Message[] };
    throw errors?.length ? new BundleError(errors.map(describe).join('\n'), { cause: error }) : error;
  }
  hideInstallation(`${common.outfile}.map`);
}

function optionsFor(options: BundleOptions): BuildOptions {
  const host = options.target === 'worker' ? forWorker() : forNode(options);
  return {
    ...host,
    // The bundle names each CommonJS module by its path from here, which must not tell where it was built.
    absWorkingDir: own('..'),
    entryPoints: [join(options.folder, options.entry)],
    outfile: join(options.folder, options.output),
    bundle: true,
    format: 'esm',
    charset: 'utf8',
    alias: { ...options.alias, ...host.alias, 'ssic/runtime': own('runtime') },
    // Otherwise comments would name the folders of the machine that built it. The modules are the readable form.
    minifyWhitespace: true,
    sourcemap: 'linked',
    sourcesContent: false,
    // A tsconfig.json above the output folder belongs to someone else.
    tsconfigRaw: {},
    logLevel: 'silent',
  };
}

function forNode({ hasCommonJs }: BundleOptions): BuildOptions {
  return {
    platform: 'node',
    target: 'node20',
    alias: { 'ssic/host': own('host'), 'ssic/ports': own('host/ports') },
    // Native code, or the site owner's choice. Each is imported only when its database is opened.
    external: ['libsql', 'mysql2', 'pg'],
    banner: hasCommonJs ? { js: REQUIRE } : undefined,
  };
}

function forWorker(): BuildOptions {
  return {
    platform: 'browser',
    conditions: ['workerd', 'worker'],
    target: 'es2023',
    alias: { 'ssic/host': own('host/worker'), 'ssic/ports': own('host/worker/ports') },
  };
}

/** A map names what lies outside the build by its package, or else by its file alone. */
function hideInstallation(file: string): void {
  const map = JSON.parse(readFileSync(file, 'utf8')) as { sources: string[] };
  const home = `${relative(dirname(file), own('..')).replaceAll(sep, '/')}/`;
  map.sources = map.sources.map((source) => {
    const name = source.startsWith(home) ? `ssic/${source.slice(home.length)}` : source;
    const [, inPackage] = /^(?:ssic|\.\.)\/(?:.*\/)?node_modules\/(.*)/.exec(name) ?? [];
    return inPackage ?? (name.startsWith('../') ? basename(name) : name);
  });
  writeFileSync(file, JSON.stringify(map));
}

function own(path: string): string {
  return fileURLToPath(new URL(`../${path}`, import.meta.url));
}

function describe({ location, text }: Message): string {
  if (!location) return text;
  // esbuild counts bytes.
  const column = Buffer.from(location.lineText).toString('utf8', 0, location.column).length + 1;
  return `${resolve(own('..'), location.file)}:${location.line}:${column}: ${text}`;
}
