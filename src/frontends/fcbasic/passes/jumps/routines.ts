import { Builder, literalText } from '../../../../ir/builder.js';
import { componentsOf } from '../../../../ir/components.js';
import type { Block, Expr, Stmt } from '../../../../ir/nodes.js';
import { printExpr } from '../../../../ir/print.js';
import { unionOf } from '../../../../ir/types.js';
import { eachNode, findAll, replaceStatements, someNode } from '../../../../ir/walk.js';
import { NEXT, RETRY, findFlow, goto, is, isFlow } from '../../flow.js';
import type { Handling, Site } from './handling.js';
import { dropUnreachable } from './reachable.js';
import { Stretches } from './stretches.js';
import { removeGotos } from './structure.js';

/** What a routine gives back when its procedure is to end. Its other results are the targets of `Resume`. */
const EXIT = '#exit';

/** Routines that share code each get a copy. Past this many times the procedure's size, a dispatch loop is clearer. */
const MAX_GROWTH = 3;
const SMALL = 200;
const MAX_ROUNDS = 12;

interface Entry {
  readonly name: string;
  readonly role: 'subroutine' | 'handler';
  readonly label: string;
  results: readonly string[];
}

/**
 * Makes a routine of each subroutine, and of each handler if any resumes: all the code that can be reached from its
 * label. Nothing, if they end each other in a way that calls cannot, as when a handler returns from a subroutine, or
 * if a subroutine can lead to itself, as the engine's stack would then be the limit.
 */
export function withRoutines(body: Block, handling: Handling): Block | undefined {
  const { hidden } = handling;
  const entries = new Map<string, Entry>();
  const resumes = findFlow(body, 'Resume').length > 0;
  const returns = findAll(body, 'Return');
  const stretches = new Stretches(body);

  function entryFor(role: Entry['role'], label: string): Entry {
    const name = role === 'handler' ? `#handle ${label}` : label;
    const entry = entries.get(name) ?? { name, role, label, results: [] };
    entries.set(name, entry);
    return entry;
  }

  /** The body of one routine, or of the procedure itself. */
  function bodyOf(own: Entry | undefined): Block {
    const exit = (at: Builder): Stmt => at.return(own ? EXIT : returns[0]?.value);
    const run = (at: Builder, { name }: Entry): Expr => ({ kind: 'RunRoutine', name, span: at.span });

    function handle(label: string, { at, retry, skip }: Site): Block {
      if (!resumes) return [goto(at, label)];
      const entry = entryFor('handler', label);
      const act = (result = EXIT): Block =>
        result === NEXT ? skip : [result === EXIT ? exit(at) : goto(at, result === RETRY ? retry : result)];
      if (entry.results.length < 2) return [at.do(run(at, entry)), ...act(entry.results[0])];
      const resume = hidden.local('resume');
      const tests = entry.results
        .slice(0, -1)
        .map((result) => at.if(at.binary(at.local(resume), '===', result), act(result)));
      return [at.store(resume, run(at, entry)), ...tests, ...act(entry.results.at(-1))];
    }

    function lower(node: Stmt): Block | undefined {
      const at = new Builder(node.span);
      if (node.kind === 'Return') return [...handling.leave(node), own ? exit(at) : node];
      if (!isFlow(node)) return undefined;
      switch (node.verb) {
        case 'Guard': {
          const inner = replaceStatements(node.body, lower);
          return own?.role === 'handler' ? inner : handling.guard(node, inner, handle);
        }
        case 'OnError':
          return handling.choose(node);
        case 'Gosub': {
          const entry = entryFor('subroutine', node.label);
          return [
            entry.results.includes(EXIT)
              ? at.if(at.binary(run(at, entry), '===', EXIT), [exit(at)])
              : at.do(run(at, entry)),
          ];
        }
        case 'GosubReturn':
          return own ? [own.role === 'subroutine' ? at.return() : node] : replaceStatements(node.otherwise, lower);
        case 'Resume':
          if (own?.role === 'handler') return [...handling.endHandler(at), at.return(node.label)];
          return own ? [node] : replaceStatements(node.otherwise, lower);
        default:
          return undefined;
      }
    }
    const lowered = stretches.from(own?.label, (block) => replaceStatements(block, lower));
    return dropUnreachable([...(own ? [goto(hidden.at, own.label)] : []), ...lowered]);
  }

  // A caller's code depends on the results of what it calls, and so do its own results.
  const budget = MAX_GROWTH * sizeOf(body) + SMALL;
  let main: Block;
  const bodies = new Map<string, Block>();
  for (let [round, hasGrown] = [0, true]; ; [round, hasGrown] = [round + 1, false]) {
    if (round > MAX_ROUNDS) return undefined;
    main = bodyOf(undefined);
    let copied = 0;
    // Callers are found before what they call, so the other order passes a result up a whole chain at once.
    for (const entry of round === 0 ? entries.values() : [...entries.values()].reverse()) {
      const own = bodyOf(entry);
      if ((copied += sizeOf(own)) > budget) return undefined;
      const found = findAll(own, 'Return').flatMap(({ value }) => (value && literalText(value)) ?? []);
      const results = [...new Set([...entry.results, ...found])];
      hasGrown ||= results.length > entry.results.length;
      entry.results = results.sort((a, b) => Number(a === NEXT) - Number(b === NEXT));
      bodies.set(entry.name, own);
    }
    hasGrown ||= bodies.size < entries.size;
    if (!hasGrown || entries.size === 0) break;
  }

  const routines = calledFrom(main, bodies);
  const everything = [main, ...routines.values()].flat();
  const isExitKnown = routines.size === 0 || new Set(returns.map(({ value }) => value && printExpr(value))).size === 1;
  const subroutines = [...routines].filter(([name]) => entries.get(name)?.role === 'subroutine');
  if (!isExitKnown || hasCycle(new Map(subroutines))) return undefined;
  if (someNode(everything, (node) => is(node, 'GosubReturn') || is(node, 'Resume'))) return undefined;
  return [
    ...Array.from(routines, ([name, own]): Stmt => ({
      kind: 'Routine',
      name,
      returns: entries.get(name)?.results.length ? unionOf('string', 'void') : undefined,
      body: removeGotos(own, hidden),
      span: hidden.at.span,
    })),
    ...removeGotos(main, hidden),
  ];
}

function calledFrom(main: Block, bodies: ReadonlyMap<string, Block>): Map<string, Block> {
  const called = new Map<string, Block>();
  const note = (block: Block): void =>
    callsIn(block, bodies).forEach((name) => called.set(name, bodies.get(name) ?? []));
  note(main);
  // A map's iterator also visits what is added on the way.
  for (const block of called.values()) note(block);
  return called;
}

function hasCycle(bodies: ReadonlyMap<string, Block>): boolean {
  const calleesOf = (name: string): string[] => callsIn(bodies.get(name) ?? [], bodies);
  return componentsOf(bodies.keys(), calleesOf).some(
    ([name = '', another]) => another !== undefined || calleesOf(name).includes(name),
  );
}

function callsIn(block: Block, among: ReadonlyMap<string, Block>): string[] {
  return findAll(block, 'RunRoutine').flatMap(({ name }) => (among.has(name) ? name : []));
}

/** Error regions do not count, because the other form needs them too. */
function sizeOf(block: Block): number {
  let size = 0;
  eachNode(
    replaceStatements(block, (node) => (node.kind === 'Try' ? node.body : undefined)),
    () => size++,
  );
  return size;
}
