import type { Block, Node, Stmt } from '../nodes.js';
import type { CallSite, Program, Unit } from '../program.js';
import { blocksOf, childrenOf, eachNode } from '../walk.js';
import { type Access, accessesOf } from './accesses.js';
import { assignedBy, common, expressionsOf } from './assigned.js';
import { calleesFirst } from './summary.js';

/** The variables of the page that a file or a function takes from its callers, and those that it gives back. */
export interface Signature {
  /** Those that a caller may have set, and whose value it can read or pass on unchanged. */
  readonly inputs: ReadonlySet<string>;
  /** Those that it may write, and that some caller reads afterwards. */
  readonly outputs: ReadonlySet<string>;
  readonly mustWrite: ReadonlySet<string>;
  readonly mayWrite: ReadonlySet<string>;
  /** Those that it may read before anything has set them. */
  readonly unset: ReadonlySet<string>;
}

/** The variables of the page that a node itself uses, by their keys. */
export type Uses = (node: Node, unit: Unit) => readonly { readonly key: string; readonly mode: Access['mode'] }[];

interface Facts {
  inputs: Set<string>;
  readonly outputs: Set<string>;
  mustWrite: ReadonlySet<string>;
  readonly mayWrite: Set<string>;
  /** What some caller may have set. */
  readonly offered: Set<string>;
  unset: ReadonlySet<string>;
}

/** What is live where a `break`, a `continue` or a `return` leads. */
interface Exits {
  readonly jumps: ReadonlyMap<string, ReadonlySet<string>>;
  /** Also live wherever an error can be caught. */
  readonly returned: ReadonlySet<string>;
  /** Whether this walk has the final sets, and so may note them. */
  readonly isFinal: boolean;
}

/**
 * Finds the parameters and results of each include and function. It sees only variables whose names are written out, so
 * ask `Summary` whether a computed name can reach one.
 */
export class Liveness {
  readonly #program: Program;
  readonly #uses: Uses;
  readonly #isOwn: (key: string, unit: Unit) => boolean;
  readonly #facts = new Map<Unit, Facts>();
  readonly #after = new Map<Node, ReadonlySet<string>>();
  readonly #setBefore = new Map<Node, ReadonlySet<string>>();

