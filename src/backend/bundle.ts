import { fileURLToPath } from 'node:url';

export interface BundleOptions {
  readonly folder: string;
  /** Both are relative to `folder`. */
  readonly entry: string;
  readonly output: string;
  /** Further specifiers, and their files. */
  readonly alias?: Readonly<Record<string, string>>;
  /** Whether some of the code may `require` a module of Node's, which an ES module cannot do unaided. */
  readonly hasCommonJs?: boolean;
}

const REQUIRE =
  "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);";

/** Bundles generated modules with the parts of ssic that they import, so that the result needs nothing installed. */
export async function bundle({ folder, entry, output, alias, hasCommonJs }: BundleOptions): Promise<void> {
  const { build } = await import('esbuild');
  const ownFolder = (name: string): string => fileURLToPath(new URL(`../${name}`, import.meta.url));
  await build({
    absWorkingDir: folder,
    entryPoints: [entry],
    outfile: output,
    bundle: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    charset: 'utf8',
    alias: {
      ...alias,
      'ssic/runtime': ownFolder('runtime'),
      'ssic/host': ownFolder('host'),
      'ssic/ports': ownFolder('host/ports'),
    },
    // Native code, or the site owner's choice. Each is imported only when its database is opened.
    external: ['libsql', 'mysql2', 'pg'],
    // Otherwise comments would name the folders of the machine that built it. The modules are the readable form.
    minifyWhitespace: true,
    banner: hasCommonJs ? { js: REQUIRE } : undefined,
    sourcemap: 'linked',
    sourcesContent: false,
    // A tsconfig.json above the output folder belongs to someone else.
    tsconfigRaw: {},
    logLevel: 'silent',
  });
}
