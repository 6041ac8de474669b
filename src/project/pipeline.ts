import { type Frontend, type Lowered, type PassOptions, core } from '../frontends/index.js';
import { Builder, moduleOf } from '../ir/builder.js';
import type { Finding } from '../ir/finding.js';
import type { Module } from '../ir/nodes.js';
import type { FoldOptions } from '../ir/passes/fold.js';
import { runPasses, standardPasses } from '../ir/passes/index.js';
import type { Linked } from '../ir/passes/link.js';
import { type Source, placeOf } from '../ir/source.js';
import { fromUnicode } from '../text/bytes.js';
import { type Report, pageFailed } from '../runtime/core/problem.js';

/** A template that is ready for the backend, with all that the compiler found in it. */
export interface Compiled<Output> extends Omit<Linked, 'findings'> {
  readonly output: Output;
  readonly reports: readonly Report[];
}

export interface Stages<Output> {
  /** Stands for the template if it cannot be read. */
  readonly blank: Source;
  readonly lower: () => Lowered;
  readonly frontend: Frontend;
  readonly options: PassOptions & FoldOptions;
  readonly emit: (module: Module) => Output;
}

/** If a stage throws, the result is a module that fails its page, so that one file never stops a site. */
export function runPipeline<Output>({ blank, lower, frontend, options, emit }: Stages<Output>): Compiled<Output> {
  const passes = frontend.passes?.(options) ?? standardPasses(options, core.step);
  function run({ module, findings }: Lowered): Compiled<Output> {
    const linked = runPasses(module, passes, options);
    const all = [...findings, ...linked.findings].sort((a, b) => a.span.start - b.span.start);
    return { ...linked, output: emit(linked.module), reports: all.map(reportOf) };
  }
  try {
    return run(lower());
  } catch (error) {
    return run(failing(blank, error));
  }
}

export function loweredOrFailing(blank: Source, lower: () => Lowered): Lowered {
  try {
    return lower();
  } catch (error) {
    return failing(blank, error);
  }
}

function failing(blank: Source, error: unknown): Lowered {
  const at = new Builder(blank.span());
  const reason = fromUnicode(describe(error));
  return {
    module: moduleOf(blank, [at.run(core.abort, reason, at.place())]),
    findings: [{ ...pageFailed(reason), span: at.span }],
  };
}

function describe(error: unknown): string {
  const { code, message, syscall } = error as NodeJS.ErrnoException;
  if (syscall) return `its file cannot be read (${code}).`;
  return /call stack|stack space/.test(message) ? 'its conditions or expressions are nested too deeply.' : message;
}

function reportOf({ span, ...problem }: Finding): Report {
  const { source, start, end } = span;
  const lineEnd = source.text.slice(start, end).search(/[\r\n]/);
  const length = source.position(lineEnd < 0 ? end : start + lineEnd).column - source.position(start).column;
  return { ...problem, path: source.path, place: placeOf(span), length };
}
