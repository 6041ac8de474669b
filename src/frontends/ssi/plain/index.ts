// The plain form of SSI. docs/migrate-ssi.md shows what it makes of each directive.
import { componentsOf } from '../../../ir/components.js';
import { Builder, literalText } from '../../../ir/builder.js';
import type { Expr, Module, Node } from '../../../ir/nodes.js';
import type { Program } from '../../../ir/program.js';
import { findAll, someNode } from '../../../ir/walk.js';
import { findFile as findApacheFile } from '../../../runtime/apache/resolve.js';
import { leniently } from '../../../runtime/core/spelling.js';
import { findFile as findFirstClassFile } from '../../../runtime/firstclass/resolve.js';
import { folderOf, percentEncode } from '../../../text/urls.js';
import type { Fallback, PlainForm, PlainOptions, SiteView } from '../../frontend.js';
import { nginx } from '../../nginx.generated.js';
import { plainSsi } from '../../plain-ssi.generated.js';
import { type Routed, withRoutes } from './apply-routes.js';
import { type Callable, bind } from './bind.js';
import { withBlocksAsText } from './blocks.js';
import { isCallOf, withEffects } from './callees.js';
import { canHideDate, isDateName, withFormatAsVariable } from './dates.js';
import { intoUnknownFile, keptByName, obstacleIn } from './fallbacks.js';
import { type Routes, routesOf } from './routes.js';
import { type Server, withLocalSettings } from './settings.js';
import { PAGE_PARAMETER, shape } from './shape.js';
import { Sightings } from './sightings.js';
import { runnerOfSet } from './template-set.js';
import { withUnicode } from './text.js';
import { translate } from './translate.js';
import { Variables, isListing } from './variables.js';

/** What is known of a whole site before any file is given its form. */
export interface Analysis extends Routes {
  readonly variables: Variables;
  /** The files that stay in the exact form. */
  readonly exact: ReadonlySet<string>;
  readonly fallbacks: readonly Fallback[];
  /** Whether no code finds a variable or a template by its name while a page runs. */
  readonly isClosed: boolean;
}

export function plainForm(program: Program, options: PlainOptions, server: Server): PlainForm {
  const site = options.site as SiteView;
  const analysis = analyse(program, options, server);
  const { variables, exact, needs, isClosed } = analysis;
  const linked = variables.program;
  const [modules, callables] = [new Map<string, Module>(), new Map<string, Callable>()];
  const fallbacks = [...analysis.fallbacks];

  function convert(module: Module): void {
    const { path } = module.source;
    const includers = [...linked.includersOf(module)];
    const others = includers.map(({ source }) => options.codecOf(source.path));
    const hasFrame = includers.length === 1 || /path|depth/.test(needs.get(path) ?? '');
    const anchored = (url: Expr): Expr => (hasFrame ? url : inFolder(folderOf(path), url));
    const named = variables.namedIn(module);
    const bound = bind(module, { server, variables, callables, needs, named, anchored });
    const body = translate(bound.body, {
      server,
      anchored,
      urlOfFile(name) {
        const found = leniently(server === 'apache' ? findApacheFile : findFirstClassFile)(site.files, { path }, name);
        return 'path' in found ? urlOf(found.path) : found;
      },
      sharesCaptures: () => [...variables.companionsOf(module)].some(readsCaptures),
      mixesCharsets: others.some(({ charset }) => charset !== options.codecOf(path).charset),
    });
    const shaped = shape(module, { ...bound, body }, { variables, canSpread: isClosed });
    modules.set(path, withUnicode(shaped.module, options.codecOf(path), others));
    callables.set(path, shaped.callable);
    const causes = new Set([...named.values(), ...findAll(module.main.body, 'Call').filter(isListing)]);
    fallbacks.push(...[...causes].flatMap((node) => (node && keptByName(node)) ?? []));
  }

  /** A file with no directives stays a file. If several include it, one module has its path. */
  function keep({ source, main }: Module): void {
    const { path } = source;
    const sites = linked.callersOf(linked.mainOf(path) as NonNullable<ReturnType<Program['mainOf']>>);
    const isShared = sites.filter(({ isOpen }) => !isOpen).length > 1;
    const at = new Builder(source.span());
    const body = [at.return(at.call(withEffects(plainSsi.fileText), path))];
    const reader = { ...main, parameters: [PAGE_PARAMETER], returns: 'string' as const, body };
    const module = { source, main: reader, procedures: [], isPlain: true, isLibrary: !isShared };
    const others = sites.map(({ caller }) => options.codecOf(caller.module.source.path));
    modules.set(path, withUnicode(module, others[0] ?? options.codecOf(path), others));
    callables.set(path, { form: isShared ? 'function' : 'file', takesPage: true, defined: new Set(), effects: [] });
  }

  for (const module of importedFirst(linked))
    if (!exact.has(module.source.path)) (isTemplate(module, site) ? convert : keep)(module);
  return { modules, fallbacks };
}

