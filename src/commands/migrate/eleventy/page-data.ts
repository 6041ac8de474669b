// Moves values out of the templates: into global data, and into the front matter of pages.
import type { Given, SiteVariables } from '../../../backend/liquid/site-variables.js';
import {
  type Piece,
  type Pieces,
  type Scalar,
  allPieces,
  constantOf,
  joined,
  mapPieces,
  nameSetBy,
  namesReadBy,
  renamed,
} from '../../../backend/liquid/tree.js';
import { stemOf } from '../../../ir/builder.js';
import { toUnicode } from '../../../text/bytes.js';
import { nameOf } from '../../../text/urls.js';
import type { Charsets } from './charsets.js';
import type { Template } from './inventory.js';
import { mostCommon } from './tally.js';

/** One file of `_data`. */
export interface Global {
  readonly value: unknown;
  readonly about: string;
  /** Whether the old server took it from the request. */
  readonly isOfRequest?: boolean;
}

/** The variables that each page gets from its own place. */
export type Derived = Map<string, 'path' | 'name'>;

/** By their old paths. */
export type Templates = ReadonlyMap<string, Template>;

const ABOUT: Readonly<Record<Given['source'], string>> = {
  server: 'The old server set this for each request. This is its value for a plain GET.',
  setting: 'This holds until a page assigns another.',
  errorText: 'TODO: the old server printed this where a directive failed. Make it "" to take it out of every page.',
  frozen: '',
};

/** Gives each variable that the server set its first value: the usual one globally, and any other in the page's front matter. */
export function placeGiven(
  templates: Templates,
  { given }: SiteVariables,
  charsets: Charsets,
): { globals: Map<string, Global>; derived: Derived } {
  const [globals, derived] = [new Map<string, Global>(), new Map() as Derived];
  const read = new Set([...templates.values()].flatMap(({ body }) => allPieces(body).flatMap(namesReadBy)));
  const decoded = (page: string, value: Scalar): Scalar =>
    typeof value === 'string' ? charsets.decoded(page, value) : value;
  for (const [name, { source, usual, byPage }] of given) {
    if (!read.has(name)) {
      if (source === 'setting')
        for (const template of templates.values())
          template.body = mapPieces(template.body, (piece) => (nameSetBy(piece) === name ? [] : piece));
      continue;
    }
    const entries = [...byPage];
    const rule = (['path', 'name'] as const).find(
      (each) =>
        source === 'server' && entries.length > 0 && entries.every(([page, value]) => value === derive(each, page)),
    );
    const [common = usual] = source === 'frozen' || rule ? [] : mostCommon(byPage.values());
    if (rule) derived.set(name, rule);
    else if (source !== 'frozen' && (common !== undefined || source === 'errorText'))
      globals.set(name, { value: decoded('', common ?? ''), about: ABOUT[source], isOfRequest: source === 'server' });
    for (const [page, value] of entries) {
      const template = templates.get(page);
      if (value !== (rule ? derive(rule, template?.path ?? '') : common))
        template?.data.set(name, decoded(page, value) ?? null);
    }
  }
  return { globals, derived };
}

export function derive(rule: 'path' | 'name', path: string): string {
  return rule === 'path' ? path : nameOf(path);
}

