// The parts of docs/ that come from the source. Each stands between `<!-- generated: NAME -->` and `<!-- end -->`.
import { readFileSync, readdirSync } from 'node:fs';
import { constantGroups } from '../dist/runtime/fcbasic/constants.js';
import { basicBuiltins, basicConstants } from './basic-reference.js';
import { coverageTable } from './coverage.js';
import { readBuiltins } from './read-builtins.js';
import { conversionsAmong } from './read-conversions.js';
import { readDiagnostics } from './read-diagnostics.js';

const SECTION = /<!-- generated: ([\w -]+) -->\n[^]*?<!-- end -->/g;

/** The text of each page of docs/, by its path. */
export function docPages() {
  const paths = readdirSync('docs').flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : []));
  return new Map(paths.map((path) => [path, readFileSync(path, 'utf8')]));
}

/** The text that each of the pages with a generated section should have. Every section must stand on some page. */
export function referencePages(pages = docPages()) {
  const builtins = readBuiltins();
  const sections = {
    diagnostics,
    coverage: coverageTable,
    'basic builtins': () => basicBuiltins(builtins.get('fcbasic')),
    'basic constants': () => basicConstants(constantGroups()),
    'firstclass functions': () => firstClassFunctions(builtins.get('firstclass')),
    'bee conversions': () => beeConversions(builtins.get('bee')),
  };
  const unused = new Set(Object.keys(sections));
  const fill = (_, name) => {
    if (!sections[name]) throw new Error(`Nothing generates the section "${name}".`);
    unused.delete(name);
    return `<!-- generated: ${name} -->\n${sections[name]()}\n<!-- end -->`;
  };
  const filled = [...pages].flatMap(([path, text]) =>
    text.match(SECTION) ? [[path, text.replace(SECTION, fill)]] : [],
  );
  if (unused.size > 0) throw new Error(`No page has the generated section "${[...unused].join('", "')}".`);
  return new Map(filled);
}

function firstClassFunctions(builtins) {
  const entry = ({ summary, tags, parameters }) => {
    // The base of a list comes from the config.
    const list = parameters
      .filter(({ name }) => name !== 'base')
      .map(({ name, arity }) => (arity === 'one' ? name : `[${name}]`));
    const alias = tags.alias ? ` Also \`@${tags.alias[0]}\`.` : '';
    return `### \`@${tags.name[0]}(${list.join(', ')})\`\n\n${summary}${alias} *Basis: ${tags.basis[0]}.*\n\n${examples(tags)}`;
  };
  return builtins
    .filter(({ tags }) => tags.name)
    .map(entry)
    .join('\n\n');
}

function beeConversions(builtins) {
  const entry = ({ summary, tags, args, shape }) => {
    const [name, ...aliases] = shape.names;
    const list = args.map((argument) => argument.name + (argument.arity === 'rest' ? ',...' : ''));
    const notes = [shape.alters && 'It changes its input.', aliases.length > 0 && `Also \`${aliases.join('`, `')}\`.`];
    const text = [summary, ...notes.filter(Boolean), `*Basis: ${tags.basis[0]}.*`].join(' ');
    return `### \`${name}${list.length > 0 ? ':' : ''}${list.join(',')}\`\n\n${text}\n\n${examples(tags)}`;
  };
  return conversionsAmong(builtins)
    .toSorted((a, b) => a.shape.names[0].localeCompare(b.shape.names[0], 'en'))
    .map(entry)
    .join('\n\n');
}

function examples(tags) {
  return tags.example.map((example) => `    ${example.replace(' => ', '  →  ')}`).join('\n');
}

function diagnostics() {
  const rows = readDiagnostics().map(({ code, meaning }) => `| \`${code}\` | ${meaning.replaceAll('|', '\\|')} |`);
  return ['| Code | Meaning |', '| --- | --- |', ...rows.sort((a, b) => a.localeCompare(b, 'en'))].join('\n');
}
