import { toUnicode } from '../../text/bytes.js';
import { percentEncode } from '../../text/urls.js';
import { FORMAT } from './format.js';
import { REQUESTS } from './kit/golden.js';
import { MARKER } from './tasks.js';
import { COMPILER_OPTIONS } from './type-check.js';
import { ownPackage } from './vendor.js';

/** What a project's README and scripts depend on. */
export interface Outline {
  readonly name: string;
  /** The paths of the programs that get a command. */
  readonly programs: readonly string[];
  readonly canExport: boolean;
  readonly hasExact: boolean;
  readonly hasData: boolean;
  /** The class that pages get, and its module. */
  readonly page: { readonly name: string; readonly module: string };
}

const TOOL = 'node node_modules/ssic/tool.js';
/** Ours, and those that npm runs unasked, as it does anything that is another's name after `pre` or `post`. */
const RESERVED =
  /^(pre|post|(build|start|dev|export|test|test:update|(un)?install|publish|pack|version|dependencies|restart|stop|env)$)/;

const SERVER = `import { createServer } from 'node:http';
import { listenerOf } from 'ssic/migrated';
import { createSite } from './site.js';

process.setSourceMapsEnabled(true);

const { PORT = '8080', HOST = '127.0.0.1', DATA_DIR } = process.env;
const site = createSite({ dataDir: DATA_DIR });
const server = createServer(listenerOf(site));

server.listen(Number(PORT), HOST, () => console.log(\`Serving at http://\${HOST}:\${PORT}/\`));
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => server.close(() => void site.close()));
`;

/** The files that every project has, by their names. */
export function scaffold(outline: Outline): Record<string, string> {
  const own = ownPackage();
  const name =
    outline.name
      .toLowerCase()
      .replace(/[^a-z\d.]+/g, '-')
      .replace(/^[-.]+|-$/g, '') || 'site';
  const json = (value: object): string => `${JSON.stringify(value, undefined, 2)}\n`;
  return {
    'package.json': json({
      name,
      private: true,
      type: 'module',
      scripts: scriptsOf(outline),
      dependencies: { ssic: 'file:vendor/ssic' },
      devDependencies: { '@types/node': own.devDependencies['@types/node'], typescript: own.dependencies.typescript },
      engines: { node: '>=20.19' },
      prettier: FORMAT,
    }),
    'tsconfig.json': json({
      compilerOptions: {
        ...COMPILER_OPTIONS,
        types: ['node'],
        sourceMap: true,
        incremental: true,
        tsBuildInfoFile: 'dist/.tsbuildinfo',
        rootDir: 'src',
        outDir: 'dist',
      },
      // By itself, `tsc` passes over a folder such as FirstClass's `.templates`.
      include: ['src', 'src/pages/.*/**/*'],
    }),
    '.gitignore': `node_modules/
/dist/
/export/

# Databases, uploads and mail, which may be about real people.
/.ssic-data/
# The data that the tests start from. Remove this line to commit it, as the tests need it on any other machine.
/golden/data/
`,
    '.gitattributes': 'files/** -text\ngolden/** -text\n',
    '.prettierignore': '# These must keep their bytes.\n/files/\n/golden/\n/vendor/\n/*.json\n/*.md\n',
    'README.md': readme(name, outline),
    'src/server.ts': SERVER,
  };
}

/** By the path of each program, the name of its script. */
export function commandNames(programs: readonly string[]): Map<string, string> {
  const stemOf = (path: string): string =>
    toUnicode(path.slice(1))
      .replace(/\.[^./]*$/, '')
      .replace(/[^\p{L}\p{N}_./-]+|^-/gu, '_')
      .replaceAll('/', ':');
  const lastOf = (path: string): string => stemOf(path).replace(/.*:-?/, '');
  const names = new Map<string, string>();
  for (const path of programs) {
    const isUnique = programs.every((other) => other === path || lastOf(other) !== lastOf(path));
    const wish = isUnique ? lastOf(path) : stemOf(path);
    let name = RESERVED.test(wish) ? `run:${wish}` : wish;
    while ([...names.values()].includes(name)) name += '_';
    names.set(path, name);
  }
  return names;
}

function scriptsOf({ programs, canExport, hasExact }: Outline): Record<string, string> {
  const build = hasExact ? `tsc && ${TOOL} check` : 'tsc';
  const commands = Array.from(commandNames(programs), ([path, name]) => [
    name,
    `${build} && ${TOOL} run ${percentEncode(path, /[^\w./-]/g)}`,
  ]);
  return {
    build,
    dev: `${TOOL} dev`,
    start: `${build} && node dist/server.js`,
    test: `${build} && ${TOOL.replace('node', 'node --test-reporter=spec')} test`,
    'test:update': `${build} && ${TOOL} update`,
    ...(canExport && { export: `${build} && ${TOOL} export` }),
    ...(Object.fromEntries(commands) as Record<string, string>),
  };
}

function readme(name: string, { programs, canExport, hasExact, hasData, page }: Outline): string {
  const [first] = commandNames(programs).values();
  const commands = [
    ['npm install', 'needs Node 20.19 or later'],
    ['npm run dev', 'serves at http://127.0.0.1:8080/, and reloads as you edit'],
    ['npm test', 'checks the types, and compares each page with its recording'],
    ['npm run test:update', 'records again, after a change that you meant'],
    ['npm start', 'serves for production; reads HOST, PORT and DATA_DIR'],
    ...(canExport ? [['npm run export', 'writes the site as static files to export/']] : []),
    ...(first ? [[`npm run ${first} -- ARGS`, 'runs a program in the terminal; npm run lists them all']] : []),
  ];
  const width = Math.max(...commands.map(([command = '']) => command.length)) + 2;
  const imports =
    page.module === 'ssic/page'
      ? "import { type Page, escapeHtml } from 'ssic/page';"
      : `import type { ${page.name} } from '${page.module}';\nimport { escapeHtml } from 'ssic/page';`;
  const exact = `
A module that exports \`form = 'exact'\` still works as the old server did. Its strings hold one byte in each character, so
text that is not ASCII needs a tag, as in \`\` utf8\`café\` \`\`. A string such as \`'12:3'\` is a line and column of its template.
`;
  return `# ${name}

\`\`\`sh
${commands.map(([command = '', meaning]) => `${command.padEnd(width)}# ${meaning}\n`).join('')}\`\`\`

| Path | What it is |
| --- | --- |
| \`src/pages/\` | A module for each page and fragment. Its name is its URL |
| \`src/site.ts\` | Settings, redirects and passwords |
| \`files/\` | Static files |
| \`files.json\` | The sizes and times that files had on the old server, which pages can print |
| \`golden/\` | The recorded responses${hasData ? ', and the data that they start from' : ''}. List forms to post and queries to test in \`${REQUESTS}\` |
| \`vendor/ssic/\` | The runtime that the pages import |
| \`TODO.md\` | What the migration by ssic left to do. The code marks such places with \`${MARKER}\` |

To add the page \`/about.html\`, write \`src/pages/about.html.ts\`. A module with no extension before \`.ts\` is not served.

\`\`\`ts
${imports}

export default function about(page: ${page.name}): string {
  return \`<h1>Hello, \${escapeHtml(page.form.name || 'stranger')}</h1>\`;
}
\`\`\`

A page returns its markup or calls \`page.write\`, and may be \`async\`. Nothing is escaped for you, so escape what a visitor sent.
${hasExact ? exact : ''}`;
}