/** Finds what each include reaches, and which variables each file takes and gives. */
export function analyse(program: Program, options: PlainOptions, server: Server): Analysis {
  const site = options.site as SiteView;
  const { origins } = program.naming;
  const lowered = Array.from(program.modules.values(), (module) => withBlocksAsText(module, program));
  const hidesDates =
    options.variableNames.some(isDateName) || lowered.some(({ main }) => someNode(main.body, canHideDate));
  const modules = new Map(
    [...lowered, ...runnerOfSet(lowered, site)].map((module) => [
      module.source.path,
      withLocalSettings(module, server, hidesDates),
    ]),
  );
  const [exact, fallbacks] = [new Set<string>(), [] as Fallback[]];
  for (const [path, module] of modules) {
    const isSpared = options.exact.has(path) || !site.canLink(path);
    const obstacle = isSpared ? undefined : obstacleIn(module);
    if (obstacle) fallbacks.push(obstacle);
    if (isSpared || obstacle || !(isTemplate(module, site) || isVerbatim(module))) exact.add(path);
  }

  const runs = new Map([...modules].filter(([path, module]) => exact.has(path) || isTemplate(module, site)));
  const sightings = new Sightings(runs, origins, options.variableNames);
  const hasGuards = lowered.some(({ source }) => site.files.find(source.path)?.guard !== undefined);
  let routing: Routes;
  for (let size = -1; ; size = exact.size) {
    routing = routesOf({ modules: runs, sightings, exact, isPlaced: () => hasGuards });
    size = exact.size;
    for (const [node, { kind }] of routing.routes) {
      const { path } = node.span.source;
      if (kind !== 'lookUp' || node.rule.enter || exact.has(path)) continue;
      exact.add(path);
      fallbacks.push(intoUnknownFile(node));
    }
    if (exact.size === size) break;
  }

  const isEmpty = (path: string): boolean => !site.files.find(path)?.size;
  const routed = Array.from(modules.values(), (module) => withRoutes(module, routing.routes, server, isEmpty));
  const isClosed = exact.size === 0 && !hidesDates && !routed.some(({ main }) => someNode(main.body, findsByName));
  const variables = new Variables(isClosed ? routed.map(withFormatAsVariable) : routed, origins, options.variableNames);
  return { ...routing, variables, exact, fallbacks, isClosed };
}

/** Look-ups are left out, as they may go round in circles. */
function importedFirst(program: Program): Module[] {
  const importsOf = (module: Module): Module[] =>
    findAll(module.main.body, 'Include').flatMap(({ link }) => (link && program.modules.get(link.target.path)) ?? []);
  return componentsOf(program.modules.values(), importsOf).flat().reverse();
}

function findsByName(node: Node): boolean {
  if (node.kind === 'Include') return !node.link && (node as Routed).reach?.length !== 0;
  if (node.kind !== 'Call' || !node.callee.effects.some((effect) => effect === 'gets' || effect === 'sets'))
    return false;
  return node.reach?.some(({ kind }) => kind !== 'Variable') ?? true;
}

function isTemplate({ source }: Module, { files }: SiteView): boolean {
  return files.find(source.path)?.kind === 'template';
}

/** One that is not, such as a file in UTF-16, is changed as it is included. */
function isVerbatim({ source, main: { body } }: Module): boolean {
  const last = body.at(-1);
  return last?.kind === 'Write' && literalText(last.value) === source.text;
}

function readsCaptures({ main, procedures }: Module): boolean {
  const isGroup = (node: Node): boolean =>
    isCallOf(node, nginx.variable, nginx.setVariable) && /^\d$/.test(literalText(node.args[0] ?? node) ?? '');
  return [main, ...procedures].some(({ body }) => someNode(body, isGroup));
}

function inFolder(folder: string, url: Expr): Expr {
  const at = new Builder(url.span);
  const start = literalText(url.kind === 'Concat' ? (url.parts[0] ?? url) : url);
  if (start === undefined) return at.call(plainSsi.inFolder, urlOf(folder), url);
  return start.startsWith('/') ? url : at.concat([urlOf(folder), url]);
}

function urlOf(path: string): string {
  return percentEncode(path, /[%?#]/g);
}
