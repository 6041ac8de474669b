import { cpSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { PlainForm } from '../../frontends/index.js';
import type { Config } from '../../project/config/config.js';
import { DOCUMENT_ROOT, INDEX_NAMES, PAGE_EXTENSIONS } from '../../project/config/defaults.js';
import { savedText } from '../../project/config/saved-text.js';
import type { RunConfig } from '../../project/config/settings.js';
import type { Contents } from '../../project/files/contents.js';
import { Htaccess } from '../../project/htaccess/htaccess.js';
import { RuleFilesOnDisk } from '../../project/htaccess/rule-files.js';
import type { Project } from '../../project/project.js';
import { DEFAULT_LIMITS } from '../../runtime/core/limits.js';
import { toUnicode } from '../../text/bytes.js';
import { type Codec, charsetNamed, codecFor } from '../../text/codec.js';
import type { SiteCode } from '../build/site-code.js';
import { copyModules } from './carried-files.js';

export interface SiteFacts {
  readonly contents: Contents;
  readonly code: SiteCode;
  readonly codec: Codec;
  readonly pageClass: PlainForm['pageClass'];
  /** As byte text. */
  readonly commandsOnly: readonly string[];
  readonly hasSsi: boolean;
  /** Whether the project has a `routes.ts`, as those of release 0.1 have. */
  readonly hasRoutes: boolean;
}

type Field = readonly [name: string, code: string, comment?: string];
type Import = readonly [bindings: string, specifier: string];

/** The keys that only the compiler reads, or that `site.ts` has in another form. The type makes sure that each new key is placed. */
const NOT_COPIED: Record<Exclude<keyof Config, keyof RunConfig>, true> = {
  $schema: true,
  version: true,
  dialect: true,
  keepOtherComments: true,
  programs: true,
  fileTimes: true,
  aliases: true,
  hooks: true,
  htaccess: true,
  exclude: true,
  passwordFiles: true,
  severities: true,
};

const DEFAULTS = {
  documentRoot: DOCUMENT_ROOT,
  index: INDEX_NAMES,
  parsed: PAGE_EXTENSIONS,
  lenient: false,
  limits: DEFAULT_LIMITS,
  bee: { allowSetAuth: false, vbDir: 'virtualbase' },
  basic: { mail: false, debug: false },
  ports: { charset: 'utf-8' },
};

/** The fields of a build's manifest that `site.ts` has in words of its own. It takes any other as a build has it. */
const RESTATED = ['settings', 'indexNames', 'parsed', 'hooks', 'gate'];

const MEANINGS: Readonly<Record<string, string>> = {
  openPorts: 'Gives pages their databases, mail and files, in the folder DATA_DIR or else .ssic-data.',
  extensions: "The site's own BEE commands and conversions.",
  fallbacks: 'What answers for an address that has no page or file.',
};

/** The text of `site.ts`. The folders and modules that it names are copied into `folder`. */
export async function siteModule(project: Project, facts: SiteFacts, folder: string): Promise<string> {
  const { code, codec, pageClass, commandsOnly, hasRoutes } = facts;
  const specifiers = await copyModules(code.alias, folder);
  const hooks = hooksOf(project, code, specifiers);
  const taken = code.fields.filter(([name]) => !RESTATED.includes(name));
  const isUsed = ([bindings]: Import): boolean =>
    taken.some(([, text]) => text.includes(/(\w+)\W*$/.exec(bindings)?.[1] ?? ''));
  const imports: Import[] = [
    ...(pageClass ? [[`{ ${pageClass.name} }`, pageClass.module] as const] : []),
    ...code.imports.filter(isUsed).map(([bindings, from]) => [bindings, specifiers[from] ?? from] as const),
    ['{ defineSite }', 'ssic/site'],
    ...hooks.imports,
    ...(hasRoutes ? [['{ routes }', './routes.js'] as const] : []),
  ];
  const usual = charsetNamed(project.config.charset ?? 'utf-8');
  const fields: (Field | false)[] = [
    ...Object.entries(settingsOf(project, facts, folder)).map(([name, value]): Field => [name, codeOf(value)]),
    codec.charset !== usual && ['pageCharset', codeOf(codec.charset)],
    codec.lineEnd !== '\n' && ['lineEnd', codeOf(codec.lineEnd)],
    pageClass !== undefined && ['pageClass', pageClass.name],
    ...taken.map(([name, text]): Field => [name, text, MEANINGS[name]]),
    hasRoutes && ['routes', 'routes'],
    commandsOnly.length > 0 && [
      'commandsOnly',
      codeOf(commandsOnly.map(toUnicode)),
      'These programs have no URL. Take one off this list, and any visitor can run it.',
    ],
    ...hooks.fields,
    ...rulesOf(project, facts.contents),
  ];
  const lines = fields
    .filter((field) => field !== false)
    .map(
      ([name, text, comment]) => `${comment ? `// ${comment}\n` : ''}${text === name ? name : `${name}: ${text}`},\n`,
    );
  return `${importLines(imports)}
export const createSite = defineSite(import.meta.url, {
${lines.join('') || '// Settings and rules go here. Your editor lists them.\n'}});
`;
}

function settingsOf({ root, config, files }: Project, { code, hasSsi }: SiteFacts, folder: string): object {
  const copied = (name: string, from: string | undefined): string | undefined => {
    if (from !== undefined) cpSync(resolve(root, from), join(folder, name), { recursive: true, dereference: true });
    return from && name;
  };
  const { bee, basic, firstclass } = config;
  const readsExtensions = hasSsi || code.fields.some(([, text]) => text.includes('virtualPages('));
  const settings = {
    ...Object.fromEntries(Object.entries(config).filter(([name]) => !Object.hasOwn(NOT_COPIED, name))),
    parsed: readsExtensions ? files.parsed : undefined,
    bee: {
      ...bee,
      module: undefined,
      debug: undefined,
      schemeDir: copied('schemes', bee?.schemeDir),
      textDir: copied('texts', bee?.textDir),
    },
    basic: { ...basic, modules: undefined, truth: undefined, urls: undefined },
    firstclass: { tags: firstclass?.tags },
  };
  return withoutDefaults(settings, DEFAULTS);
}

function withoutDefaults(settings: object, defaults: object): object {
  const entries = Object.entries(settings).flatMap(([name, value]: [string, unknown]) => {
    const usual: unknown = Reflect.get(defaults, name);
    const isGroup = name === 'firstclass' || (usual instanceof Object && !Array.isArray(usual));
    const rest = isGroup ? withoutDefaults(value ?? {}, usual ?? {}) : value;
    return rest === undefined || isDeepStrictEqual(rest, isGroup ? {} : usual) ? [] : [[name, rest] as const];
  });
  return Object.fromEntries(entries);
}

function hooksOf(
  { root, config }: Project,
  { alias }: SiteCode,
  specifiers: Readonly<Record<string, string>>,
): { imports: Import[]; fields: Field[] } {
  const imports = new Map<string, string>();
  const entries = Object.entries(config.hooks ?? {}).map(([name, hook]) => {
    if ('text' in hook) return `${codeOf(name)}: ${codeOf(hook.text)}`;
    const from = specifiers[Object.keys(alias).find((key) => alias[key] === resolve(root, hook.module)) ?? ''] ?? '';
    if (!imports.has(from)) imports.set(from, `hooks${imports.size > 0 ? imports.size + 1 : ''}`);
    return `${codeOf(name)}: ${imports.get(from)}.${hook.export ?? 'default'}`;
  });
  return {
    imports: Array.from(imports, ([from, name]) => [`* as ${name}`, from]),
    fields: entries.length > 0 ? [['hooks', `{\n${entries.join(',\n')} }`]] : [],
  };
}

/** Each `.htaccess` in its author's words, so that every directive carries over, and the files of passwords that those read. */
function rulesOf({ root, folder, config, settings }: Project, { folders }: Contents): Field[] {
  const files = new RuleFilesOnDisk(root, folder, config);
  const [rules, passwords] = [new Map<string, string>(), new Map<string, string>()];
  const noting = (found: Map<string, string>, read: (path: string) => string | undefined) => (path: string) => {
    const text = read(path);
    if (text !== undefined) found.set(path, text);
    return text;
  };
  const htaccess = new Htaccess(
    {
      isFolder: (path) => files.isFolder(path),
      htaccessOf: noting(rules, (path) => files.htaccessOf(path)),
      readSecret: noting(passwords, files.readSecret),
    },
    undefined,
    settings.limits,
  );
  for (const [path] of folders) {
    const isUnreadable = htaccess.ownOf(path) && !/^(?!\xff\xfe|\xfe\xff)[^\0]*$/.test(rules.get(path) ?? '\0');
    if (isUnreadable)
      rules.set(path, '# The old .htaccess could not be read, so this folder is closed.\nRequire all denied');
  }
  const { decode } = codecFor();
  const objectOf = (texts: Map<string, string>): string =>
    `{\n${Array.from(texts, ([path, text]) => `${codeOf(decode(path))}: ${blockOf(decode(savedText(text)))},\n`).join('')}}`;
  return [
    ...(rules.size > 0 ? [['rules', objectOf(rules)] as const] : []),
    ...(passwords.size > 0 ? [['passwords', objectOf(passwords)] as const] : []),
  ];
}

/** Lines as an indented literal. A line that continues another keeps its own indent, which is a part of it. */
function blockOf(text: string): string {
  const lines = text.replace(/^\s*\n|\s+$/g, '').split(/\r\n?|\n/);
  const body = lines
    .map((line, index) => (line === '' || lines[index - 1]?.endsWith('\\') ? line : `      ${line}`))
    .join('\n')
    .replace(/\\*(?:[`\p{Cs}\u2028\u2029]|\$\{|(?![\t\n])\p{Cc})/gu, (special) => `\${${codeOf(special)}}`);
  return `${text.includes('\\') ? 'String.raw' : ''}\`\n${body}\n    \``;
}

function codeOf(value: unknown): string {
  return JSON.stringify(value);
}

/** One line for each module. */
function importLines(imports: readonly Import[]): string {
  const named = new Map<string, string[]>();
  for (const [bindings, from] of imports.filter(([each]) => each.startsWith('{')))
    named.set(from, [...(named.get(from) ?? []), bindings.slice(1, -1)]);
  const all = [
    ...Array.from(named, ([from, names]): Import => [`{${names.join(',')}}`, from]),
    ...imports.filter(([bindings]) => !bindings.startsWith('{')),
  ];
  const rank = (from: string): string => `${Number(from.startsWith('.'))}${from}`;
  return all
    .sort(([, a], [, b]) => (rank(a) < rank(b) ? -1 : 1))
    .map(([bindings, from]) => `import ${bindings} from '${from}';\n`)
    .join('');
}
