// Any use of a form loads it, which may have to wait. Where the form is sure to be loaded already, a use is plain access.
import { Builder, literalText } from '../../../../ir/builder.js';
import type { Block, Expr, Node, Procedure, Stmt } from '../../../../ir/nodes.js';
import { blocksOf, childrenOf, eachNode, mapOperands, mapParts, someNode } from '../../../../ir/walk.js';
import { lowerAscii } from '../../../../text/bytes.js';
import { fcbasic as f } from '../../../fcbasic.generated.js';
import type { Application } from '../../forms/application.js';
import { LOADED_FIELD, LOADED_FORM, LOADED_TABLE } from './markers.js';

/** By their names. */
type Forms = Set<string>;

export function findLoadedForms(procedures: readonly Procedure[], application: Application): Procedure[] {
  const unloading = new Unloading(procedures, application);
  const called = new Set<string>();
  for (const { body } of procedures) eachNode(body, (node) => node.kind === 'Invoke' && called.add(node.name));
  // Each procedure that is called starts with all forms, and loses those that some caller may lack.
  const entries = new Map(
    procedures.map(({ name }): [string, Forms] => [name, new Set(called.has(name) ? unloading.all : [])]),
  );
  for (const { name, events } of application.forms.values())
    for (const { procedure } of events) entries.set(procedure.name.text, new Set([name]));

  for (;;) {
    let hasShrunk = false;
    const noteCall = (callee: string, loaded: Forms): void => {
      for (const form of entries.get(callee) ?? [])
        if (!loaded.has(form)) hasShrunk = Boolean(entries.get(callee)?.delete(form));
    };
    const result = procedures.map((each) => ({
      ...each,
      body: rewrite(each.body, new Set(entries.get(each.name)), unloading, noteCall),
    }));
    if (!hasShrunk) return result;
  }
}

function rewrite(
  body: Block,
  entry: Forms,
  unloading: Unloading,
  noteCall: (callee: string, loaded: Forms) => void,
): Block {
  // After a jump or an error, nothing is known of what has run.
  const hasJumps = someNode(body, ({ kind }) => kind === 'Own' || kind === 'Routine');
  const forget = (loaded: Forms, code: readonly Node[]): void => {
    for (const form of unloading.in(code)) loaded.delete(form);
  };

  /** Its operands have run by now. `isSure` says that it runs whenever its statement does. */
  function follow(node: Expr, loaded: Forms, isSure: boolean): void {
    const form = formLoadedBy(node);
    if (node.kind === 'Invoke') noteCall(node.name, loaded);
    if (form !== undefined && loaded.has(form)) return;
    if (form !== undefined && isSure && !hasJumps) loaded.add(form);
    for (const each of unloading.by(node)) loaded.delete(each);
  }

  function inExpr(original: Expr, loaded: Forms, isSure: boolean): Expr {
    const isLazy = original.kind === 'Choice' || (original.kind === 'Binary' && /^[&|?]/.test(original.operator));
    let index = 0;
    const node = mapOperands(original, (operand) => {
      const form = formLoadedBy(operand);
      const isKnown = form !== undefined && loaded.has(form) && !isDisplay(original);
      if (isKnown) return new Builder(operand.span).call(LOADED_FORM, form);
      return inExpr(operand, loaded, isSure && !(isLazy && index++ > 0));
    });
    follow(node, loaded, isSure);
    const [owner] = node.kind === 'Call' ? node.args : [];
    if (node.kind !== 'Call' || owner?.kind !== 'Call' || owner.callee !== LOADED_FORM) return node;
    const callee = node.callee === f.fieldOf ? LOADED_FIELD : node.callee === f.tableOf ? LOADED_TABLE : undefined;
    return callee ? new Builder(node.span).call(callee, owner.args[0], node.args[1]) : node;
  }

  function inStatement(node: Stmt, loaded: Forms): Stmt[] {
    const first = hasJumps || node.kind === 'Loop' ? undefined : firstUse(node, loaded);
    const form = first && formLoadedBy(first);
    // As a statement of its own, the wait for the form does not clutter the one that uses it.
    if (first && form !== undefined && !unloading.by(first).has(form)) {
      follow(first, loaded, true);
      return [new Builder(node.span).do(first), ...inStatement(node, loaded)];
    }
    if (node.kind === 'Loop') forget(loaded, [node]);
    let index = 0;
    const result = mapParts(
      node,
      (block) => inBlock(block, new Set(loaded)),
      (expr) => inExpr(expr, loaded, node.kind !== 'Loop' && index++ === 0),
    );
    forget(loaded, blocksOf(result).flat());
    return [result];
  }

  const inBlock = (block: Block, loaded: Forms): Block => block.flatMap((node) => inStatement(node, loaded));
  if (hasJumps) forget(entry, body);
  return inBlock(body, entry);
}

