import { stemOf } from '../../ir/builder.js';
import type { Node } from '../../ir/nodes.js';
import type { StaticForm } from '../../ir/static-form.js';
import { type Evidence, type Seen, distinctValues } from './evidence.js';
import type { SiteVariables } from './site-variables.js';
import { type Atom, type Piece, type Scalar, type Value, atomOf, constant, variable } from './tree.js';

/** What the translation of one file needs to know of its site. Paths and texts are byte text. */
export interface Site {
  readonly form: StaticForm;
  readonly evidence: Evidence;
  readonly variables: SiteVariables;
  /** The path that a file has among the templates. Nothing for one that is published as it stands, and so is not Liquid. */
  readonly templateOf: (path: string) => string | undefined;
  /** Whether an include's query stays in force after it. Otherwise it is a parameter. */
  readonly keepsQueries: boolean;
}

const MAX_QUOTED = 100;

/** The translation of one file, at one point of it. */
export class Scope {
  readonly site: Site;
  readonly path: string;
  /** The variables that nothing outside this file reads. */
  readonly locals = new Set<string>();
  /** The locals and settings whose values are certain here. */
  known = new Map<string, Scalar>();
  #pieces: Piece[] = [];
  #temporaries = 0;

  constructor(site: Site, path: string) {
    [this.site, this.path] = [site, path];
  }

  add(...pieces: readonly Piece[]): void {
    this.#pieces.push(...pieces);
  }

  /** The pieces that `work` adds. */
  collect(work: () => void): Piece[] {
    const outer = this.#pieces;
    const inner = (this.#pieces = []);
    work();
    this.#pieces = outer;
    return inner;
  }

  /** The same for alternatives, of which one runs. Afterwards only what all agree on is known. */
  fork(...ways: readonly (() => void)[]): Piece[][] {
    const before = this.known;
    const ends = ways.map((way) => {
      this.known = new Map(before);
      return { pieces: this.collect(way), known: this.known };
    });
    const isAgreed = ([name, value]: [string, Scalar]): boolean =>
      ends.every(({ known }) => known.has(name) && known.get(name) === value);
    this.known = new Map([...this.known].filter(isAgreed));
    return ends.map(({ pieces }) => pieces);
  }

  local(name: string): string {
    const own = this.site.variables.own(name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`));
    this.locals.add(own);
    return own;
  }

  /** The temporaries that `work` makes are free again after it. */
  statement(work: () => void): void {
    const inUse = this.#temporaries;
    work();
    this.#temporaries = inUse;
  }

  temporary(): string {
    return this.local(++this.#temporaries === 1 ? 'temp' : `temp${this.#temporaries}`);
  }

  /** Only an atom can be an operand or an argument, so anything else goes through a variable. */
  atom(value: Value): Atom {
    return atomOf(value) ?? this.stored(value);
  }

  stored(value: Value): Atom {
    const name = this.temporary();
    this.add({ kind: 'assign', name, value });
    return { kind: 'name', name };
  }

  /** Marks the place for the owner, and quotes what stood there. */
  note({ span: { source, start, end } }: Node, what: string): void {
    const written = source.text.slice(start, Math.min(end, start + MAX_QUOTED)).replace(/^<!--#|\s*-->$/g, '');
    const text = `TODO: ${what}: #${written}`;
    const last = this.#pieces.at(-1);
    if (last?.kind !== 'note' || last.text !== text) this.add({ kind: 'note', text });
  }

  /** What was seen of a node, for one that Liquid cannot compute. A value that differs by page becomes the page's data. */
  frozen(node: Node): Value {
    const seen = this.site.evidence.valuesOf(node) as Seen<Scalar>;
    const values = distinctValues(seen);
    this.note(
      node,
      values.length === 0 ? 'no page reached this, and it gives nothing now' : 'fixed at what a plain request gave',
    );
    if (values.some((value) => typeof value === 'object' || typeof value === 'function')) return constant(undefined);
    if (values.length <= 1) return constant(values[0]);
    const name = this.site.variables.fresh(`fixed_in_${stemOf(this.path)}`);
    this.site.variables.give(name, 'frozen', seen);
    return variable(name);
  }
}