  /** `isOwn` tells the variables that each call of a function has for itself. */
  constructor(
    program: Program,
    uses: Uses = namedUses(program),
    isOwn = (_key: string, _unit: Unit): boolean => false,
  ) {
    this.#program = program;
    this.#uses = uses;
    this.#isOwn = isOwn;
    const order = calleesFirst(program).flat();
    for (const unit of order)
      this.#facts.set(unit, {
        inputs: new Set(),
        outputs: new Set(),
        mustWrite: new Set(),
        mayWrite: new Set(),
        offered: new Set(),
        unset: new Set(),
      });
    this.#settle(order, (unit) => this.#findWrites(unit));
    this.#settle(order.toReversed(), (unit) => this.#offer(unit));
    this.#settle(order, (unit) => this.#findLive(unit));
  }

  signatureOf(unit: Unit): Signature {
    return this.#of(unit);
  }

  /** What may be read after an include, a call or an assignment, before it is written again. */
  liveAfter(node: Node): ReadonlySet<string> {
    return this.#after.get(node) ?? new Set();
  }

  /** Whether `liveAfter` knows a node. It knows no assignment inside an expression. */
  isFollowed(node: Node): boolean {
    return this.#after.has(node);
  }

  /** What may have been set when an include or a call begins. */
  maybeSetBefore(node: Node): ReadonlySet<string> {
    return this.#setBefore.get(node) ?? new Set();
  }

  #of(unit: Unit): Facts {
    return this.#facts.get(unit) as Facts;
  }

  /** The sets only grow, so their total size tells when they have settled. */
  #settle(units: readonly Unit[], visit: (unit: Unit) => void): void {
    const total = (): number =>
      units.reduce((sum, unit) => {
        const { inputs, outputs, mustWrite, mayWrite, offered } = this.#of(unit);
        return sum + inputs.size + outputs.size + mustWrite.size + mayWrite.size + offered.size;
      }, 0);
    for (let before = -1; before !== (before = total());) units.forEach(visit);
  }

  #findWrites(unit: Unit): void {
    const facts = this.#of(unit);
    const { body } = unit.procedure;
    const shared = (keys: Iterable<string>): string[] => [...keys].filter((key) => !this.#isOwn(key, unit));
    eachNode(body, (node) => addAll(facts.mayWrite, shared(this.#mayWrite(node, unit))));
    facts.mustWrite =
      assignedBy(body, [], { assigns: (node) => shared(this.#mustWrite(node, unit)) }) ?? facts.mayWrite;
  }

  #mayWrite(node: Node, unit: Unit): string[] {
    const own = this.#uses(node, unit).flatMap(({ key, mode }) => (mode === 'read' ? [] : key));
    const callees = this.#program.siteOf(node)?.callees;
    return callees ? [...own, ...callees.flatMap((callee) => [...this.#of(callee).mayWrite])] : own;
  }

  #mustWrite(node: Stmt, unit: Unit): string[] {
    const whole = node.kind === 'Do' ? node.value : node;
    const site = this.#program.siteOf(whole);
    const called = site && !site.isOpen ? common(site.callees.map((callee) => this.#of(callee).mustWrite)) : undefined;
    return [...this.#uses(whole, unit).flatMap(({ key, mode }) => (mode === 'write' ? key : [])), ...(called ?? [])];
  }

  /** In the order of the source, which is wrong only in loops, and inside one statement. */
  #offer(unit: Unit): void {
    if (this.#program.callsIn(unit).length === 0) return;
    const set = new Set(this.#of(unit).offered);
    const visit = (node: Node): void => {
      if (node.kind === 'Loop' || node.kind === 'Each' || node.kind === 'Routine')
        eachNode([node], (each) => addAll(set, this.#mayWrite(each, unit)));
      const site = this.#program.siteOf(node);
      for (const child of childrenOf(node)) visit(child);
      if (site) this.#setBefore.set(node, new Set(set));
      for (const callee of site?.callees ?? [])
        addAll(
          this.#of(callee).offered,
          [...set].filter((key) => !this.#isOwn(key, callee)),
        );
      addAll(set, this.#mayWrite(node, unit));
    };
    unit.procedure.body.forEach(visit);
  }

  #findLive(unit: Unit): void {
    const facts = this.#of(unit);
    const exits = { jumps: new Map(), returned: facts.outputs, isFinal: true };
    const live = this.#through(unit.procedure.body, facts.outputs, unit, exits);
    facts.inputs = new Set([...facts.inputs, ...[...live].filter((key) => facts.offered.has(key))]);
    facts.unset = new Set([...live].filter((key) => !facts.offered.has(key)));
  }

  #through(block: Block, after: ReadonlySet<string>, unit: Unit, exits: Exits): Set<string> {
    return block.reduceRight((live, node) => this.#before(node, live, unit, exits), new Set(after));
  }

  /** It may change `live`. */
  #before(node: Stmt, live: Set<string>, unit: Unit, exits: Exits): Set<string> {
    const inner = (block: Block, after: ReadonlySet<string> = live, own = exits): Set<string> =>
      this.#through(block, after, unit, own);
    switch (node.kind) {
      case 'Return':
        return this.#withOwnUses(node, new Set(exits.returned), unit, exits);
      case 'Jump':
        return new Set(exits.jumps.get(`${node.how} ${node.label ?? ''}`));
      case 'Labelled':
        return inner(node.body, live, { ...exits, jumps: new Map(exits.jumps).set(`break ${node.label}`, live) });
      case 'If':
        return this.#withOwnUses(node, new Set(blocksOf(node).flatMap((block) => [...inner(block)])), unit, exits);
      case 'Loop':
      case 'Each':
        return this.#beforeLoop(node, live, unit, exits);
      default: {
        if (node.kind === 'Switch') exits = { ...exits, jumps: new Map(exits.jumps).set('break ', new Set(live)) };
        // Any other block may be left or entered at any point, so what it writes is not certain.
        const blocks = blocksOf(node);
        for (const block of blocks) addAll(live, inner(block, live, { ...exits, isFinal: false }));
        if (exits.isFinal) for (const block of blocks) inner(block);
        return this.#withOwnUses(node, live, unit, exits);
      }
    }
  }

  /** One walk of the body finds what is live at the loop's head, and only the final walk needs a second. */
  #beforeLoop(
    node: Extract<Stmt, { kind: 'Loop' | 'Each' }>,
    live: Set<string>,
    unit: Unit,
    exits: Exits,
  ): Set<string> {
    const labels = ['', ...(node.kind === 'Loop' && node.label ? [node.label] : [])];
    const pass = (head: ReadonlySet<string>, isFinal: boolean): Set<string> => {
      const jumps = new Map(exits.jumps);
      for (const label of labels) jumps.set(`break ${label}`, live).set(`continue ${label}`, head);
      const own = { ...exits, jumps, isFinal };
      const start = this.#through(node.body, head, unit, own);
      for (const key of this.#mustWrite(node, unit)) start.delete(key);
      return this.#withReads(expressionsOf(node), addAll(start, live), unit, own);
    };
    const head = pass(new Set(), false);
    if (exits.isFinal) this.#after.set(node, live);
    return exits.isFinal ? pass(head, true) : head;
  }

  #withOwnUses(node: Stmt, live: Set<string>, unit: Unit, exits: Exits): Set<string> {
    const whole = node.kind === 'Do' ? node.value : node;
    const site = this.#program.siteOf(whole);
    if (exits.isFinal && (site || whole.kind === 'SetVariable')) this.#noteAfter(whole, live, site);
    for (const key of this.#mustWrite(node, unit)) live.delete(key);
    this.#addReads(whole, live, unit);
    return this.#withReads(whole === node ? expressionsOf(node) : childrenOf(whole), live, unit, exits);
  }

  /** After a call inside an expression, all that the statement reads counts as live. */
  #withReads(nodes: readonly Node[], live: Set<string>, unit: Unit, { isFinal }: Exits): Set<string> {
    const sites: CallSite[] = [];
    eachNode(nodes, (node) => {
      const site = this.#program.siteOf(node);
      if (site) sites.push(site);
      this.#addReads(node, live, unit);
    });
    if (isFinal) for (const site of sites) this.#noteAfter(site.node, live, site);
    return live;
  }

  #addReads(node: Node, live: Set<string>, unit: Unit): void {
    for (const { key, mode } of this.#uses(node, unit)) if (mode !== 'write') live.add(key);
    for (const callee of this.#program.siteOf(node)?.callees ?? []) addAll(live, this.#of(callee).inputs);
  }

  #noteAfter(node: Node, live: ReadonlySet<string>, site: CallSite | undefined): void {
    this.#after.set(node, new Set(live));
    for (const callee of site?.callees ?? []) {
      const { mayWrite, outputs } = this.#of(callee);
      for (const key of live) if (mayWrite.has(key)) outputs.add(key);
    }
  }
}

function namedUses({ naming }: Program): Uses {
  return (node) =>
    accessesOf(node).flatMap(({ place, mode }) =>
      place?.kind === 'Variable' ? { key: naming.keyOf(place), mode } : [],
    );
}

function addAll(set: Set<string>, keys: Iterable<string>): Set<string> {
  for (const key of keys) set.add(key);
  return set;
}
