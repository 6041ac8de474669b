// FirstClass made one application of all the code modules in a project. A folder can hold many programs, so each takes
// only the modules that declare a name that it uses.
import { Source } from '../../ir/source.js';
import { lowerAscii } from '../../runtime/bytes.js';
import { folderOf } from '../../runtime/urls.js';
import { type Name, type Procedure, type Statement, type TypeName, eachTagged } from './ast.js';
import { type Unit, parseUnit } from './nesting.js';

export interface ModuleSource {
  /** The paths of the files in a folder. */
  list(folder: string): readonly string[];
  textOf(path: string): string;
  /** To search beside a program's own folder. Each has a slash at both ends. */
  readonly folders: readonly string[];
}

const DECLARATIONS: readonly Statement['kind'][] = ['Dim', 'Const', 'Type', 'Option', 'Label'];

export const isDeclaration = ({ kind }: Statement): boolean => DECLARATIONS.includes(kind);
export const hasMain = ({ procedures }: Unit): boolean => procedures.some(({ name }) => name.key === 'main');

/** A file with no procedures, whose statements are its `Main`. */
export const isScript = ({ procedures, statements }: Unit): boolean =>
  procedures.length === 0 && !statements.every(isDeclaration);

const isProgram = (unit: Unit): boolean => hasMain(unit) || isScript(unit);

/** Finds modules, and parses each once. */
export class Modules {
  readonly #files: ModuleSource;
  readonly #folders = new Map<string, readonly Unit[]>();

  constructor(files: ModuleSource) {
    this.#files = files;
  }

  /** The entry, and then every module that it needs. */
  link(entry: Unit): Unit[] {
    const { path } = entry.source;
    const folders = new Set([folderOf(path), ...this.#files.folders]);
    const candidates = [...folders].map((folder) =>
      this.#unitsIn(folder).filter((unit) => unit.source.path !== path && !isProgram(unit)),
    );
    const linked = new Set([entry]);
    // A set's iterator also visits what is added on the way.
    for (const unit of linked) {
      for (const key of namesUsedBy(unit)) {
        const declares = (each: Unit): boolean => namesDeclaredBy(each).has(key);
        if ([...linked].some(declares)) continue;
        // Two in one folder are both taken, so that the clash is reported and not settled by chance.
        for (const found of candidates.find((units) => units.some(declares))?.filter(declares) ?? []) linked.add(found);
      }
    }
    return [...linked];
  }

  /** Whether a file is only a part of other programs. */
  isLibrary(unit: Unit): boolean {
    const { path } = unit.source;
    if (isProgram(unit)) return false;
    const takesIt = (program: Unit): boolean =>
      isProgram(program) && this.link(program).some(({ source }) => source.path === path);
    return this.#files.folders.includes(folderOf(path)) || this.#unitsIn(folderOf(path)).some(takesIt);
  }

  #unitsIn(folder: string): readonly Unit[] {
    const units =
      this.#folders.get(folder) ??
      this.#files
        .list(folder)
        .filter((path) => lowerAscii(path).endsWith('.bas'))
        .map((path) => parseUnit(new Source(path, this.#files.textOf(path))));
    this.#folders.set(folder, units);
    return units;
  }
}

const declared = new WeakMap<Unit, ReadonlySet<string>>();

function namesDeclaredBy(unit: Unit): ReadonlySet<string> {
  const keys =
    declared.get(unit) ??
    new Set([...unit.procedures, ...unit.statements].flatMap(declaredIn).map(({ name }) => name.key));
  declared.set(unit, keys);
  return keys;
}

function namesUsedBy({ procedures, statements }: Unit): string[] {
  return [statements, ...procedures].flatMap((tree) => {
    const [used, own] = [new Set<string>(), new Set<string>()];
    eachTagged(tree, (node) => {
      if (node.kind === 'Reference') used.add(node.parts[0].name.key);
      if (node.kind === 'For' && node.counter) used.add(node.counter.key);
      const variables = [...declaredIn(node), ...('parameters' in node ? node.parameters : [])];
      for (const { name } of variables) own.add(name.key);
      const typed = [
        ...variables,
        ...(node.kind === 'Type' ? node.members : node.kind === 'ReDim' ? node.variables : []),
      ];
      for (const { type } of typed) if (type) used.add(type.name.key);
      if (node.kind === 'ReDim') for (const { name } of node.variables) used.add(name.key);
    });
    return [...used].filter((key) => !own.has(key));
  });
}

function declaredIn(node: { readonly kind: string }): readonly { name: Name; type?: TypeName }[] {
  const declaration = node as Statement | Procedure;
  switch (declaration.kind) {
    case 'Dim':
      return declaration.variables;
    case 'Const':
      return declaration.constants;
    case 'Type':
    case 'Sub':
    case 'Function':
      return [declaration];
    default:
      return [];
  }
}
