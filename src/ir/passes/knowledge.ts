import type { Constant } from '../nodes.js';

export const UNKNOWN = Symbol('unknown');
export type Known = Constant | typeof UNKNOWN;

/**
 * The values that are certain at one point of a procedure. A fork holds only what its branch changed, so the cost
 * of a condition does not grow with the number of variables.
 */
export class Knowledge {
  readonly #parent: Knowledge | undefined;
  #changes = new Map<string, Known>();
  /** Whether the keys absent from `#changes` are unknown, whatever the parent holds. */
  #isWiped = false;

  /** With no parent, every key starts as `undefined`. */
  constructor(parent?: Knowledge) {
    this.#parent = parent;
  }

  get(key: string): Known {
    if (this.#changes.has(key)) return this.#changes.get(key);
    return this.#isWiped ? UNKNOWN : this.#parent?.get(key);
  }

  set(key: string, value: Known): void {
    this.#changes.set(key, value);
  }

  wipe(): void {
    this.#changes.clear();
    this.#isWiped = true;
  }

  fork(): Knowledge {
    return new Knowledge(this);
  }

  /** Another fork of the same parent, with the same changes so far. */
  copy(): Knowledge {
    const copy = new Knowledge(this.#parent);
    copy.#changes = new Map(this.#changes);
    copy.#isWiped = this.#isWiped;
    return copy;
  }

  /** Keeps what the forks agree on, given that exactly one of them ran. */
  join(forks: readonly Knowledge[]): void {
    const keys = new Set(forks.flatMap((fork) => [...fork.#changes.keys()]));
    const agreed = Array.from(keys, (key): [string, Known] => {
      const value = forks[0]?.get(key);
      return [key, forks.every((fork) => Object.is(fork.get(key), value)) ? value : UNKNOWN];
    });
    if (forks.some((fork) => fork.#isWiped)) this.wipe();
    for (const [key, value] of agreed) this.set(key, value);
  }
}

/** Page variables and locals are apart, because other code can change the first and not the second. */
export class Facts {
  readonly variables: Knowledge;
  readonly locals: Knowledge;
  /** How many more bytes of constants may be copied into the module. */
  readonly room: { bytes: number };

  constructor(variables: Knowledge, locals = unknownKnowledge(), room = { bytes: Infinity }) {
    this.room = room;
    this.variables = variables;
    this.locals = locals;
  }

  fork(): Facts {
    return new Facts(this.variables.fork(), this.locals.fork(), this.room);
  }

  copy(): Facts {
    return new Facts(this.variables.copy(), this.locals.copy(), this.room);
  }

  join(forks: readonly Facts[]): void {
    this.variables.join(forks.map(({ variables }) => variables));
    this.locals.join(forks.map(({ locals }) => locals));
  }
}

export function unknownKnowledge(): Knowledge {
  const knowledge = new Knowledge();
  knowledge.wipe();
  return knowledge;
}
