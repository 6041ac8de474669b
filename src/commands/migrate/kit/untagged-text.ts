import { readFileSync, readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type TypeScript from 'typescript';

/** A module of release 0.1 does not name its form, and is known by its parameter. */
const IS_EXACT = /^export (const form\b[^=\n]*= *['"`]exact['"`]|default .*\(page: PageContext\))/m;
const NOT_ASCII = /[^\0-\x7f]/u;
/** Past a byte, and past the marked bytes that compiled code writes as escapes. */
const WIDE = /[^\0-\u01ff]/u;

/**
 * Code in the exact form holds one byte in each character, so it would send a typed `é` or `€` damaged. This reports each
 * literal that has such text and no tag to encode it, and gives whether there was none.
 */
export function reportUntaggedText(folder: string): boolean {
  const faults = readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.ts'))
    .flatMap((name) => faultsIn(join(folder, name)));
  for (const fault of faults) console.error(fault);
  return faults.length === 0;
}

function faultsIn(file: string): string[] {
  const text = readFileSync(file, 'utf8');
  if (!IS_EXACT.test(text) || !(NOT_ASCII.test(text) || text.includes('\\u'))) return [];
  const ts = createRequire(join(process.cwd(), 'package.json'))('typescript') as typeof TypeScript;
  const source = ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true);
  const remedy = /^const text = /m.test(text)
    ? 'Write it as text`...`.'
    : "Write it as utf8`...`, or for a page in another character set use encoded(). Both come from 'ssic/runtime'.";
  const faults: string[] = [];

  function isTagged(node: TypeScript.Node): boolean {
    const { parent } = node;
    const whole = ts.isTemplateSpan(parent) ? parent.parent : ts.isTemplateHead(node) ? parent : node;
    return ts.isTemplateLiteralToken(node) && ts.isTaggedTemplateExpression(whole.parent);
  }

  function visit(node: TypeScript.Node): void {
    if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) return;
    const isText = ts.isStringLiteral(node) || ts.isTemplateLiteralToken(node) || ts.isRegularExpressionLiteral(node);
    if (!isText) return ts.forEachChild(node, visit);
    const typed = NOT_ASCII.exec(node.getText());
    const [character] = typed ?? WIDE.exec(node.text) ?? [];
    if (character === undefined || isTagged(node)) return;
    const place = source.getLineAndCharacterOfPosition(node.getStart() + (typed?.index ?? 0));
    faults.push(
      `${file}(${place.line + 1},${place.character + 1}): error: This module is in the exact form, where "${character}" is not ASCII and needs a tag. ${remedy}`,
    );
  }

  visit(source);
  return faults;
}
