// Finds the line of a template that printed each byte of a response, by running code that notes each statement.
import { core } from '../../frontends/index.js';
import { Builder } from '../../ir/builder.js';
import type { Block, Module } from '../../ir/nodes.js';
import type { Span } from '../../ir/source.js';
import { mapBodies, mapParts } from '../../ir/walk.js';
import { Loader } from '../../project/load/loader.js';
import { storeOver } from '../../project/load/open-site.js';
import { PinnedProject } from '../../project/pinned-project.js';
import type { CompileOptions } from '../../project/project.js';
import type { PageContext } from '../../runtime/core/page.js';
import { Server } from '../../server/server.js';
import { toUnicode } from '../../text/bytes.js';
import { MASKED } from './answers.js';
import type { Origin, Origins } from './groups.js';
import type { SiteFactory } from './player.js';
import type { GoldenResult } from './run.js';

/** What a page printed, and the statement that was running from each offset on. */
interface Printed {
  readonly page: PageContext;
  readonly marks: { readonly offset: number; readonly span: Span }[];
}

/** How much of the output is looked for in a template, to find the place within a statement. */
const SAMPLE = 16;

export class OriginProject extends PinnedProject {
  readonly #spans: Span[] = [];
  /** For each request that was played. */
  readonly #printed: (Printed | undefined)[] = [];

  constructor(root: string, options: CompileOptions) {
    // Any other code merges the text of several statements into one write.
    super(root, { ...options, codeTarget: 'reference' });
  }

  readonly open: SiteFactory = (options) => {
    let printed: Printed | undefined;
    const onEnter = (page: PageContext): void => {
      if (printed?.page !== page) printed = { page, marks: [] };
    };
    const log = (line: string): void => {
      const span = line.startsWith('\0') && this.#spans[Number(line.slice(1))];
      if (!span || !printed) return;
      const { marks, page } = printed;
      // Those statements printed nothing, or into a variable.
      while ((marks.at(-1)?.offset ?? -1) >= page.output.length) marks.pop();
      marks.push({ offset: page.output.length, span });
    };
    const store = { ...storeOver(new Loader(this, { onEnter }), options), keepsReplies: false };
    const server = new Server(store, this.settings, { ...options, log });
    const note = <Reply>(reply: Reply): Reply => {
      this.#printed.push(printed);
      printed = undefined;
      return reply;
    };
    return {
      fetch: (request) => server.fetch(request).then(note),
      render: (url, init) => server.render(url, init).then(note),
      close: () => server.close(),
    };
  };

  /** `results` are those of the requests that were played, in order. */
  originsFor(results: readonly GoldenResult[]): Origins {
    const printed = new Map(results.map((result, index) => [result, this.#printed[index]]));
    return (result, offset) => {
      const run = printed.get(result);
      const at = run && offsetInOutput(result.actual, offset, run.page.output);
      return run && at !== undefined ? originAt(run, at) : undefined;
    };
  }

  protected override prepare(module: Module): Module {
    return mapBodies(module, (body) => this.#watch(body));
  }

  #watch(block: Block): Block {
    return block.flatMap((node) => [
      new Builder(node.span).run(core.trace, `\0${this.#spans.push(node.span) - 1}`),
      mapParts(node, (body) => this.#watch(body)),
    ]);
  }
}

/** An answer has its status and headers first, and masks in place of some of the output. */
function offsetInOutput(answer: string, offset: number, output: string): number | undefined {
  let [from, found] = [answer.indexOf('\n\n') + 2, 0];
  if (offset < from || offset >= answer.length) return undefined;
  for (const piece of answer.slice(from).split(MASKED)) {
    found = output.indexOf(piece, found);
    if (found < 0) return undefined;
    if (offset < from + piece.length + MASKED.length) return found + Math.min(offset - from, piece.length);
    from += piece.length + MASKED.length;
    found += piece.length;
  }
  return undefined;
}

function originAt({ page: { output }, marks }: Printed, offset: number): Origin | undefined {
  const index = marks.findLastIndex((each) => each.offset <= offset);
  const mark = marks[index];
  if (!mark) return undefined;
  const { source, start } = mark.span;
  const sample = output.slice(offset, Math.min(offset + SAMPLE, marks[index + 1]?.offset ?? Infinity));
  const isLiteral = source.text.startsWith(output.slice(mark.offset, offset + 1), start);
  const within = source.text.slice(start, mark.span.end).indexOf(sample);
  const at = start + (isLiteral ? offset - mark.offset : Math.max(within, 0));
  return { file: toUnicode(source.path.slice(1)), line: source.position(at).line };
}
