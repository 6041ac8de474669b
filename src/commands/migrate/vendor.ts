import { copyFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { fileURLToPath } from 'node:url';

type Versions = Readonly<Record<string, string>>;

export interface OwnPackage {
  readonly version: string;
  readonly exports: Readonly<Record<string, { readonly default?: string } | undefined>>;
  readonly dependencies: Versions;
  readonly devDependencies: Versions;
  readonly optionalDependencies: Versions;
  readonly peerDependencies: Versions;
}

/** The folder of this package. */
export const HOME = fileURLToPath(new URL('../../..', import.meta.url));
const TOOL = 'commands/migrate/kit/tool.js';
const IMPORT = /(?:\bfrom |^import |\b(?:import|require|locateDriver)\(|import\.meta\.url\)\()['"]([\w@./-]+)['"]/gm;

export function ownPackage(): OwnPackage {
  return JSON.parse(readFileSync(join(HOME, 'package.json'), 'utf8')) as OwnPackage;
}

/** The entries of ssic that a module imports. */
export function entriesIn(code: string): string[] {
  return Array.from(
    code.matchAll(/^(?:(?:import|export) .*|\}) from ['"](ssic\/[\w/]+)['"];?\r?$/gm),
    ([, specifier = '']) => specifier,
  );
}

/**
 * Writes a package that has only these entries of ssic, and none of its compiler. A project that carries it installs
 * wherever it goes, and its bytes cannot change with a release. It gives the file of each entry, without the extension.
 */
export function writeRuntime(folder: string, specifiers: Iterable<string>): Map<string, string> {
  const own = ownPackage();
  const entries = new Map<string, string>();
  for (const specifier of [...specifiers].sort()) {
    const subpath = specifier.replace('ssic', '.');
    const file = own.exports[subpath]?.default ?? `./dist/${subpath}/index.js`;
    if (existsSync(join(HOME, file))) entries.set(specifier, posix.relative('dist', file).replace(/\.js$/, ''));
  }
  const packages = new Set<string>();
  const files = new Set([TOOL, ...[...entries.values()].flatMap((stem) => [`${stem}.js`, `${stem}.d.ts`])]);
  // A set's iterator also visits what is added on the way.
  for (const file of files) {
    const text = readFileSync(join(HOME, 'dist', file), 'utf8');
    mkdirSync(dirname(join(folder, 'lib', file)), { recursive: true });
    writeFileSync(join(folder, 'lib', file), text);
    for (const [, specifier = ''] of text.matchAll(IMPORT)) {
      const target = posix
        .join(posix.dirname(file), specifier)
        .replace(/\.js$/, file.endsWith('.js') ? '.js' : '.d.ts');
      if (specifier.startsWith('.') && existsSync(join(HOME, 'dist', target))) files.add(target);
      else if (file.endsWith('js')) packages.add(/^(@[^/]+\/)?[^/]+/.exec(specifier)?.[0] ?? '');
    }
  }

  const used = (versions: Versions): Versions =>
    Object.fromEntries(Object.entries(versions).filter(([name]) => packages.has(name)));
  const manifest = {
    name: 'ssic',
    version: own.version,
    description: 'The part of ssic that this project runs on',
    private: true,
    license: 'MIT',
    type: 'module',
    exports: Object.fromEntries(
      Array.from(entries, ([specifier, stem]) => [specifier.replace('ssic', '.'), `./lib/${stem}.js`]),
    ),
    dependencies: used(own.dependencies),
    optionalDependencies: used(own.optionalDependencies),
  };
  writeFileSync(join(folder, 'package.json'), `${JSON.stringify(manifest, undefined, 2)}\n`);
  writeFileSync(
    join(folder, 'tool.js'),
    `import { runTool } from './lib/${TOOL}';\n\nawait runTool(process.argv.slice(2));\n`,
  );
  copyFileSync(join(HOME, 'LICENSE'), join(folder, 'LICENSE'));
  return new Map(Array.from(entries, ([specifier, stem]) => [specifier, join(folder, 'lib', stem)]));
}
