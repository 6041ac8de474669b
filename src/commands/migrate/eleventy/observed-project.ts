// Runs the site's own compiled code, and watches what each of its nodes gives.
import type { Evidence, LinkEdit, Reached, Seen } from '../../../backend/liquid/evidence.js';
import { ssiStaticForm } from '../../../frontends/index.js';
import { Builder, literalText } from '../../../ir/builder.js';
import type { Builtin } from '../../../ir/builtin.js';
import type { Block, Expr, Include, Module, Node, Stmt, Write } from '../../../ir/nodes.js';
import { QUERY } from '../../../ir/static-form.js';
import { findAll, mapOperands, mapParts } from '../../../ir/walk.js';
import { instantiate } from '../../../project/load/instantiate.js';
import type { Compiled } from '../../../project/pipeline.js';
import { type CompileOptions, Project } from '../../../project/project.js';
import type { Language } from '../../../runtime/core/files.js';
import type { PageContext } from '../../../runtime/core/page.js';
import type { Edit } from '../../export/renaming.js';

type Probe = (run: Run, page: PageContext, value: unknown) => void;
type Records = Map<Node, Map<string, unknown[]>>;

/** One page as it is rendered. */
interface Run {
  readonly path: string;
  readonly files: Set<string>;
  /** The includes that have started and not ended. */
  readonly open: { written: string; target?: Reached['target'] }[];
  /** Where the output of the statements that have started begins. */
  readonly starts: number[];
  readonly writes: { node: Write; start: number; end: number }[];
  hasQuery: boolean;
}

const OBSERVE: Builtin = {
  module: 'observer',
  name: 'observe',
  spellings: [],
  takesPage: true,
  parameters: [],
  returns: 'unknown',
  effects: ['acts'],
  implementation: () => undefined,
};

/** Each file is compiled once, as a fragment, so that its nodes are the same for every page. */
export class ObservedProject extends Project {
  readonly #compiled = new Map<string, Compiled<unknown> & { language: Language }>();
  readonly #modules = new Map<string, Module>();
  readonly #probes: Probe[] = [];
  readonly #running = new WeakMap<PageContext, Run>();
  readonly #runs = new Map<string, Run>();
  readonly #values: Records = new Map();
  readonly #firstValues: Records = new Map();
  readonly #outcomes: Records = new Map();

  constructor(root: string, options: CompileOptions) {
    super(root, { ...options, codeTarget: 'reference' });
  }

