// From a site's modules to the templates and the data of a project. Nothing is written or proven here.
import type { Evidence } from '../../../backend/liquid/evidence.js';
import { SiteVariables } from '../../../backend/liquid/site-variables.js';
import { translate } from '../../../backend/liquid/translate.js';
import {
  type Pieces,
  type Value,
  allPieces,
  joined,
  mapPieces,
  mapValues,
  text,
} from '../../../backend/liquid/tree.js';
import { ssiStaticForm } from '../../../frontends/index.js';
import { lowerAscii } from '../../../text/bytes.js';
import type { Charsets } from './charsets.js';
import { type Inventory, type Template, isTakenByEleventy } from './inventory.js';
import type { ObservedProject } from './observed-project.js';
import { type Derived, type Global, liftConstantFragments, liftFrontMatter, placeGiven } from './page-data.js';

export interface Source {
  readonly project: ObservedProject;
  readonly inventory: Inventory;
  readonly evidence: Evidence;
  readonly charsets: Charsets;
  /** Also those that no page includes. */
  readonly fragments: readonly string[];
}

export interface Conversion {
  readonly templates: ReadonlyMap<string, Template>;
  readonly globals: ReadonlyMap<string, Global>;
  readonly derived: Derived;
  readonly variables: SiteVariables;
}

const BOM = '\ufeff';

export function convert(source: Source, keepsQueries: boolean): Conversion {
  const { project, charsets } = source;
  const variables = new SiteVariables();
  const templates = translateAll(source, variables, keepsQueries);
  const { globals, derived } = placeGiven(templates, variables, charsets);
  for (const [name, value] of new Map(project.settings.variables.map(([key, each]) => [lowerAscii(key), each])))
    globals.set(variables.ofPage(name), { value: charsets.decoded('', value), about: "From the old site's config." });
  liftConstantFragments(templates, globals, variables);
  liftFrontMatter(templates);

  for (const template of templates.values()) {
    const { original, path, page, data, isIncluded } = template;
    if (!page && isTakenByEleventy(path)) data.set('permalink', false);
    if (!page) continue;
    if (!isIncluded) template.body = withoutOwnFolder(template.body);
    const [first, ...rest] = template.body;
    const charset = charsets.ofPage(original, page);
    if (charset !== charsets.usual) data.set('charset', charset);
    // Nobody can see it in the file, and it would keep the page from a layout.
    if (!isIncluded && first?.kind === 'text' && first.text.startsWith(BOM)) {
      data.set('bom', true);
      template.body = joined([text(first.text.slice(BOM.length)), ...rest]);
    }
  }
  return { templates, globals, derived, variables };
}

/** The filter `resolve` starts at the page's folder by itself, and without it the tag is the same in every folder. */
function withoutOwnFolder(body: Pieces): Pieces {
  const inValue = ({ term, filters }: Value): Value => ({
    term,
    filters: filters.map((each) => (each.name === 'resolve' ? { ...each, args: [] } : each)),
  });
  return mapPieces(body, (piece) => mapValues(piece, inValue));
}

function translateAll(
  { project, inventory, evidence, charsets, fragments }: Source,
  variables: SiteVariables,
  keepsQueries: boolean,
): Map<string, Template> {
  const site = { form: ssiStaticForm, evidence, variables, templateOf: inventory.templateOf, keepsQueries };
  const templates = new Map<string, Template>();
  const included = new Set<string>();
  const pending = new Set([...inventory.pages.keys(), ...fragments]);
  // A set's iterator also visits what is added on the way.
  for (const original of pending) {
    const [path, page] = [inventory.templateOf(original), inventory.pages.get(original)];
    if (path === undefined) continue;
    const plain = page && !page.isParsed ? page.bytes().toString('latin1') : undefined;
    const pieces = plain === undefined ? translate(project.moduleOf(original), site) : [text(plain)];
    const body = charsets.inUnicode(original, plain ?? project.moduleOf(original).source.text, pieces);
    templates.set(original, { original, path, page, data: new Map(), body });
    for (const target of allPieces(body).flatMap((piece) => (piece.kind === 'include' ? piece.targets : []))) {
      included.add(target);
      pending.add(target);
    }
  }
  for (const template of templates.values()) template.isIncluded = included.has(template.original);
  return templates;
}
