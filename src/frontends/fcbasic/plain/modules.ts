import { Builder, moduleOf } from '../../../ir/builder.js';
import type { Declare, Expr, Module } from '../../../ir/nodes.js';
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

  const values = new Map(files.map((file) => [file, programOf(file, charset)]));
  for (const [{ source, application }, value] of values) if (application && value) note(source.path, [value]);

  const modules = files.map((file): Module => {
    const { source, start } = file;
    const { path } = source;
    /** A program exports what nothing calls too, or TypeScript would object to it. */
    const isExported = (name: string): boolean =>
      imported.has(qualified(path, nameOf(name))) ||
      (name !== start && (!used.has(qualified(path, nameOf(name))) || (!start && nameOf(name) !== VARIABLES)));
    const own = <Item extends { name: string }>(items: readonly Item[]): Item[] =>
      items
        .filter(({ name }) => pathOf(name) === path)
        .map((item) => ({ ...item, name: nameOf(item.name), isExported: isExported(item.name) }));
    return {
      ...moduleOf(source, []),
      procedures: own(site.procedures).sort((a, b) => orderOf(a, source) - orderOf(b, source)),
      constants: own(site.constants),
      types: own(site.types).map((each) => ({ ...each, isExported: true })),
      value: values.get(file),
      isPlain: true,
      isLibrary: true,
    };
  });
  const counting = [...imported].filter((name) => pathOf(name) === TEXT_MODULE).map(nameOf);
  if (counting.length > 0) modules.push(textModule(counting.sort(), charset));
  return new Map(modules.map((each) => [each.source.path, each]));
}

/** The default export. */
function programOf({ source, start, application }: File, charset: string): Expr | undefined {
  if (start === undefined) return undefined;
  const at = new Builder(source.span(0, 0));
  const reference = (name: string): Expr => at.reference(nameOf(name), pathOf(name));
  const lists = Object.entries(application ?? {}).filter(([, names]) => names.length > 0);
  const options = [
    ...lists.map(([key, names]) => [key, at.list(names.map(reference))] as const),
    ...(charset === 'utf-8' ? [] : [['charset', charset] as const]),
  ];
  const rest = options.length > 0 ? [at.fields(options)] : [];
  return exported(at, application ? 'formProgram' : 'program', reference(start), ...rest);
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