/** A fragment that only sets constants, which nothing else sets, becomes a file of global data. Its white space stays. */
export function liftConstantFragments(
  templates: Map<string, Template>,
  globals: Map<string, Global>,
  variables: SiteVariables,
): void {
  const all = [...templates.values()].flatMap(({ body }) => allPieces(body));
  const setters = all.flatMap((piece) => nameSetBy(piece) ?? []);
  const computed = new Set(all.flatMap((piece) => (piece.kind === 'include' && !isFixed(piece) ? piece.targets : [])));
  for (const { original, page, body, isIncluded } of templates.values()) {
    const constants = body.flatMap((piece) => constantIn(piece) ?? []);
    const names = new Set(constants.map(({ name }) => name));
    const blanks = body.filter((piece) => piece.kind === 'text' && !/[^ \t\r\n]/.test(piece.text));
    if (page || !isIncluded || computed.has(original) || names.size === 0 || names.size + blanks.length !== body.length)
      continue;
    const isSetting = (name: string): boolean => variables.given.get(name)?.source === 'setting';
    const isGiven = (name: string): boolean => !isSetting(name) && (variables.given.has(name) || globals.has(name));
    if (setters.filter((name) => names.has(name)).length > names.size || [...names].some(isGiven)) continue;
    if (!isAlwaysFirst(templates, original, names)) continue;
    const group = variables.fresh(stemOf(original));
    const about = `What ${toUnicode(original)} used to set.`;
    globals.set(group, { value: Object.fromEntries(constants.map(({ name, value }) => [name, value])), about });
    for (const name of names) globals.delete(name);
    templates.delete(original);
    const newNames = new Map(Array.from(names, (name) => [name, `${group}.${name}`]));
    for (const template of templates.values())
      template.body = mapPieces(renamed(template.body, newNames), (piece) =>
        piece.kind === 'include' && piece.targets.includes(original) ? blanks : piece,
      );
  }
}

/** Whether each page is sure to include a fragment before it reads one of the names. */
function isAlwaysFirst(templates: Templates, fragment: string, names: ReadonlySet<string>): boolean {
  const uses = new Uses(templates);
  /** Nothing, if neither happens. */
  const comesFirst = (body: Pieces, outer: readonly string[]): boolean | undefined => {
    for (const piece of body) {
      const [target = ''] = piece.kind === 'include' && isFixed(piece) ? piece.targets : [];
      if (target === fragment) return true;
      const isEntered = templates.has(target) && !outer.includes(target);
      const isRead = (): boolean => uses.of([piece]).some((name) => names.has(name));
      const verdict = isEntered
        ? comesFirst(templates.get(target)?.body ?? [], [...outer, target])
        : isRead()
          ? false
          : undefined;
      if (verdict !== undefined) return verdict;
    }
    return undefined;
  };
  return [...templates.values()].every(({ page, body }) => !page || comesFirst(body, []) !== false);
}

/** The constants that a page sets before anything has used them become its front matter. */
export function liftFrontMatter(templates: Templates): void {
  const uses = new Uses(templates);
  for (const template of templates.values()) {
    if (!template.page) continue;
    if (uses.of(template.body).includes('page.date'))
      template.data.set('date', new Date((template.page.file.source?.modified ?? 0) * 1000));
    if (template.isIncluded) continue;
    const used = new Set<string>();
    template.body = joined(
      template.body.filter((piece) => {
        const constant = constantIn(piece);
        const isLifted = constant !== undefined && !used.has(constant.name);
        if (isLifted) template.data.set(constant.name, constant.value);
        for (const name of uses.of([piece])) used.add(name);
        return !isLifted;
      }),
    );
  }
}

/** The variables that pieces read or set, also through their includes. */
class Uses {
  readonly #templates: Templates;
  readonly #ofFiles = new Map<string, readonly string[]>();

  constructor(templates: Templates) {
    this.#templates = templates;
  }

  of(pieces: Pieces): string[] {
    return allPieces(pieces).flatMap((piece) => [
      ...namesReadBy(piece),
      ...[nameSetBy(piece) ?? []].flat(),
      ...(piece.kind === 'include' ? piece.targets.flatMap((target) => this.#ofFile(target)) : []),
    ]);
  }

  #ofFile(path: string): readonly string[] {
    if (!this.#ofFiles.has(path)) {
      // A file may include itself.
      this.#ofFiles.set(path, []);
      this.#ofFiles.set(path, [...new Set(this.of(this.#templates.get(path)?.body ?? []))]);
    }
    return this.#ofFiles.get(path) ?? [];
  }
}

function constantIn(piece: Piece): { name: string; value: string } | undefined {
  const value = piece.kind === 'assign' ? constantOf(piece.value)?.value : undefined;
  return piece.kind === 'assign' && typeof value === 'string' ? { name: piece.name, value } : undefined;
}

export function isFixed({ path, parameters }: Extract<Piece, { kind: 'include' }>): boolean {
  return parameters.length === 0 && path.every(({ kind }) => kind === 'text');
}