  override compile<Output>(path: string): Compiled<Output> & { language: Language } {
    const observe = (page: PageContext, probe: number, value: unknown): unknown => {
      this.#probes[probe]?.(this.#runOf(page), page, value);
      return value;
    };
    const compiled =
      this.#compiled.get(path) ??
      super.compile(path, 'ssi', (module) => {
        this.#modules.set(path, module);
        return instantiate(this.#watched(module), { [OBSERVE.module]: { observe } });
      });
    this.#compiled.set(path, compiled);
    return compiled as Compiled<Output> & { language: Language };
  }

  moduleOf(path: string): Module {
    this.compile(path);
    return this.#modules.get(path) as Module;
  }

  hasDirectives(path: string): boolean {
    const { source, main } = this.moduleOf(path);
    return (
      !main.body.some((node) => node.kind === 'Write' && literalText(node.value) === source.text) && source.text !== ''
    );
  }

  /** The files that a page went through, itself among them. */
  filesOf(page: string): ReadonlySet<string> {
    return this.#runs.get(page)?.files ?? new Set([page]);
  }

  /** Only what these pages showed counts. `editsIn` gives the links that are rewritten in a page's output. */
  evidenceOf(pages: ReadonlySet<string>, editsIn: (page: string) => readonly Edit[]): Evidence {
    const seenIn = (records: Records, node: Node): Seen =>
      new Map([...(records.get(node) ?? [])].filter(([page]) => pages.has(page)));
    const edits = editsByWrite(
      [...pages].flatMap((page) => this.#runs.get(page) ?? []),
      editsIn,
    );
    return {
      valuesOf: (node) => seenIn(this.#values, node),
      firstValuesOf: (node) => seenIn(this.#firstValues, node),
      outcomesOf: (node) =>
        Array.from(
          new Set([...seenIn(this.#outcomes, node).values()].flat()),
          (json) => JSON.parse(json as string) as Reached,
        ),
      editsOf: (node) => edits.get(node) ?? [],
    };
  }

  #runOf(page: PageContext): Run {
    const { path } = page.entry;
    const run = this.#running.get(page) ?? {
      path,
      files: new Set(),
      open: [],
      starts: [],
      writes: [],
      hasQuery: false,
    };
    if (!this.#running.has(page)) this.#runs.set(path, run);
    this.#running.set(page, run);
    return run;
  }

  #watched(module: Module): Module {
    const { main, source } = module;
    const entering = this.#step(main, (run, { frame: { query, depth } }) => {
      run.files.add(source.path);
      run.hasQuery ||= query !== undefined;
      const include = run.open.at(-1);
      if (include && depth > 0) include.target ??= { path: source.path, query };
    });
    return { ...module, main: { ...main, body: [entering, ...this.#inBlock(main.body)] } };
  }

  readonly #inBlock = (block: Block): Block => block.flatMap((node) => this.#inStatement(node));

  #inStatement(node: Stmt): Block {
    const inner = mapParts(node, this.#inBlock, this.#inExpr);
    if (inner.kind === 'Try') {
      const mark = (hasFailed: boolean): Stmt => this.#step(node, (run) => record(this.#values, node, run, hasFailed));
      return [{ ...inner, body: [...inner.body, mark(false)], handler: [mark(true), ...inner.handler] }];
    }
    if (node.kind === 'Write')
      return this.#measured(inner, (run, start, { output }) => run.writes.push({ node, start, end: output.length }));
    const keepOutput = (run: Run, start: number, { output }: PageContext): void =>
      record(this.#values, node, run, output.slice(start));
    if (node.kind === 'Include') {
      const steps = this.#included(node, inner as Include);
      return node.args.length > 0
        ? steps.flatMap((step) => (step.kind === 'Include' ? this.#measured(step, keepOutput) : step))
        : steps;
    }
    const writes = node.kind === 'Do' && node.value.kind === 'Call' && node.value.callee.effects.includes('writes');
    return writes ? this.#measured(inner, keepOutput) : [inner];
  }

  #measured(node: Stmt, done: (run: Run, start: number, page: PageContext) => void): Block {
    return [
      this.#step(node, ({ starts }, { output }) => starts.push(output.length)),
      node,
      this.#step(node, (run, page) => done(run, run.starts.pop() ?? 0, page)),
    ];
  }

  #included(node: Include, inner: Include): Block {
    const written = literalText(node.path);
    const start: Probe = ({ open }, _, value) => open.push({ written: written ?? String(value) });
    const end = this.#step(node, (run) => record(this.#outcomes, node, run, JSON.stringify(run.open.pop())));
    return written === undefined
      ? [{ ...inner, path: this.#probe(node, start, inner.path) }, end]
      : [this.#step(node, start), inner, end];
  }

  readonly #inExpr = (node: Expr): Expr => {
    const inner = mapOperands(node, this.#inExpr);
    if (node.kind === 'Literal' || node.kind === 'Reference') return inner;
    const name = serverVariableOf(node);
    return this.#probe(
      node,
      (run, page, value) => {
        record(this.#values, node, run, value);
        if (name !== undefined && page.get(name) === undefined && !(name === QUERY && run.hasQuery))
          record(this.#firstValues, node, run, value);
      },
      inner,
    );
  };

  #probe({ span }: Pick<Node, 'span'>, probe: Probe, value?: Expr): Expr {
    return new Builder(span).call(OBSERVE, this.#probes.push(probe) - 1, value);
  }

  #step(node: Pick<Node, 'span'>, probe: Probe): Stmt {
    return new Builder(node.span).do(this.#probe(node, probe));
  }
}

function serverVariableOf(node: Expr): string | undefined {
  const restated = node.kind === 'Call' ? ssiStaticForm.restate(node) : undefined;
  const [read] = restated ? findAll([restated], 'GetVariable') : [];
  return read?.variable.kind === 'Variable' && read.variable.group === 'server' ? read.variable.name : undefined;
}

function record(records: Records, node: Node, { path }: Run, value: unknown): void {
  const byPage = records.get(node) ?? new Map<string, unknown[]>();
  const values = byPage.get(path) ?? [];
  if (!values.includes(value)) values.push(value);
  records.set(node, byPage.set(path, values));
}

/** Traces each rewritten link back from a page's output to the statement that wrote its extension. */
function editsByWrite(runs: readonly Run[], editsIn: (page: string) => readonly Edit[]): Map<Write, LinkEdit[]> {
  const times = new Map<Write, number>();
  const found = new Map<Write, Map<number, Edit & { times: number }>>();
  for (const { path, writes } of runs) {
    for (const { node } of writes) times.set(node, (times.get(node) ?? 0) + 1);
    for (const edit of editsIn(path)) {
      const write = writes.find(({ start, end }) => start <= edit.extensionStart && edit.end <= end);
      if (!write) continue;
      const own = found.get(write.node) ?? new Map<number, Edit & { times: number }>();
      const [start = 0, extensionStart = 0, end = 0] = [edit.start, edit.extensionStart, edit.end].map(
        (offset) => offset - write.start,
      );
      found.set(
        write.node,
        own.set(end, { ...edit, start, extensionStart, end, times: (own.get(end)?.times ?? 0) + 1 }),
      );
    }
  }
  return new Map(
    Array.from(found, ([node, edits]) => [
      node,
      Array.from(edits.values(), (edit) => ({ ...edit, isAlways: edit.times === times.get(node) })).sort(
        (a, b) => a.end - b.end,
      ),
    ]),
  );
}
