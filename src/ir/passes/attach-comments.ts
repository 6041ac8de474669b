import type { Block, Module, Stmt } from '../nodes.js';
import type { Source, Span } from '../source.js';
import { type Slot, type Type, objectOf } from '../types.js';
import { blocksOf, mapBodies, mapParts } from '../walk.js';

/** Unicode text for a comment beside the code that comes from a place in a template. */
export interface Note {
  readonly source: Source;
  readonly offset: number;
  readonly text: string;
}

/** What can have a comment. */
interface Anchor {
  readonly span?: Span;
  readonly comment?: string;
}

/**
 * Puts each note above the first code at or after its place, or else at the module's end. Other passes may drop
 * comments, so this is the last.
 */
export function attachComments(module: Module, notes: readonly Note[]): Module {
  if (notes.length === 0) return module;
  const texts = assign(notes, anchorsOf(module));
  function noted<Item extends Anchor>(item: Item, original: Anchor = item): Item {
    const own = texts.get(original);
    // A pass may have put one node in two places.
    texts.delete(original);
    return own ? { ...item, comment: joinLines(...own, item.comment) } : item;
  }
  const inBlock = (block: Block): Block => block.map((node) => noted(mapParts(node, inBlock), node));
  const inType = (type: Type): Type =>
    fieldsOf(type).length > 0 ? objectOf(fieldsOf(type).map((field) => noted(field))) : type;
  return mapBodies(
    {
      ...module,
      types: module.types?.map((each) => noted({ ...each, type: inType(each.type) }, each)),
      constants: module.constants?.map((each) => noted(each)),
      procedures: module.procedures.map((each) => noted(each)),
      // A module that is one value has no statements, and its notes would be missed below that.
      ...(module.value
        ? { comment: joinLines(module.comment, ...(texts.get(undefined) ?? [])) }
        : { closingComment: joinLines(...(texts.get(undefined) ?? []), module.closingComment) }),
    },
    inBlock,
  );
}

/** Of those for one place, a procedure comes first, and then the earliest statement. */
function anchorsOf({ types = [], constants = [], procedures, main, isLibrary }: Module): Anchor[] {
  const anchors: Anchor[] = [...types, ...types.flatMap(({ type }) => fieldsOf(type)), ...constants, ...procedures];
  const add = (node: Stmt): void => {
    anchors.push(node);
    for (const block of blocksOf(node)) block.forEach(add);
  };
  for (const { body } of isLibrary ? procedures : [...procedures, main]) body.forEach(add);
  return anchors;
}

function fieldsOf(type: Type): readonly Slot[] {
  return typeof type === 'object' && type.kind === 'object' ? type.fields : [];
}

function assign(notes: readonly Note[], anchors: readonly Anchor[]): Map<Anchor | undefined, string[]> {
  const texts = new Map<Anchor | undefined, string[]>();
  const startOf = (anchor: Anchor | undefined): number => anchor?.span?.start ?? Infinity;
  for (const path of new Set(notes.map(({ source }) => source.path))) {
    const sorted = anchors.filter(({ span }) => span?.source.path === path).sort((a, b) => startOf(a) - startOf(b));
    const own = notes.filter(({ source }) => source.path === path).sort((a, b) => a.offset - b.offset);
    let index = 0;
    for (const { offset, text } of own) {
      while (startOf(sorted[index]) < offset) index++;
      if (!texts.get(sorted[index])?.push(text.trim())) texts.set(sorted[index], [text.trim()]);
    }
  }
  return texts;
}

function joinLines(...lines: readonly (string | undefined)[]): string | undefined {
  const given = lines.filter((line) => line !== undefined);
  return given.length > 0 ? given.join('\n') : undefined;
}
