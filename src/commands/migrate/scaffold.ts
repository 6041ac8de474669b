import type { FileTable } from '../../host/migrated-site.js';
import { MARKER } from './typescript/notes.js';
import { COMPILER_OPTIONS } from './type-check.js';
import { ownPackage } from './vendor.js';

/** A place where hand work remains. */
export interface Task {
  /** From the project's root, or for what was left out, from the site's. */
  file: string;
  line?: number;
  message: string;
}

const SERVER = `import { createServer } from 'node:http';
import { listenerOf } from 'ssic/migrated';
import { createSite } from './site.js';

const { PORT = '8080', HOST = '127.0.0.1', DATA_DIR } = process.env;
const site = createSite({ dataDir: DATA_DIR });
const server = createServer(listenerOf(site));

server.listen(Number(PORT), HOST, () => console.log(\`Serving at http://\${HOST}:\${PORT}/\`));
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => server.close(() => void site.close()));
`;

const GOLDEN_TEST = `import { existsSync } from 'node:fs';
import { test } from 'node:test';
import { assertSame, testCompiledSite } from 'ssic/golden';
import { createSite } from './site.js';

const options = { golden: 'golden', data: existsSync('golden/data') ? 'golden/data' : undefined };

if (process.argv.includes('--update')) await testCompiledSite(createSite, { ...options, update: true });
for (const result of await testCompiledSite(createSite, options)) test(result.name, () => assertSame(result));
`;

const README = `This site was migrated from server-side templates by ssic. It needs Node 20.19 or later.

\`\`\`sh
npm install
npm test              # checks the types, and that each page still has the bytes that its template gave
npm run test:update   # records the golden files again, after a change that you meant
npm start             # serves at http://127.0.0.1:8080/; set HOST, PORT and DATA_DIR to change that
\`\`\`

| Path | What it is |
| --- | --- |
| \`src/pages/\` | A module for each page and fragment |
| \`src/routes.ts\` | The module for each path. Add a line for a new page |
| \`src/site.ts\` | Settings and access rules. \`createSite().fetch\` takes a \`Request\`, and gives a \`Response\` |
| \`files/\` | Static files. Those that you add are served after a restart |
| \`files.json\` | The sizes and times that files had on the old server, which pages can print |
| \`golden/\` | The recorded responses |
| \`vendor/ssic/\` | The runtime that the pages import |
| \`TODO.md\` | The hand work that remains. The code marks each place with \`${MARKER}\` |

## Editing a page

A page is a function that writes to \`page\`. Its strings hold one character for each byte that is sent, so put text that
is not ASCII in a tagged literal: \`\` utf8\`café\` \`\`, or the module's own \`text\` tag, which also supplies the page's line
ends. A string such as \`'12:3'\` is the line and column in the old template, for error messages.
`;

/** The files that every project has, by their names. */
export function scaffold(siteName: string): Record<string, string> {
  const own = ownPackage();
  const name =
    siteName
      .toLowerCase()
      .replace(/[^a-z\d.]+/g, '-')
      .replace(/^[-.]+|-$/g, '') || 'site';
  const json = (value: object): string => `${JSON.stringify(value, undefined, 2)}\n`;
  return {
    'package.json': json({
      name,
      private: true,
      type: 'module',
      scripts: {
        build: 'tsc',
        start: 'tsc && node dist/server.js',
        test: 'tsc && node --test dist/golden.test.js',
        'test:update': 'tsc && node dist/golden.test.js --update',
      },
      dependencies: { ssic: 'file:vendor/ssic' },
      devDependencies: { '@types/node': own.devDependencies['@types/node'], typescript: own.dependencies.typescript },
      engines: { node: '>=20.19' },
    }),
    'tsconfig.json': json({
      compilerOptions: {
        ...COMPILER_OPTIONS,
        types: ['node'],
        incremental: true,
        tsBuildInfoFile: 'dist/.tsbuildinfo',
        rootDir: 'src',
        outDir: 'dist',
      },
      include: ['src'],
    }),
    '.gitignore': '/.ssic-data/\n/dist/\nnode_modules/\n',
    '.gitattributes': 'files/** -text\ngolden/** -text\n',
    'README.md': `# ${name}\n\n${README}`,
    'src/server.ts': SERVER,
    'src/golden.test.ts': GOLDEN_TEST,
  };
}

export function todoList(tasks: readonly Task[]): string {
  const plain = (text: string): string => text.replace(/\p{Cc}/gu, ' ').replace(/[\\`*_[\]<>&|]/g, '\\$&');
  const items = tasks.map(
    ({ file, line, message }) => `- [ ] ${plain(file)}${line ? `:${line}` : ''}: ${plain(message)}\n`,
  );
  return `# Hand work\n\n${items.join('') || 'The migration found none.\n'}`;
}

/** A row to a line, which keeps its diffs short. */
export function tableJson({ version, folders, files }: FileTable): string {
  const rows = (list: readonly unknown[]): string =>
    `[\n${list.map((row) => `    ${JSON.stringify(row)}`).join(',\n')}\n  ]`;
  return `{\n  "version": ${version},\n  "folders": ${rows(folders)},\n  "files": ${rows(files)}\n}\n`;
}
