import type { Span } from '../../../ir/source.js';
import type { Fallback } from '../../frontend.js';

const SEPARATE = 'Rewrite the page without it, or edit the exact module by hand.';

/** What keeps a page in the exact form, and the edit to the template that would lift it. */
const OBSTACLES = {
  macro: [
    'a value that may hold a macro, such as a text stored with "=!"',
    'Store the finished text, or make the macro a function.',
  ],
  computedName: [
    'a variable whose name is computed',
    'Keep such values in one array, and compute the key, as in {a:{name}}.',
  ],
  computedCall: ['a command or a conversion whose name is computed', 'Choose among the names with "switch".'],
  link: ['a "link"', 'Use one name for the variable.'],
  alias: [
    'a "global" or "parent" that depends on the run',
    'Put it at the start of the function, or pass the value as an argument.',
  ],
  punctuation: [
    'a value whose own punctuation could change the text round it',
    'Keep commas, "=", "|", "#" and "@" out of the value.',
  ],
  operand: [
    'a condition with a value that may be more than one word or number',
    "Put quotes round the value, as in '{a}' == 'yes'.",
  ],
  expression: [
    'an expression that can be read only when the page runs',
    'Put quotes round its values, or split it into several.',
  ],
  visitorsSyntax: [
    "a visitor's text as a format or a list of names",
    "Write that part in the page, and pass the visitor's text as a value.",
  ],
  mixedText: [
    "a command's text in which the page's words and a visitor's cannot be told apart",
    'Build that text in a plain variable, or in the command itself.',
  ],
  order: ['a value that changes a variable in the middle of a text', 'Make the change in a statement of its own.'],
  shape: ['a variable that is used both as a text and as an array', 'Use one variable for each.'],
  include: [
    'an include whose file is computed, missing, or not BEE',
    "Name the file in full, and give it one of the site's endings for pages.",
  ],
  includeInFunction: ['an include inside a function', "Move the file's code into a function of its own."],
  definition: [
    'a call of a function that may be missing, or is defined more than once',
    'Define it once, at the top of a file that is included before the call.',
  ],
  argument: ['a computed default, or the arguments as a whole', 'Give each argument a name and a written default.'],
  object: [
    'an object whose methods or fields depend on the run',
    'Make it once with "new", and set its methods at the start of its constructor, in the same file.',
  ],
  setting: ['this use of a database object', SEPARATE],
  system: ['this use of a variable of the system', SEPARATE],
  command: ['this command', SEPARATE],
  sharedStore: ['a stored variable that a page in the exact form uses too', 'Lift the fallback of that page first.'],
  charset: ["a character set that is not that of the site's other pages", 'Save the file in the same one.'],
  fault: ['a syntax error', 'Mend the error that "ssic check" reports.'],
  unused: ['a function that no page calls', 'Delete it, or call it.'],
} as const;

/** Thrown where the plain form could behave differently. */
export class Obstacle extends Error implements Fallback {
  readonly span: Span;
  readonly construct: string;
  readonly remedy: string;

  constructor(kind: keyof typeof OBSTACLES, { span }: { readonly span: Span }) {
    super(kind);
    this.span = span;
    [this.construct, this.remedy] = OBSTACLES[kind];
  }
}
