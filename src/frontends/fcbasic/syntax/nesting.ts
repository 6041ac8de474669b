import type { Finding } from '../../../ir/finding.js';
import type { Source } from '../../../ir/source.js';
import type { Limits } from '../../../runtime/core/limits.js';
import { Refusal } from '../../refusal.js';
import type { Block, Close, Piece, Procedure, Statement } from './ast.js';
import { badSyntax, missingType, strayCloser, unclosedBlock, wrongNext } from '../diagnostics.js';
import { checkNesting } from '../checks/limits.js';
import { type Report, readPieces } from './lines.js';

/** One file. */
export interface Unit {
  readonly source: Source;
  /** Those outside any procedure. */
  readonly statements: readonly Statement[];
  readonly procedures: readonly Procedure[];
  readonly findings: readonly Finding[];
  /** Names that a bad line may have declared. */
  readonly spoilt: ReadonlySet<string>;
  /** In statements. */
  readonly size: number;
  /** Set if the file is past a limit, and was read only so far. It matters only to a program that has the file in it. */
  readonly refusal?: Refusal;
}

const CLOSERS = {
  If: 'End If',
  For: 'Next',
  Do: 'Loop',
  While: 'Wend',
  Select: 'End Select',
  Type: 'End Type',
  Sub: 'End Sub',
  Function: 'End Function',
};

export function parseUnit(source: Source, limits: Limits): Unit {
  const findings: Finding[] = [];
  const spoilt = new Set<string>();
  const report: Report = (span, problem) => void findings.push({ ...problem, span });
  const nesting = new Nesting(report, limits);
  let [size, refusal]: [number, Refusal?] = [0];
  try {
    for (const piece of readPieces(source, limits, report, spoilt)) {
      nesting.add(piece);
      size++;
    }
    nesting.abandon(0);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    refusal = error;
  }
  return { source, statements: nesting.statements, procedures: nesting.procedures, findings, spoilt, size, refusal };
}

class Nesting {
  readonly statements: Statement[] = [];
  readonly procedures: Procedure[] = [];
  readonly #open: Block[] = [];
  readonly #report: Report;
  readonly #limits: Limits;

  constructor(report: Report, limits: Limits) {
    this.#limits = limits;
    this.#report = report;
  }

  add(piece: Piece): void {
    const inner = this.#open.at(-1);
    if (inner?.kind === 'Type' && piece.kind !== 'Close') {
      if (piece.kind === 'Member') return void inner.members.push(piece.variable);
      if (piece.kind === 'Call') return this.#report(piece.span, missingType(piece.target.parts[0].name.text));
      if (piece.kind === 'Label') return;
      this.abandon(this.#open.length - 1);
    }
    switch (piece.kind) {
      case 'Sub':
      case 'Function':
        this.abandon(0);
        this.procedures.push(piece);
        return void this.#open.push(piece);
      case 'Member':
        return this.#report(
          piece.span,
          badSyntax('A declaration needs a word ahead of it.', 'Start the line with Dim.'),
        );
      case 'Close':
        return this.#close(piece);
      case 'Else':
      case 'ElseIf': {
        const block = this.#reach('If');
        if (block?.kind !== 'If' || block.otherwise) return this.#report(piece.span, strayCloser(piece.kind, 'If'));
        if (piece.kind === 'ElseIf') block.branches.push({ test: piece.test, body: [] });
        else block.otherwise = [];
        return;
      }
      case 'Case': {
        const block = this.#reach('Select');
        if (block?.kind !== 'Select') return this.#report(piece.span, strayCloser('Case', 'Select Case'));
        if (block.cases.some(({ items }) => !items))
          this.#report(piece.span, badSyntax('This Case comes after Case Else.', 'Put Case Else last.'));
        return void block.cases.push({ items: piece.items, body: [] });
      }
      default:
        this.#place(piece);
    }
  }

  /** Gives up on the blocks from a depth inward. */
  abandon(depth: number): void {
    for (const { kind, span } of this.#open.splice(depth)) this.#report(span, unclosedBlock(kind, CLOSERS[kind]));
  }

  #place(statement: Statement): void {
    const body = this.#body();
    if ('scope' in statement && this.#isInProcedure())
      this.#report(
        statement.span,
        badSyntax(
          `"${statement.scope}" cannot stand inside a procedure.`,
          'Move the line above the procedure, or declare a local with Dim, Const or Type alone.',
        ),
      );
    if (body) body.push(statement);
    // In a numbered program, the line of the first Case has a label.
    else if (statement.kind !== 'Label')
      this.#report(
        statement.span,
        badSyntax('This statement comes before the first Case.', 'Move it above Select Case, or under a Case.'),
      );
    if (statement.kind in CLOSERS && !(statement.kind === 'If' && statement.isInline))
      this.#open.push(statement as Block);
    checkNesting(
      this.#open.length - Number(this.#isInProcedure()),
      'blocks inside each other',
      statement.span,
      this.#limits,
    );
  }

  #isInProcedure(): boolean {
    return this.#open[0]?.kind === 'Sub' || this.#open[0]?.kind === 'Function';
  }

  #body(): Statement[] | undefined {
    const block = this.#open.at(-1);
    if (!block) return this.statements;
    if (block.kind === 'If') return block.otherwise ?? block.branches.at(-1)?.body;
    return block.kind === 'Select' ? block.cases.at(-1)?.body : block.kind === 'Type' ? undefined : block.body;
  }

  #close(close: Close): void {
    const { what, name, test, span } = close;
    const block = this.#reach(what);
    if (!block) {
      this.#report(span, strayCloser(CLOSERS[what], what));
      // The wrong one of the two still ends the procedure.
      if (what === 'Sub' || what === 'Function') this.#open.length = 0;
      return;
    }
    this.#open.pop();
    if (block.kind === 'For' && block.counter && name && name.key !== block.counter.key)
      this.#report(name.span, wrongNext(name.text, block.counter.text));
    if (block.kind === 'Do' && block.test && test)
      this.#report(
        span,
        badSyntax('This loop has a test at both ends.', 'Keep the test after Do or the one after Loop.'),
      );
    if (block.kind === 'For' || block.kind === 'Do' || block.kind === 'While') block.close = close;
  }

  /** The innermost open block of a kind. Those inside it were never closed. */
  #reach(kind: Block['kind']): Block | undefined {
    const depth = this.#open.findLastIndex((block) => block.kind === kind);
    if (depth >= 0) this.abandon(depth + 1);
    return this.#open[depth];
  }
}
