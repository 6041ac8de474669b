// The files of a project that are not the site's own: its config, its filters and its test.
import { FILTERS, HELPERS } from './filters.js';
import type { Derived, Global } from './page-data.js';

export const ELEVENTY = '^3.1.8';
export const LIQUID_MODULE = 'config/liquid.js';

/** What the templates need of `config/liquid.js`. */
export interface Needs {
  readonly filters: ReadonlySet<string>;
  /** Whether a page is written as anything but plain UTF-8. */
  readonly encodes: boolean;
  readonly timeZone: string;
  readonly newExtensions: Readonly<Record<string, string>>;
}

/** What `eleventy.config.js` must know. */
export interface Build {
  /** Without their dots. */
  readonly formats: readonly string[];
  /** The extensions and the paths of the other fragments. */
  readonly unpublished: readonly string[];
  readonly derived: Derived;
  readonly encodes: boolean;
  readonly copies: Readonly<Record<string, string>>;
  /** An index with another name than `index.html`, and whether the host too needs a copy of it, or only the preview. */
  readonly index?: { readonly name: string; readonly isPublished: boolean };
  readonly hasNodeModules: boolean;
}

export function liquidModule({ filters, encodes, timeZone, newExtensions }: Needs): string {
  const all = { ...FILTERS, ...HELPERS };
  const own = Object.keys(FILTERS).filter((name) => filters.has(name));
  const needed = new Set([...own, ...(encodes ? ['encode'] : [])]);
  // A set's iterator also visits what is added on the way.
  for (const name of needed)
    for (const other of Object.keys(all))
      if (new RegExp(`(?<![.\\w])${other}\\(`).test(all[name] ?? '')) needed.add(other);
  const code = Object.entries(all)
    .flatMap(([name, source]) => (needed.has(name) ? `\n${source}\n` : []))
    .join('');
  const ifUsed = (name: string, text: string): string => (code.includes(name) ? text : '');
  return String.raw`// How Liquid finds includes, and the filters that it lacks.
import { existsSync, readFileSync${ifUsed('statSync', ', statSync')} } from "node:fs";
import { dirname, join${ifUsed('posix', ', posix')}, sep } from "node:path";
import { fileURLToPath } from "node:url";

const SOURCE = fileURLToPath(new URL("../src", import.meta.url));
${ifUsed('TIME_ZONE', `const TIME_ZONE = ${JSON.stringify(timeZone)};\n`)}${ifUsed('NEW_EXTENSIONS', `const NEW_EXTENSIONS = ${JSON.stringify(newExtensions)};\n`)}${ifUsed('OLD_FILES', 'const OLD_FILES = JSON.parse(readFileSync(new URL("old-files.json", import.meta.url), "utf8"));\n')}
const withoutFrontMatter = (file) => readFileSync(file, "utf8").replace(/^---\r?\n(?:[^\n]*\n)*?---\r?\n/, "");

/** An include's path starts at src/, as a link's does. Empty text is false in a condition. */
export const liquidOptions = {
  root: [SOURCE],
  layouts: [join(SOURCE, "../_layouts")],
  jsTruthy: true,
  fs: {
    sep,
    dirname,
    resolve: (folder, file) => join(folder, file),
    exists: existsSync,
    existsSync,
    readFile: withoutFrontMatter,
    readFileSync: withoutFrontMatter,
  },
};

export const filters = {${own.length > 0 ? ` ${own.join(', ')} ` : ''}};
${code}`;
}

