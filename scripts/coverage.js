// Which test covers each entry of the manuals. fixtures/manual-entries.txt is the list, and docs/coverage.md shows it.
import { existsSync, readFileSync } from 'node:fs';
import { parse } from 'acorn';
import { full } from 'acorn-walk';

const LIST = 'fixtures/manual-entries.txt';

const escape = (text) => text.replace(/[^\w ]/g, '\\$&');

/** For each language, the code that uses an entry, unless the entry's row says otherwise. */
const USES = {
  conversion: (name) => `(\\||conv="?)${name}\\b`,
  variable: (name) => `${escape(name.replace(/^dbobj|:(field|matchName)$/g, ''))}\\b`,
  parameter: (name) => `text [^;]*\\b${name}=`,
  function: (name) => `@${name} ?\\(`,
  keyword: (name) => `\\b${name.replace('...', '\\b[^]*\\b')}\\b`,
  operator: (name) => `[\\w)] ?${escape(name)} ?[\\w(]`,
  type: (name) => `As ${name}\\b`,
};

/** A heading is `# page | kind of entry`. A row is `entry | where | name of the test`, and may end in `| pattern`. */
export function readEntries() {
  let [page, kind] = [];
  return readFileSync(LIST, 'utf8')
    .split('\n')
    .filter(Boolean)
    .flatMap((line) => {
      const [entry, where, name, pattern] = line.split(' | ');
      if (!entry.startsWith('# '))
        return { page, entry, where, name, uses: new RegExp(pattern ?? USES[kind](entry), 'i') };
      [page, kind] = [entry.slice(2), where];
      return [];
    });
}

/** The code that a conformance case, an `@example` or a test runs. Nothing, if there is none of that name. */
export function codeOf({ where, name }, builtins) {
  if (where === '@example') {
    const examples = [...builtins.values()]
      .flat()
      .filter((each) => each.name === name)
      .flatMap(({ tags }) => tags.example ?? []);
    return examples.length > 0 ? examples.join('\n') : undefined;
  }
  const path = pathOf(where);
  if (!existsSync(path)) return undefined;
  const text = readFileSync(path, 'utf8');
  if (!path.endsWith('.json')) return testIn(text, name);
  const found = JSON.parse(text).find((each) => each.name === name && !each.error);
  return (
    found &&
    Object.values(found.files)
      .filter((file) => typeof file === 'string')
      .join('\n')
  );
}

export function coverageTable() {
  const rows = readEntries().map(({ page, entry, where, name }, index, all) => {
    const place = where === '@example' ? '`@example` of' : `${where}:`;
    return `| ${page === all[index - 1]?.page ? '' : `**${page}**`} | \`${entry}\` | ${place} ${name} |`;
  });
  return ['| Page | Entry | Test |', '| --- | --- | --- |', ...rows].join('\n');
}

function pathOf(where) {
  return where.endsWith('.json') ? `fixtures/conformance/${where}` : `tests/${where}`;
}

/** What stands beside a name: the rest of its call of `test`, or of its row in a table of cases. */
function testIn(text, name) {
  let code;
  full(parse(text, { ecmaVersion: 'latest', sourceType: 'module' }), (node) => {
    const title = node.type === 'Property' ? node.key : (node.arguments ?? node.elements)?.[0];
    if (title && (title.value ?? title.name) === name)
      code ??= text.slice(node.start, title.start) + text.slice(title.end, node.end);
  });
  return code?.replaceAll('\\n', '\n');
}