/** The use of a form that is not known to be loaded, if nothing with an effect comes before it in a statement. */
function firstUse(statement: Stmt, loaded: Forms): Expr | undefined {
  const isIdle = ({ kind }: Node): boolean => ['Literal', 'Local', 'Position', 'Globals'].includes(kind);
  if (!['Do', 'Return', 'If', 'Switch'].includes(statement.kind)) return undefined;
  for (let node: Node | undefined = statement; node;) {
    const isLazy: boolean = node.kind === 'Choice' || node.kind === 'Binary' || node.kind === 'If';
    const operands: readonly Node[] =
      node.kind === 'Store' && node.target.kind === 'Member' && isIdle(node.target.object)
        ? [node.value]
        : childrenOf(node);
    const next: Node | undefined = (isLazy || node.kind === 'Switch' ? operands.slice(0, 1) : operands).find(
      (each) => !isIdle(each),
    );
    const form = next && formLoadedBy(next);
    if (form !== undefined)
      return node === statement || isDisplay(node) || loaded.has(form) ? undefined : (next as Expr);
    node = next;
  }
  return undefined;
}

/** `show` and `hide` load their form themselves. */
function isDisplay(node: Node): boolean {
  return node.kind === 'Call' && node.callee === f.displayForm;
}

function formLoadedBy(node: Node): string | undefined {
  return node.kind === 'Call' && node.callee === f.useForm && node.args[0] ? literalText(node.args[0]) : undefined;
}

/** Tells which forms some code may unload, also through the procedures and events that it leads to. */
class Unloading {
  readonly all: readonly string[];
  readonly #bodies: ReadonlyMap<string, Block>;
  readonly #known = new Map<string, Forms>();

  constructor(procedures: readonly Procedure[], { forms }: Application) {
    this.all = Array.from(forms.values(), ({ name }) => name);
    this.#bodies = new Map(procedures.map(({ name, body }) => [lowerAscii(name), body]));
  }

  in(code: readonly Node[]): Forms {
    const forms: Forms = new Set();
    eachNode(code, (node) => this.by(node).forEach((form) => forms.add(form)));
    return forms;
  }

  /** By one node, without its operands. */
  by(node: Node): Forms {
    const { forms, procedures } = this.#stepsOf(node);
    return new Set([...forms, ...procedures.flatMap((name) => [...this.#within(lowerAscii(name))])]);
  }

  #within(start: string): Forms {
    const known = this.#known.get(start);
    if (known) return known;
    const [found, reached]: [Forms, Set<string>] = [new Set(), new Set([start])];
    // A set's iterator also visits what is added on the way.
    for (const name of reached) {
      eachNode(this.#bodies.get(name) ?? [], (node) => {
        const { forms, procedures } = this.#stepsOf(node);
        for (const form of forms) found.add(form);
        for (const procedure of procedures) reached.add(lowerAscii(procedure));
      });
    }
    this.#known.set(start, found);
    return found;
  }

  /** The forms that a node unloads itself, and the procedures that it may run. */
  #stepsOf(node: Node): { forms: readonly string[]; procedures: readonly string[] } {
    if (node.kind !== 'Call') return { forms: [], procedures: node.kind === 'Invoke' ? [node.name] : [] };
    const { callee, args } = node;
    const textAt = (call: Expr | undefined, index: number): string | undefined =>
      call?.kind === 'Call' && call.args[index] ? literalText(call.args[index]) : undefined;
    if (callee === f.useForm || callee === f.discardForm) {
      const name = textAt(node, 0);
      const forms = name !== undefined && this.all.includes(name) ? [name] : this.all;
      const event = callee === f.useForm ? 'Load' : 'Unload';
      return { forms: event === 'Load' ? [] : forms, procedures: forms.map((form) => `${form}.${event}`) };
    }
    if (callee !== f.setFocus && callee !== f.fireEvent) return { forms: [], procedures: [] };
    const [field] = args;
    const form = textAt(field, 0) ?? textAt(field?.kind === 'Call' ? field.args[0] : undefined, 0);
    return { forms: [], procedures: [`${form}.${textAt(field, 1)}.${textAt(node, 1) ?? 'GotFocus'}`] };
  }
}
