// A file's text as Unicode. A page is sent in one character set, which its fragments need not have been saved in.
import { Builder } from '../../../ir/builder.js';
import type { Block, Constant, Expr, Module } from '../../../ir/nodes.js';
import { isText, joinParts } from '../../../ir/passes/fold-expression.js';
import { mapOperands, mapParts } from '../../../ir/walk.js';
import type { Codec } from '../../../text/codec.js';
import { plainSsi } from '../../plain-ssi.generated.js';
import { own } from './bind.js';

const TAG = own('saved');

/** `others` are the codecs of the pages that can include the file. */
export function withUnicode(module: Module, codec: Codec, others: readonly Codec[]): Module {
  const differs = {
    charset: others.some(({ charset }) => charset !== codec.charset),
    lineEnd: others.some(({ lineEnd }) => lineEnd !== codec.lineEnd),
  };
  const pinned = new Set<keyof typeof differs>();

  function decoded(value: Constant): Constant {
    return typeof value === 'string' ? codec.decode(value) : Array.isArray(value) ? value.map(decoded) : value;
  }

  function needsTag(text: string): boolean {
    const needs = { charset: /[^\0-\x7f\udc00-\udcff]/.test(text), lineEnd: text.includes('\n') };
    const due = (['charset', 'lineEnd'] as const).filter((each) => needs[each] && differs[each]);
    for (const each of due) pinned.add(each);
    return due.length > 0;
  }

  function inExpr(original: Expr): Expr {
    const node = original.kind === 'Concat' ? joinParts(original) : original;
    if (node.kind === 'Literal' && !isText(node)) return { ...node, value: decoded(node.value) };
    if (node.kind !== 'Literal' && node.kind !== 'Concat') return mapOperands(node, inExpr);
    const at = new Builder(node.span);
    const [texts, values] = [[''], [] as Expr[]];
    for (const part of node.kind === 'Concat' ? node.parts : [node]) {
      if (isText(part)) texts[values.length] = codec.decode(part.value);
      else texts[values.push(inExpr(part))] = '';
    }
    if (texts.filter(needsTag).length > 0)
      return { kind: 'Template', tag: at.local(TAG), texts, values, span: node.span };
    return at.concat(texts.flatMap((text, index) => [text, values[index] ?? '']));
  }

  const inBlock = (block: Block): Block => block.map((node) => mapParts(node, inBlock, inExpr));
  const main = { ...module.main, body: module.value ? [] : inBlock(module.main.body) };
  const value = module.value && inExpr(module.value);
  const at = new Builder(module.source.span(0, 0));
  const options = at.fields([...pinned].sort().map((each) => [each, codec[each]]));
  const tag = {
    ...at.declare(TAG, at.call(plainSsi.savedAs, options)),
    isConstant: true,
    comment: 'This file was not saved as all the pages that include it were. The tag keeps its bytes.',
  };
  return { ...module, main, value, constants: pinned.size > 0 ? [tag] : [] };
}
