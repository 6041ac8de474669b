import type { PageContext, Question } from '../runtime/page.js';
import type { Visit } from '../runtime/visit.js';
import type { Reply } from './reply.js';

const MAX_OUTCOMES_PER_PAGE = 16;
const MAX_QUESTIONS = 64;
const MAX_BYTES = 128 * 1024 * 1024;
/** Roughly what a fork, or a diagnostic, costs in memory. */
const OVERHEAD = 256;

interface Fork {
  readonly question: Question;
  readonly answers: Map<string | undefined, Fork | Reply>;
}

/**
 * The replies that pages have given, each under the answers that its run got from the request. A page is a function of
 * those answers, so the tree for a page that asks nothing is just its bytes. Past the bounds, pages simply run.
 */
export class Outcomes {
  readonly #trees = new Map<string, Fork | Reply>();
  readonly #counts = new Map<string, number>();
  #bytes = 0;

  find(path: string, visit: Visit): Reply | undefined {
    let node = this.#trees.get(path);
    while (node && 'question' in node) node = node.answers.get(node.question(visit));
    return node;
  }

  keep({ entry: { path }, asked, isRepeatable, output }: PageContext, reply: Reply): void {
    const count = this.#counts.get(path) ?? 0;
    if (!isRepeatable || count >= MAX_OUTCOMES_PER_PAGE || asked.length > MAX_QUESTIONS) return;
    const size = asked.reduce(
      (sum, { answer = '' }) => sum + OVERHEAD + answer.length,
      output.length + reply.diagnostics.length * OVERHEAD,
    );
    if (this.#bytes + size > MAX_BYTES) return;
    this.#bytes += size;
    this.#counts.set(path, count + 1);

    let branches: Map<string | undefined, Fork | Reply> = this.#trees;
    let key: string | undefined = path;
    for (const { question, answer } of asked) {
      const node: Fork | Reply = branches.get(key) ?? { question, answers: new Map() };
      if (!('question' in node)) return;
      branches.set(key, node);
      [branches, key] = [node.answers, answer];
    }
    branches.set(key, reply);
  }

  clear(): void {
    this.#trees.clear();
    this.#counts.clear();
    this.#bytes = 0;
  }
}
