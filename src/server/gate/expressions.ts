// Apache's expressions, as `<If>`, `Require expr`, `Header` and others take them.
import { compareIntegers, escapeLdap, meansTrue, unescapePath } from '../../runtime/apache/conditions.js';
import { md5, sha1 } from '../../runtime/apache/digests.js';
import type { Order, Word } from '../../runtime/apache/expression-ast.js';
import { inSubnet } from '../../runtime/apache/subnets.js';
import { fnmatch, strcmatch, strmatch } from '../../runtime/apache/wildcards.js';
import { headerOf } from '../../runtime/core/visit.js';
import type { Captures } from '../../runtime/regex/match.js';
import { escapeUrl, fromBase64, toBase64 } from '../../runtime/ssi/encodings.js';
import { lowerAscii, upperAscii } from '../../text/bytes.js';
import type { Passage } from './passage.js';
import type { Condition } from './rules.js';
import { isServerVariable, serverVariable } from './variables.js';

/** The answer that is being given its headers. */
export interface Answer {
  readonly status: number;
  readonly header: (name: string) => string | undefined;
}

type Function = (argument: string, on: Evaluation) => string | undefined;

const variable: Function = (name, { passage }) => passage.get(name);
const header: Function = (name, { passage }) => passage.header(name);

const FUNCTIONS = new Map<string, Function>(
  Object.entries<Function>({
    // What `%{NAME}e` in a `Header` line stands for.
    '%e': (name, { passage }) => passage.get(name) ?? '(null)',
    base64: toBase64,
    env: variable,
    escape: escapeUrl,
    http: header,
    ldap: escapeLdap,
    md5,
    req: header,
    req_novary: (name, { passage }) => headerOf(passage.visit, name.toLowerCase()),
    reqenv: variable,
    resp: (name, { answer }) => answer?.header(name.toLowerCase()),
    sha1,
    tolower: lowerAscii,
    toupper: upperAscii,
    unbase64: fromBase64,
    unescape: unescapePath,
    v: variable,
  }),
);
const OF_ANSWER = new Map<string, (answer: Answer | undefined) => string | undefined>([
  ['CONTENT_TYPE', (answer) => answer?.header('content-type')],
  ['REQUEST_STATUS', (answer) => String(answer?.status ?? 200)],
]);
const BINARY = new Map(Object.entries({ fnmatch, ipmatch: inSubnet, strcmatch, strmatch }));

export const isFunction = (name: string): boolean => FUNCTIONS.has(name);
export const isVariable = (name: string): boolean => OF_ANSWER.has(name) || isServerVariable(name);
export const isUnary = (operator: string): boolean => 'znTRdefsLhF'.includes(operator);
export const isBinary = (operator: string): boolean => BINARY.has(operator);

/** One use of an expression. */
export class Evaluation {
  readonly passage: Passage;
  readonly answer: Answer | undefined;
  /** Of the last pattern that matched. */
  captures: Captures = [];

  constructor(passage: Passage, answer?: Answer) {
    this.passage = passage;
    this.answer = answer;
  }

  holds(node: Condition): boolean {
    switch (node.kind) {
      case 'Constant':
        return node.value;
      case 'Not':
        return !this.holds(node.operand);
      case 'Logic':
        return node.operator === '&&'
          ? this.holds(node.left) && this.holds(node.right)
          : this.holds(node.left) || this.holds(node.right);
      case 'Compare': {
        const compare = node.as === 'text' ? compareTexts : compareIntegers;
        return isInOrder(compare(this.text(node.left), this.text(node.right)), node.operator);
      }
      case 'In':
        return node.list.map((word) => this.text(word)).includes(this.text(node.left));
      case 'Unary':
        return this.#test(node.operator, this.text(node.operand));
      case 'Binary':
        return BINARY.get(node.operator)?.(this.text(node.left), this.text(node.right)) ?? false;
      case 'Match': {
        const captures = node.pattern.exec(this.text(node.left));
        if (captures) this.captures = captures;
        return captures !== null;
      }
    }
  }

  text(word: string | Word): string {
    return typeof word === 'string' ? word : word.map((part) => this.#part(part) ?? '').join('');
  }

  #part(part: Word[number]): string | undefined {
    if (typeof part === 'string') return part;
    if (part.kind === 'Capture') return this.captures[part.number];
    if (part.kind === 'Call') return FUNCTIONS.get(part.name)?.(this.text(part.argument), this);
    return OF_ANSWER.get(part.name)?.(this.answer) ?? serverVariable(part.name, this.passage);
  }

  #test(operator: string, text: string): boolean {
    if (operator === 'z' || operator === 'n') return (text === '') === (operator === 'z');
    if (operator === 'T') return meansTrue(text);
    return operator === 'R' ? inSubnet(this.passage.address(), text) : this.passage.testFile(operator, text);
  }
}

/** The result of an expression, or nothing if that rests on an address that is not known. */
export function surelyHolds(condition: Condition, passage: Passage): boolean | undefined {
  passage.headersRead = [];
  const holds = passage.surely(() => new Evaluation(passage).holds(condition));
  passage.varyByHeadersRead();
  return holds;
}

export function compareTexts(left: string, right: string): number {
  return left === right ? 0 : left < right ? -1 : 1;
}

/** Whether the result of a comparison fits an operator. */
export function isInOrder(sign: number, order: Order): boolean {
  return sign === 0 ? order.endsWith('=') && order !== '!=' : order === '!=' || order.startsWith(sign < 0 ? '<' : '>');
}

/** Puts a pattern's groups in the place of `$0` to `$9`. */
export function withCaptures(text: string, captures: Captures, escape = (group: string): string => group): string {
  return text.replace(
    /\\([$&])|\$(\d)/g,
    (_, plain?: string, group?: string) => plain ?? escape(captures[Number(group)] ?? ''),
  );
}
