// FirstClass made one application of all the code modules in a project. A folder can hold many programs, so each takes
// only the modules that declare a name that it uses.
import { Source } from '../../../ir/source.js';
import type { Limits } from '../../../runtime/core/limits.js';
import { folderOf } from '../../../text/urls.js';
import { type Name, type Procedure, type Statement, type TypeName, eachTagged } from './ast.js';
import { checkLimit } from '../checks/limits.js';
import type { ApplicationFiles } from '../forms/application.js';
import { type Descriptions, FolderForms, MAY_SHOW, isFormFile } from '../forms/files.js';
import { type Unit, parseUnit } from './nesting.js';

export interface ModuleSource {
  /** The paths of the `.bas` files in a folder. */
  list(folder: string): readonly string[];
  textOf(path: string): string;
  /** To search beside a program's own folder. Each has a slash at both ends. */
  readonly folders: readonly string[];
  readonly descriptions?: Descriptions;
}

const DECLARATIONS: readonly Statement['kind'][] = ['Dim', 'Const', 'Type', 'Option', 'Label'];

const isDeclaration = ({ kind }: Statement): boolean => DECLARATIONS.includes(kind);
const hasMain = ({ procedures }: Unit): boolean => procedures.some(({ name }) => name.key === 'main');

/** A file with no procedures, whose statements are its `Main`. */
export const isScript = ({ procedures, statements }: Unit): boolean =>
  procedures.length === 0 && !statements.every(isDeclaration);

export const isProgram = (unit: Unit): boolean => hasMain(unit) || isScript(unit);

/** The `.bas` files of one folder. */
interface Folder {
  readonly programs: readonly Unit[];
  /** The other files, by each name that they declare. */
  readonly declaring: ReadonlyMap<string, readonly Unit[]>;
  readonly forms: FolderForms;
  /** The paths of the modules that its programs take. */
  taken?: ReadonlySet<string>;
}

/** Finds modules, and parses each once. */
export class Modules {
  readonly #files: ModuleSource;
  readonly #limits: Limits;
  readonly #folders = new Map<string, Folder>();

  constructor(files: ModuleSource, limits: Limits) {
    this.#files = files;
    this.#limits = limits;
  }

  /** A file as its folder has it: if it is a form's, its event procedures declare no names. */
  adopt(unit: Unit): Unit {
    return isScript(unit) ? unit : this.#read(folderOf(unit.source.path)).forms.adopt(unit);
  }

  /** The forms that a program uses, and its connections. The first of the units is its own file. */
  applicationFiles(units: readonly Unit[]): ApplicationFiles {
    const path = units[0]?.source.path ?? '';
    const { forms } = this.#read(folderOf(path));
    const read = (file: string | undefined): ApplicationFiles['project'] =>
      file === undefined ? undefined : this.#files.descriptions?.read(file);
    return {
      forms: forms.usedBy(units).map((form) => ({ ...form, described: read(form.description) })),
      project: read(forms.projectOf(path)),
    };
  }

  /** The entry, and then every module that it needs, each with the number of modules that lead to it. */
  link(entry: Unit): Map<Unit, number> {
    const { path } = entry.source;
    const folders = [...new Set([folderOf(path), ...this.#files.folders])];
    const linked = new Map([[entry, 0]]);
    const declared = new Set(namesDeclaredBy(entry));
    let visited = 0;
    // A map's iterator also visits what is added on the way.
    for (const [unit, depth] of linked) {
      for (const key of namesUsedBy(unit)) {
        if (declared.has(key)) continue;
        const choices = folders.map((folder) => this.#read(folder).declaring.get(key) ?? []);
        // Two in one folder are both taken, so that the clash is reported and not settled by chance.
        for (const found of choices.find((units) => units.length > 0) ?? []) {
          linked.set(found, depth + 1);
          for (const name of namesDeclaredBy(found)) declared.add(name);
        }
      }
      if (++visited < linked.size) continue;
      for (const { files } of this.#read(folderOf(path)).forms.usedBy([...linked.keys()])) {
        for (const file of files.filter((each) => each.source.path !== path && !linked.has(each))) {
          linked.set(file, depth + 1);
          for (const name of namesDeclaredBy(file)) declared.add(name);
        }
      }
    }
    return linked;
  }

  /** Whether a file is only a part of other programs. */
  isLibrary(unit: Unit): boolean {
    const { path } = unit.source;
    if (isProgram(unit)) return false;
    if (this.#files.folders.includes(folderOf(path))) return true;
    const folder = this.#read(folderOf(path));
    folder.taken ??= new Set(
      folder.programs.flatMap((program) => Array.from(this.link(program).keys(), ({ source }) => source.path)),
    );
    return folder.taken.has(path);
  }

  #read(path: string): Folder {
    const known = this.#folders.get(path);
    if (known) return known;
    const [programs, declaring] = [[] as Unit[], new Map<string, Unit[]>()];
    const units = this.#files
      .list(path)
      .map((file) => parseUnit(new Source(file, this.#files.textOf(file)), this.#limits));
    const forms = new FolderForms(units, this.#files.descriptions?.list(path) ?? []);
    for (const unit of units.map((each) => (isScript(each) ? each : forms.adopt(each)))) {
      if (isFormFile(unit) && !isProgram(unit)) unit.form.files.push(unit);
      if (isProgram(unit)) programs.push(unit);
      else for (const key of namesDeclaredBy(unit)) if (!declaring.get(key)?.push(unit)) declaring.set(key, [unit]);
    }
    const folder = { programs, declaring, forms };
    this.#folders.set(path, folder);
    return folder;
  }
}

/** For a file that has no folder. It needs one only if it may show a form. */
export function modulesAlone({ path, text }: Source, limits: Limits): Modules | undefined {
  return MAY_SHOW.test(text) ? new Modules({ list: () => [path], textOf: () => text, folders: [] }, limits) : undefined;
}

/** Throws if the files of a program, together or alone, are past a limit. */
export function checkLinked(linked: ReadonlyMap<Unit, number>, { includes, includeDepth, statements }: Limits): void {
  let [count, total] = [0, 0];
  for (const [{ source, size, refusal }, depth] of linked) {
    if (refusal) throw refusal;
    const span = source.span(0, 0);
    checkLimit('includes', count++, includes, 'modules in one program', span);
    checkLimit('includeDepth', depth, includeDepth ?? Infinity, 'modules that lead to each other', span);
    checkLimit('statements', (total += size), statements, 'statements in a program and its modules', span);
  }
}

function namesDeclaredBy({ procedures, statements }: Unit): Set<string> {
  return new Set([...procedures, ...statements].flatMap(declaredIn).map(({ name }) => name.key));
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