export function configModule({ formats, unpublished, derived, encodes, copies, index, hasNodeModules }: Build): string {
  const hasCopies = Object.keys(copies).length > 0;
  const only = (is: unknown, text: string): string => (is ? text : '');
  const defaults = Array.from(
    derived,
    ([name, rule]) =>
      `    data.${name} ??= ${rule === 'path' ? 'pathOf(data.page)' : 'pathOf(data.page).split("/").at(-1)'};\n`,
  );
  const extensions = formats.filter((each) => each !== 'html' && each !== 'liquid');
  return String.raw`${only(hasCopies || index, 'import { cpSync } from "node:fs";\n')}import { extname } from "node:path";
import { ${only(encodes, 'encode, ')}filters, liquidOptions } from "./config/liquid.js";

/** Files with these extensions are templates. All others in src/ are copied as they stand. */
const FORMATS = ${list(formats)};
/** Except for the fragments with one of these extensions or paths. A fragment that is a template has "permalink: false". */
const UNPUBLISHED = ${list(unpublished)};
${only(hasCopies, `/** For each of these paths, the file that is published there too. */\nconst COPIES = ${JSON.stringify(copies, undefined, 2)};\n`)}
const isPreview = process.env.ELEVENTY_RUN_MODE !== "build";
const pathOf = (page) => page.inputPath.replace(/^\.\/src|\.liquid$/g, "");

export default function (eleventyConfig) {
  eleventyConfig.setTemplateFormats(FORMATS);
${only(extensions.length > 0, `  eleventyConfig.addExtension(${list(extensions)}, { key: "liquid" });\n`)}  eleventyConfig.setLiquidOptions({ ...liquidOptions, cache: !isPreview });
  for (const [name, filter] of Object.entries(filters)) eleventyConfig.addLiquidFilter(name, filter);
  // A page's neighbour with the extension .json is a file of the site, and not the page's data.
  eleventyConfig.setDataFileSuffixes([".11tydata"]);
  eleventyConfig.setUseGitIgnore(false);
${only(hasNodeModules, '  eleventyConfig.ignores.delete("**/node_modules/**");\n')}
  // Each page keeps its path.
  eleventyConfig.addGlobalData("permalink", () => (data) => pathOf(data.page));
  eleventyConfig.addGlobalData("eleventyAllowMissingExtension", true);
  const skipped = new Set([...FORMATS.map((format) => "." + format), ...UNPUBLISHED]);
  const isCopied = (file) => !skipped.has(extname(file)) && !skipped.has("/" + file.replaceAll("\\", "/"));
  eleventyConfig.addPassthroughCopy({ src: "/" }, { filter: isCopied, junk: true });

${only(encodes, '  const dataOf = new Map();\n')}  eleventyConfig.addPreprocessor("pages", "*", (data) => {
    if (data.permalink === false) return false;
${defaults.join('')}${only(encodes, '    dataOf.set(data.page.inputPath, data);\n')}  });
${only(
  encodes,
  String.raw`
  // A page is written in its "charset". The preview's server sends only UTF-8.
  eleventyConfig.addTransform("encode", function (text) {
    const { charset, bom } = dataOf.get(this.page.inputPath);
    return encode((bom ? "\ufeff" : "") + text, isPreview ? "utf-8" : charset);
  });
`,
)}${only(hasCopies || index, afterBuild(hasCopies, index))}}

export const config = { dir: { input: "src", includes: "../_layouts", data: "../_data" } };
`;
}

function afterBuild(hasCopies: boolean, index: Build['index']): string {
  const indexes = `    // ${index?.isPublished ? 'The host' : 'The preview'} takes only index.html for a folder.
    const written = new Set(results.map(({ outputPath }) => outputPath));
    for (const file of ${index?.isPublished ? 'written' : 'isPreview ? written : []'}) {
      const copy = file.replace(/[^/]*$/, "index.html");
      if (file.endsWith(${JSON.stringify(`/${index?.name}`)}) && !written.has(copy)) cpSync(file, copy);
    }
`;
  const copies =
    '    for (const [copy, file] of Object.entries(COPIES)) cpSync(directories.output + file, directories.output + copy);\n';
  const parameters = [...(hasCopies ? ['directories'] : []), ...(index ? ['results'] : [])].join(', ');
  return `\n  eleventyConfig.on("eleventy.after", ({ ${parameters} }) => {\n${index ? indexes : ''}${hasCopies ? copies : ''}  });\n`;
}

export function dataModule({ value, about }: Global): string {
  return `// ${about}\nexport default ${JSON.stringify(value, undefined, 2)};\n`;
}

export function clockModule(pinned: Date | undefined): string {
  return pinned
    ? `// The time that pages print as the present one. Make it new Date() for the time of each build.\nexport default new Date("${pinned.toISOString()}");\n`
    : '// The time that pages print as the present one: that of the build, unless the test has fixed it.\nexport default new Date(process.env.SOURCE_DATE_EPOCH * 1000 || Date.now());\n';
}

