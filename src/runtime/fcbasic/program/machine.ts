import type { PageContext } from '../../core/page.js';
import type { BasicError } from './errors.js';

/** Something that must be closed when its program ends. */
export interface Resource {
  close(): void | Promise<void>;
}

/** What one program keeps beside its own variables. `RunApp` starts the next with a new one. */
export interface Machine {
  error: BasicError | undefined;
  seed: number;
  answer: number;
  /** Calls of recursive procedures, where they are counted. */
  depth: number;
  /** How much each step counts. */
  stepCost: number;
  /** Set if `RunApp` started the program. */
  startup: string | undefined;
  readonly forms: Map<string, Map<string, string>>;
  readonly open: Set<Resource>;
}

export function newMachine(): Machine {
  return {
    error: undefined,
    seed: 327_680,
    answer: 0,
    depth: 0,
    stepCost: 1,
    startup: undefined,
    forms: new Map(),
    open: new Set(),
  };
}

export function machineOf(page: PageContext): Machine {
  return page.state(newMachine);
}
