// The parts of docs/ that come from the source. Each stands between `<!-- generated: NAME -->` and `<!-- end -->`.
import { readFileSync, readdirSync } from 'node:fs';
import { readBuiltins } from './read-builtins.js';

const SECTION = /<!-- generated: ([\w -]+) -->\n[^]*?<!-- end -->/g;

/** The text that each page of docs/ should have, by its path. */
export function referencePages() {
  const builtins = readBuiltins();
  const sections = { diagnostics, 'firstclass functions': () => firstClassFunctions(builtins.get('firstclass')) };
  const fill = (_, name) => `<!-- generated: ${name} -->\n${sections[name]()}\n<!-- end -->`;
  return new Map(
    readdirSync('docs').map((name) => [`docs/${name}`, readFileSync(`docs/${name}`, 'utf8').replace(SECTION, fill)]),
  );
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

function examples(tags) {
  return tags.example.map((example) => `    ${example.replace(' => ', '  →  ')}`).join('\n');
}

/** A diagnostic is an exported arrow function with a comment, whose result has a `code`. */
function diagnostics() {
  const definition = /^\/\*\*((?:(?!\*\/)[^])*)\*\/\nexport const \w+ = (?:(?!\n\n)[^])*?\bcode: '([\w-]+)'/gm;
  const rows = readdirSync('src', { recursive: true })
    .filter((name) => /(problems?|diagnostics)\.ts$/.test(name))
    .flatMap((name) => [...readFileSync(`src/${name}`, 'utf8').matchAll(definition)])
    .map(
      ([, comment, code]) =>
        `| \`${code}\` | ${comment
          .replace(/\s*\n \*\s*/g, ' ')
          .trim()
          .replaceAll('|', '\\|')} |`,
    );
  return ['| Code | Meaning |', '| --- | --- |', ...rows.sort((a, b) => a.localeCompare(b, 'en'))].join('\n');
}