export function fixedFiles(name: string, hasLayouts: boolean): Record<string, string> {
  const scripts = {
    start: 'eleventy --serve --quiet --output=_preview',
    build: 'eleventy --quiet',
    test: 'node config/golden.js',
    'test:update': 'node config/golden.js --update',
  };
  const manifest = {
    name:
      name
        .toLowerCase()
        .match(/[a-z\d]+/g)
        ?.join('-') ?? 'site',
    private: true,
    type: 'module',
    scripts,
    devDependencies: { '@11ty/eleventy': ELEVENTY },
  };
  return {
    'package.json': `${JSON.stringify(manifest, undefined, 2)}\n`,
    '.gitignore': '/node_modules/\n/_site/\n/_preview/\n/_test/\n',
    '.gitattributes': '# Line ends are a part of the pages.\n* -text\n',
    'config/golden.js': GOLDEN_TEST,
    'README.md': readme(name, hasLayouts),
  };
}

function list(items: readonly string[]): string {
  return `[${items.map((item) => JSON.stringify(item)).join(', ')}]`;
}

const GOLDEN_TEST = String.raw`// Builds the site, and compares each page with its copy in golden/. With --update, it records the pages there.
import { cpSync, existsSync, readFileSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import Eleventy from "@11ty/eleventy";

const record = JSON.parse(readFileSync("golden/golden.json", "utf8"));
if (record.version !== 1) throw new Error("golden/golden.json is of an unknown format.");
process.env.SOURCE_DATE_EPOCH = Date.parse(record.now) / 1000;
rmSync("_test", { recursive: true, force: true });
const [, results] = await new Eleventy("src", "_test", { quietMode: true }).write();

const filesIn = (folder) =>
  (existsSync(folder) ? readdirSync(folder, { recursive: true }) : [])
    .filter((name) => statSync(folder + "/" + name).isFile())
    .map((name) => name.replaceAll("\\", "/"));
const pages = new Set(results.map(({ outputPath }) => outputPath.slice("./_test/".length)));
const others = new Set(filesIn("_test").filter((name) => !pages.has(name)));

if (process.argv.includes("--update")) {
  rmSync("golden/pages", { recursive: true, force: true });
  for (const name of pages) cpSync("_test/" + name, "golden/pages/" + name);
  writeFileSync("golden/golden.json", JSON.stringify({ ...record, otherFiles: [...others].sort() }, undefined, 2) + "\n");
  console.log("Recorded " + pages.size + " pages.");
} else {
  const [built, recorded] = [new Set([...pages, ...others]), new Set([...filesIn("golden/pages"), ...record.otherFiles])];
  const failures = [
    ...[...recorded].filter((name) => !built.has(name)).map((name) => "missing " + name),
    ...[...built].filter((name) => !recorded.has(name)).map((name) => "new " + name),
    ...[...pages].filter((name) => existsSync("golden/pages/" + name)).flatMap(differenceIn),
  ];
  for (const failure of failures.slice(0, 20)) console.log(failure);
  console.log(failures.length > 0 ? "Failed: " + failures.length + ' files. If that is meant, run "npm run test:update".' : "Passed: " + pages.size + " pages.");
  process.exitCode = failures.length > 0 ? 1 : 0;
}

function differenceIn(name) {
  const [old, fresh] = ["golden/pages/", "_test/"].map((folder) => readFileSync(folder + name, "latin1").split("\n"));
  const index = [...old, undefined].findIndex((line, at) => line !== fresh[at]);
  const shown = (line = "") => Buffer.from(line, "latin1").toString().trimEnd().slice(0, 200);
  return index < 0 ? [] : "differs " + name + ":" + (index + 1) + "\n  - " + shown(old[index]) + "\n  + " + shown(fresh[index]);
}
`;

function readme(name: string, hasLayouts: boolean): string {
  const page = `${hasLayouts ? '\nTo add a page, copy a short one that has a `layout`, and change its content.' : '\nTo add a page, copy one and change it.'}`;
  return `# ${name}

A static site, built by [Eleventy](https://www.11ty.dev/) from [Liquid](https://liquidjs.com/) templates.

\`\`\`sh
npm install
npm start             # preview, with reload
npm run build         # write _site/, which is what you publish
npm test              # compare each page with its copy in golden/
npm run test:update   # record those copies again, after a change that you meant
\`\`\`

| Place | Holds |
| --- | --- |
| \`src/\` | The pages, fragments and other files, under their old names. Edit them as UTF-8 |
${hasLayouts ? '| `_layouts/` | The openings and closings that pages share |\n' : ''}| \`_data/\` | Values that every page can read. Each file is one variable |
| \`config/\` | The filters that Liquid lacks, and the test |
| \`TODO.md\` | What the old server did and this site does not |
${page}
A page is published under its own path. A fragment is used as \`{% include "/its/path" %}\`, and shares the page's variables.
`;
}
