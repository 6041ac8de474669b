import type { Naming } from '../../backend/paths.js';
import type { Caller } from '../../host/manifest.js';
import type { Block, Module } from '../../ir/nodes.js';
import { mapBodies, mapParts } from '../../ir/walk.js';
import type { Language } from '../../runtime/core/files.js';
import type { Report } from '../../runtime/core/problem.js';
import { nameOf } from '../../text/urls.js';
import { formatted } from './format.js';
import { ConversionFault, type Forms } from './forms.js';
import { type Printing, moduleText } from './module-text.js';
import type { Plan, PlannedModule } from './plan.js';

/** A module of `src/pages`. */
export interface PageModule {
  /** From that folder, without `.ts`. */
  readonly name: string;
  readonly path: string;
  /** Whom the server gives it to. Nobody, if only imports reach it. */
  readonly callers: readonly Caller[];
  readonly isPlain: boolean;
  readonly text: string;
}

/** The module of each planned file in its form, and the plain modules that those import. */
export async function pageModules(plan: Plan, forms: Forms): Promise<PageModule[]> {
  const { project, codecs, naming } = plan;
  const { plain, exactCopies } = forms;
  const hasCopy = (path: string): boolean => plain.has(path) && exactCopies.has(path);
  const exactNaming: Naming = (path) => naming(hasCopy(path) ? `${path}.exact` : path);
  const isPlain = ({ path, foreignTo }: PlannedModule): boolean => !foreignTo && plain.has(path);
  const planned = new Map(plan.modules.filter(isPlain).map((each) => [each.path, each]));
  // A file that is included as it stands may need no module.
  const isBlank = ({ isLibrary, value, procedures }: Module, path: string): boolean =>
    isLibrary === true &&
    !value &&
    procedures.length === 0 &&
    /^(static|private)$/.test(project.files.find(path)?.kind ?? '');
  const wanted = new Set([...planned.keys()].filter((path) => !isBlank(plain.get(path)?.module as Module, path)));

  function printing(path: string, language: Language, reports: readonly Report[]): Omit<Printing, 'naming'> {
    const codec = codecs.of(path);
    const namesCharset = codec.charset !== codecs.site.charset && project.files.find(path)?.kind === 'template';
    return { language, reports, codec, namesCharset, original: project.sources.textOrEmpty(path) };
  }

  async function exactModule({
    path,
    name,
    use,
    language,
    exact,
    reports,
    foreignTo,
  }: PlannedModule): Promise<PageModule> {
    const copy = foreignTo || !hasCopy(path) ? undefined : exactCopies.get(path);
    const warning =
      copy && `A copy of ${nameOf(naming(path)).replace(/js$/, 'ts')} for code in the exact form. Change both alike.`;
    const options = { ...printing(path, language, copy ? [] : reports), naming: exactNaming, warning };
    const print = (module: Module): string =>
      moduleText(
        unlinked(module, (target) => plain.has(target) && !hasCopy(target)),
        options,
      );
    let text: string;
    try {
      text = print(exact);
    } catch {
      // The pipeline turns a module that cannot be printed into one that fails its page, as for any other command.
      text = project.compile(path, use, print).output;
    }
    const callers: Caller[] = copy
      ? [language, ...(copy === 'requested' ? ['own' as const] : [])]
      : [foreignTo ?? 'own'];
    return {
      name: stemOf(copy ? exactNaming(path) : name),
      path,
      callers,
      isPlain: false,
      text: await formatted(text),
    };
  }

  async function plainModule(path: string, module: Module, language: Language): Promise<PageModule> {
    const copy = exactCopies.get(path);
    const other = nameOf(exactNaming(path)).replace(/js$/, 'ts');
    const warning =
      copy &&
      `${copy === 'requested' ? 'A request for this page runs' : 'Code in the exact form runs'} the copy ${other}. Change both alike.`;
    const importing: Naming = (imported) => (wanted.add(imported), naming(imported));
    const isServed =
      planned.has(path) &&
      (!module.isLibrary || module.value !== undefined || module.procedures.some(({ name }) => name === 'serve'));
    try {
      const text = moduleText(module, {
        ...printing(path, language, planned.get(path)?.reports ?? []),
        naming: importing,
        warning,
      });
      const callers: Caller[] = isServed && copy !== 'requested' ? ['own'] : [];
      return { name: stemOf(naming(path)), path, callers, isPlain: true, text: await formatted(text) };
    } catch (error) {
      throw new ConversionFault([path], error);
    }
  }

  const pending = plan.modules.filter((each) => !isPlain(each) || hasCopy(each.path)).map(exactModule);
  // A set's iterator also visits what is added on the way.
  for (const path of wanted) {
    const form = plain.get(path);
    if (form) pending.push(plainModule(path, form.module, form.language));
  }
  const results = await Promise.allSettled(pending);
  const faults = results.flatMap((result): unknown[] => (result.status === 'rejected' ? [result.reason] : []));
  const own = faults.filter((fault) => fault instanceof ConversionFault);
  if (own.length < faults.length) throw faults.find((fault) => !(fault instanceof ConversionFault));
  if (own[0])
    throw new ConversionFault(
      own.flatMap(({ paths }) => paths),
      own[0].cause,
    );
  return Promise.all(pending);
}

function stemOf(name: string): string {
  return name.replace(/\.js$/, '');
}

/** Exact code cannot call a plain module. The server can, so such an include is looked up as the page runs. */
function unlinked(module: Module, isPlain: (path: string) => boolean): Module {
  const inBlock = (block: Block): Block =>
    block.map((node) =>
      mapParts(
        node.kind === 'Include' && node.link && isPlain(node.link.target.path) ? { ...node, link: undefined } : node,
        inBlock,
      ),
    );
  return mapBodies(module, inBlock);
}
