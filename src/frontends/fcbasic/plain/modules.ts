import { Builder, moduleOf } from '../../../ir/builder.js';
import type { Declare, Module } from '../../../ir/nodes.js';
import { Source } from '../../../ir/source.js';
import { eachNode } from '../../../ir/walk.js';
import { exported } from './library.js';
import { nameOf } from './link.js';
import { type File, type Site, VARIABLES, pathOf, qualified } from './site.js';

/** The module of the functions that count bytes, in a site whose character set is not UTF-8. */
export const TEXT_MODULE = '/basic-text';

/** One module for each file of a linked site. */
export function modulesOf(site: Site, files: readonly File[], charset: string): Map<string, Module> {
  const [imported, used] = [new Set<string>(), new Set<string>()];
  const note = (home: string, code: Parameters<typeof eachNode>[0]): void =>
    eachNode(code, (node) => {
      if (node.kind === 'Local') used.add(qualified(home, node.name));
      if (node.kind === 'Reference' && node.from)
        (node.from === home ? used : imported).add(qualified(node.from, node.name));
    });
  for (const { name, body } of site.procedures) note(pathOf(name), body);
  for (const constant of site.constants) note(pathOf(constant.name), [constant]);

  const modules = files.map(({ source, start }): Module => {
    const { path } = source;
    const at = new Builder(source.span(0, 0));
    /** A program exports what nothing calls too, or TypeScript would object to it. */
    const isExported = (name: string): boolean =>
      imported.has(qualified(path, nameOf(name))) ||
      (name !== start && (!used.has(qualified(path, nameOf(name))) || (!start && nameOf(name) !== VARIABLES)));
    const own = <Item extends { name: string }>(items: readonly Item[]): Item[] =>
      items
        .filter(({ name }) => pathOf(name) === path)
        .map((item) => ({ ...item, name: nameOf(item.name), isExported: isExported(item.name) }));
    const options = charset === 'utf-8' ? [] : [at.fields([['charset', charset]])];
    return {
      ...moduleOf(source, []),
      procedures: own(site.procedures).sort((a, b) => orderOf(a, source) - orderOf(b, source)),
      constants: own(site.constants),
      types: own(site.types).map((each) => ({ ...each, isExported: true })),
      value: start === undefined ? undefined : exported(at, 'program', at.reference(nameOf(start), path), ...options),
      isPlain: true,
      isLibrary: true,
    };
  });
  const counting = [...imported].filter((name) => pathOf(name) === TEXT_MODULE).map(nameOf);
  if (counting.length > 0) modules.push(textModule(counting.sort(), charset));
  return new Map(modules.map((each) => [each.source.path, each]));
}

/** The author's order, with what was copied from other files last. */
function orderOf({ span }: { span: { source: Source; start: number } }, home: Source): number {
  return span.source.path === home.path ? span.start : home.text.length + span.start;
}

function textModule(names: readonly string[], charset: string): Module {
  const source = new Source(TEXT_MODULE, '');
  const at = new Builder(source.span());
  const constant = (name: string, value: Declare['value']): Declare => ({
    ...at.declare(name, value),
    isConstant: true,
  });
  return {
    ...moduleOf(source, []),
    comment: `BASIC counts bytes. These are the functions of ssic/basic that do so, for ${charset} in place of UTF-8.`,
    constants: [
      constant('$functions', exported(at, 'textFunctions', at.literal(charset))),
      ...names.map((name) => ({ ...constant(name, at.member(at.local('$functions'), name)), isExported: true })),
    ],
    isPlain: true,
    isLibrary: true,
  };
}
