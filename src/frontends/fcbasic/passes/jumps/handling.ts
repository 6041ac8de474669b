import { Builder } from '../../../../ir/builder.js';
import type { Block, Expr, Return, Stmt } from '../../../../ir/nodes.js';
import { findAll } from '../../../../ir/walk.js';
import { fcbasic as f } from '../../../fcbasic.generated.js';
import { type Flow, NEXT, OFF, RETRY, findFlow, goto, labelAt } from '../../flow.js';
import type { Hidden } from './hidden.js';
import { ACTIVE, type Modes, findModes, isActive, isHandler } from './modes.js';

export interface HandlingOptions {
  readonly hidden: Hidden;
  /** Without it, every statement asks at run time which mode it is in. */
  readonly isAnalysed: boolean;
}

/** The labels of the two places at which a failed statement can be taken up again. */
export interface Site {
  readonly at: Builder;
  readonly retry: string;
  readonly skip: Block;
}

const ERROR = '#error';
/** `RETRY` gives up after this many failures in a row. */
const MAX_FAILURES = 1000;

/** Turns guards into error regions. The mode is kept in locals only if some statement can be reached in several. */
export class Handling {
  readonly hidden: Hidden;
  readonly #modes: Map<Stmt, Modes> | undefined;
  readonly #every: Modes;
  readonly #tracksMode: boolean;
  readonly #tracksHandler: boolean;

  constructor(body: Block, { hidden, isAnalysed }: HandlingOptions) {
    this.hidden = hidden;
    const chosen = findFlow(body, 'OnError').map(({ label }) => label);
    this.#every = new Set([OFF, ...chosen, ...(chosen.some(isHandler) ? [ACTIVE] : [])]);
    this.#modes = isAnalysed && chosen.length > 0 ? findModes(body) : undefined;
    const guards = findFlow(body, 'Guard');
    const asking = [...guards, ...findAll(body, 'Return'), ...findFlow(body, 'Resume')];
    this.#tracksMode = guards.some((guard) => this.#idleModesAt(guard).length > 1);
    this.#tracksHandler = asking.some((node) => this.#isActiveAt(node) === undefined);
  }

  /** `body` is the node's own, lowered. `handle` gives the code that runs the handler at a label. It must not end in the usual way. */
  guard(node: Flow, body: Block, handle: (label: string, site: Site) => Block): Block {
    const modes = this.#idleModesAt(node);
    const trapping = modes.filter((mode) => mode !== OFF);
    const last = trapping.at(-1);
    if (last === undefined) return body;

    const at = new Builder(node.span);
    const [retry, again, done] = [this.hidden.fresh('retry'), this.hidden.fresh('again'), this.hidden.fresh('done')];
    const failures = this.hidden.local('failures', 0);
    const rethrow: Stmt = { kind: 'Throw', value: at.local(ERROR), span: node.span };
    const isMode = (mode: string): Expr => at.binary(at.local(this.#mode()), '===', mode);
    const act = (mode: string): Block => {
      if (mode === NEXT) return node.otherwise;
      if (mode !== RETRY)
        return [
          ...this.#setActive(at, true),
          ...handle(mode, { at, retry, skip: [...node.otherwise, goto(at, done)] }),
        ];
      const count = at.store(failures, at.binary(at.local(failures), '+', 1));
      return [count, at.if(at.binary(at.local(failures), '>=', MAX_FAILURES), [rethrow]), goto(at, again)];
    };
    const branches = trapping.slice(0, -1).map((mode) => ({ test: isMode(mode), body: act(mode) }));
    const handler: Block = [
      ...this.whenActive(node, [rethrow], []),
      ...(modes.includes(OFF) ? [at.if(isMode(OFF), [rethrow])] : []),
      at.run(f.trap, at.local(ERROR), at.place()),
      ...(branches.length > 0 ? [{ kind: 'If', branches, otherwise: act(last), span: node.span } as const] : act(last)),
    ];
    const counting = modes.includes(RETRY) ? [at.store(failures, 0), labelAt(at, again)] : [];
    return [labelAt(at, retry), ...counting, at.try(body, ERROR, handler), labelAt(at, done)];
  }

  choose({ label: mode, span }: Flow): Block {
    return this.#tracksMode ? [new Builder(span).store(this.#mode(), mode)] : [];
  }

  /** What a `Resume` does before it jumps. */
  endHandler(at: Builder): Block {
    return [...this.#setActive(at, false), at.run(f.clearError)];
  }

  /** What a `Return` does first. */
  leave(node: Return): Block {
    return this.whenActive(node, [new Builder(node.span).run(f.clearError)], []);
  }

  whenActive(node: Stmt, active: Block, idle: Block): Block {
    const known = this.#isActiveAt(node);
    if (known !== undefined) return known ? active : idle;
    const at = new Builder(node.span);
    return [at.if(at.local(this.#active()), active, idle)];
  }

  #isActiveAt(node: Stmt): boolean | undefined {
    const modes = [...(this.#modes?.get(node) ?? this.#every)];
    return modes.some(isActive) ? modes.every(isActive) || undefined : false;
  }

  #idleModesAt(node: Stmt): string[] {
    return [...(this.#modes?.get(node) ?? this.#every)].filter((mode) => !isActive(mode));
  }

  #setActive(at: Builder, value: boolean): Block {
    return this.#tracksHandler ? [at.store(this.#active(), value)] : [];
  }

  #mode(): string {
    return this.hidden.local('on error', OFF);
  }

  #active(): string {
    return this.hidden.local('is handling', false);
  }
}
