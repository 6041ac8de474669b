// Reads the definitions of built-ins: exported runtime functions whose comment has a `@builtin` tag.
import { readFileSync, readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';

const ts = createRequire(import.meta.url)('typescript');

const RUNTIME = 'src/runtime';
const PRIMITIVES = ['string', 'number', 'bigint', 'boolean', 'void'];

/** The built-ins of each runtime folder that has any, by the folder's name. Each entry in `plain` counts as a folder. */
export function readBuiltins() {
  const folders = foldersIn(RUNTIME).flatMap((name) =>
    name === 'plain' ? foldersIn(join(RUNTIME, name)).map((entry) => `plain/${entry}`) : name,
  );
  return new Map(folders.map((name) => [name, readFolder(join(RUNTIME, name))]).filter(([, all]) => all.length > 0));
}

function foldersIn(parent) {
  return readdirSync(parent, { withFileTypes: true }).flatMap((entry) => (entry.isDirectory() ? entry.name : []));
}

function readFolder(folder) {
  return readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith('.ts') && !name.includes('.generated.'))
    .toSorted((a, b) => a.localeCompare(b, 'en'))
    .map((name) => ts.createSourceFile(name, readFileSync(join(folder, name), 'utf8'), ts.ScriptTarget.Latest, true))
    .flatMap((file) => file.statements.filter(ts.isFunctionDeclaration))
    .map((node) => ({ node, ...readComment(node) }))
    .filter(({ tags }) => tags.builtin)
    .map(describe);
}

// TypeScript's own reader would take the `@` of a FirstClass example for a tag.
function readComment(node) {
  const text = (node.jsDoc?.at(-1)?.getText() ?? '').replace(/^\/\*\* ?| ?\*\/$/g, '').replace(/^ *\* ?/gm, '');
  const [summary, ...tagLines] = text.split(/^@/m);
  const tags = {};
  for (const line of tagLines) {
    const [, name, value] = line.match(/^(\w+)\s*(.*)$/s);
    (tags[name] ??= []).push(value.trim().replaceAll('\n', ' '));
  }
  return { summary: summary.trim().replaceAll('\n', ' '), tags };
}

function describe({ node, summary, tags }) {
  const takesPage = node.parameters[0]?.name.getText() === 'page';
  const effects = tags.builtin[0].split(/[\s,]+/).filter((word) => word !== 'pure');
  return {
    name: node.name.text,
    file: node.getSourceFile().fileName,
    takesPage,
    // Others take it only for its limits.
    needsPage: takesPage && node.parameters[0].type.getText() !== 'Budget',
    effects,
    parameters: node.parameters.slice(takesPage ? 1 : 0).map((parameter) => ({
      name: parameter.name.getText(),
      type: valueType(parameter.type),
      typeName: parameter.type?.getText(),
      arity: parameter.dotDotDotToken ? 'rest' : parameter.questionToken || parameter.initializer ? 'optional' : 'one',
    })),
    returns: valueType(node.type),
    returnTypeName: node.type?.getText(),
    summary,
    tags,
  };
}

function valueType(node) {
  const text = node?.getText().replace(/^(?:Promise|MaybeAsync)<(.*)>$/, '$1');
  return PRIMITIVES.includes(text) ? text : 'unknown';
}
