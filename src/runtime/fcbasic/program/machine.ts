import type { PageContext } from '../../core/page.js';
import type { ANSWERS } from '../constants.js';
import type { BasicError } from './errors.js';

/** Something that must be closed when its program ends. */
export interface Resource {
  close(): void | Promise<void>;
}

/** A message box, in byte text. */
export interface Box {
  readonly title: string;
  readonly text: string;
  readonly choices: readonly (keyof typeof ANSWERS)[];
}

/** How a form program deals with its user. */
export interface Dialogue {
  /** Whether the program is running again what it ran before a message box. */
  readonly isReplaying: boolean;
  /** Milliseconds since 1970. */
  clock(): number;
  /** Gives the answer. Until there is one it throws, which ends the request. */
  ask(box: Box, place: string): number;
}

/** The programs that `RunApp` has asked for. */
interface Launches {
  readonly queue: { readonly path: string; readonly startup: string }[];
  isRunning: boolean;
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
  /** Set in a form program. */
  dialogue: Dialogue | undefined;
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
    dialogue: undefined,
    forms: new Map(),
    open: new Set(),
  };
}

export function machineOf(page: PageContext): Machine {
  return page.state(newMachine);
}

export function launchesOf(page: PageContext): Launches {
  return page.state(newLaunches);
}

function newLaunches(): Launches {
  return { queue: [], isRunning: false };
}
