import type { Block, Stmt } from '../../../../ir/nodes.js';
import { type Flow, NEXT, OFF, RETRY, is, isFlow } from '../../flow.js';

/** Modes of `OnError`. While a handler is running, its label stands ahead of the mode, between two `ACTIVE`s. */
export type Modes = ReadonlySet<string>;

export const ACTIVE = '!';

/** Each jump back can take another round. */
const MAX_ROUNDS = 16;
const NONE: Modes = new Set();
const AFTER_GOSUB = '#after gosub';
const AFTER_RESUME = '#after resume of ';

export const isActive = (mode: string): boolean => mode.startsWith(ACTIVE);
export const isHandler = (mode: string): boolean => !isActive(mode) && mode !== OFF && mode !== NEXT && mode !== RETRY;

/** The modes in which each statement can be reached. It may list too many, and never too few. Nothing, if it takes too long to tell. */
export function findModes(body: Block): Map<Stmt, Modes> | undefined {
  const found = new Map<Stmt, Modes>();
  const arrivals = new Map<string, Modes>();
  let hasGrown = true;

  const at = (place: string): Modes => arrivals.get(place) ?? NONE;

  function send(place: string, modes: Iterable<string>): Modes {
    const all = union(at(place), modes);
    hasGrown ||= all.size > at(place).size;
    arrivals.set(place, all);
    return NONE;
  }

  /** Those in which the handlers among some modes can take up a failed statement again. */
  function resumed(modes: Modes): Modes {
    const all = new Set<string>();
    const handlers = new Set([...modes].filter(isHandler));
    // A set's iterator also visits what is added on the way.
    for (const handler of handlers) {
      for (const mode of at(AFTER_RESUME + handler)) {
        all.add(mode);
        if (isHandler(mode)) handlers.add(mode);
      }
    }
    return all;
  }

  const through = (block: Block, modes: Modes): Modes => block.reduce((before, node) => step(node, before), modes);

  function step(node: Stmt, before: Modes): Modes {
    const modes = is(node, 'Guard') ? union(before, resumed(before)) : before;
    found.set(node, modes);
    return isFlow(node) ? stepFlow(node, modes) : stepPlain(node, modes);
  }

  function stepFlow(node: Flow, modes: Modes): Modes {
    switch (node.verb) {
      case 'Label':
        return union(modes, at(node.label));
      case 'Goto':
        return send(node.label, modes);
      case 'Gosub':
        send(node.label, modes);
        return modes.size > 0 ? at(AFTER_GOSUB) : NONE;
      case 'GosubReturn':
        send(AFTER_GOSUB, modes);
        return through(node.otherwise, modes);
      case 'OnError':
        return new Set(Array.from(modes, (mode) => mode.slice(0, mode.lastIndexOf(ACTIVE) + 1) + node.label));
      case 'Resume': {
        for (const [, handler, mode = OFF] of [...modes].filter(isActive).map((each) => each.split(ACTIVE)))
          send(isHandler(node.label) ? node.label : `${AFTER_RESUME}${handler}`, [mode]);
        return through(node.otherwise, new Set([...modes].filter((mode) => !isActive(mode))));
      }
      case 'Guard': {
        const handlers = [...modes].filter(isHandler);
        for (const mode of handlers) send(mode, [ACTIVE + mode + ACTIVE + mode]);
        const skipping = union(resumed(modes), modes.has(NEXT) ? [NEXT] : []);
        return union(through(node.body, modes), through(node.otherwise, skipping));
      }
    }
  }

  function stepPlain(node: Stmt, modes: Modes): Modes {
    switch (node.kind) {
      case 'Jump':
        return send(`#${node.how} ${node.label}`, modes);
      case 'Return':
      case 'Throw':
        return NONE;
      case 'If':
        return node.branches.reduce(
          (after, branch) => union(after, through(branch.body, modes)),
          through(node.otherwise, modes),
        );
      case 'Labelled':
        return union(through(node.body, modes), at(`#break ${node.label}`));
      case 'Loop': {
        const again = `#continue ${node.label}`;
        send(again, through(node.body, union(modes, at(again))));
        return union(union(modes, at(again)), at(`#break ${node.label}`));
      }
      default:
        return modes;
    }
  }

  for (let round = 0; hasGrown; round++) {
    if (round === MAX_ROUNDS) return undefined;
    hasGrown = false;
    through(body, new Set([OFF]));
  }
  return found;
}

function union(a: Modes, b: Iterable<string>): Modes {
  const added = [...b].filter((mode) => !a.has(mode));
  return added.length > 0 ? new Set([...a, ...added]) : a;
}
