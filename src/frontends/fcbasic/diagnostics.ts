import type { Problem } from '../../ir/finding.js';
import { MAX_DIMENSIONS } from '../../runtime/fcbasic/arrays/storage.js';
import { suggest } from '../suggest.js';
import { withoutSuffix } from './checks/habits.js';

/** A line cannot be read as BASIC. */
export const badSyntax = (message: string, hint: string): Problem => ({
  severity: 'error',
  code: 'basic-syntax',
  message,
  hint,
});

/** A name is used and has no declaration before it, in its module or in one beside it. */
export const unknownName = (name: string, known: Iterable<string>): Problem => ({
  severity: 'error',
  code: 'basic-unknown-name',
  message: `"${name}" is not declared.`,
  hint:
    withoutSuffix(name) ??
    suggest(name, known) ??
    'Declare it before this line with Dim or Const, or write a Sub or Function of that name.',
});

/** The name after `As` is no type. */
export const unknownType = (name: string, known: Iterable<string>): Problem => ({
  severity: 'error',
  code: 'basic-unknown-type',
  message: `There is no type named "${name}".`,
  hint: suggest(name, known) ?? 'Use Integer, Long, Single, Double, Currency, Date or String, or define it with Type.',
});

/** A record has no member of this name, or the value is no record. */
export const unknownMember = (owner: string, name: string, known: readonly string[]): Problem => ({
  severity: 'error',
  code: 'basic-unknown-member',
  message: `${owner} has no member named "${name}".`,
  hint:
    suggest(name, known) ??
    (known.length > 0 ? `Its members are ${known.join(', ')}.` : 'Only records and objects have members.'),
});

/** An object has no such member here. The real lists are lost, so the program compiles, and gets error 445 if it gets there. */
export const unsupportedMember = (owner: string, name: string, known: readonly string[]): Problem => ({
  severity: 'warning',
  code: 'basic-unsupported-member',
  message: `${owner}.${name} is not supported, and raises error 445.`,
  hint:
    suggest(name, known) ??
    (known.length > 0 ? `Its members are ${known.join(', ')}.` : `${owner} needs a FirstClass server.`),
});

/** A jump names a label that its procedure does not have. */
export const unknownLabel = (name: string, known: Iterable<string>): Problem => ({
  severity: 'error',
  code: 'basic-unknown-label',
  message: `This procedure has no label "${name}".`,
  hint: suggest(name, known) ?? `Start a line of this procedure with "${name}:". A jump cannot leave its procedure.`,
});

/** A name is declared twice in one procedure, in one type, or at module level anywhere in a program. */
export const duplicateName = (name: string, first: string): Problem => ({
  severity: 'error',
  code: 'basic-duplicate-name',
  message: `"${name}" is declared twice.`,
  hint: `The first is at ${first}. Rename one; case does not tell names apart.`,
});

/** A procedure has two labels of one name or number. */
export const duplicateLabel = (name: string, first: string): Problem => ({
  severity: 'error',
  code: 'basic-duplicate-label',
  message: `The label "${name}" is declared twice.`,
  hint: `The first is at ${first}. Rename one.`,
});

/** A variable, a parameter, a member or a function has no `As`. */
export const missingType = (name: string): Problem => ({
  severity: 'error',
  code: 'basic-missing-type',
  message: `"${name}" has no type.`,
  hint: 'Add "As" and a type, on the same line. Each name needs its own, and there is no Variant.',
});

/** A constant is assigned to, or used as a counter. */
export const assignedConstant = (name: string): Problem => ({
  severity: 'error',
  code: 'basic-assignment-to-constant',
  message: `"${name}" is a constant, and cannot be changed.`,
  hint: 'Declare it with Dim if it must change.',
});

/** The left side of an assignment is no variable, element or member, or a counter is no numeric variable. */
export const notAssignable = (name: string, wanted: string): Problem => ({
  severity: 'error',
  code: 'basic-not-assignable',
  message: `"${name}" cannot be assigned to here.`,
  hint: `This needs ${wanted}.`,
});

/** `Option Base` is followed by something other than 0 or 1. */
export const badOptionBase = (): Problem => ({
  severity: 'error',
  code: 'basic-bad-option-base',
  message: 'Option Base must be 0 or 1.',
  hint: 'For another first index, declare the array with "first To last".',
});

/** A program has a second `Option Base`, in any of its modules. */
export const secondOptionBase = (first: string): Problem => ({
  severity: 'error',
  code: 'basic-second-option-base',
  message: 'Option Base is given twice.',
  hint: `It holds for the whole program. Keep the one at ${first}.`,
});

/** `Option` stands inside a procedure. */
export const localOption = (): Problem => ({
  severity: 'error',
  code: 'basic-local-option',
  message: 'Option cannot stand inside a procedure.',
  hint: 'Move it to the top of the file.',
});

/** Constant bounds give an array more than 61 dimensions, or more elements than `limits.arrayElements`. */
export const arrayTooLarge = (name: string, limit: number): Problem => ({
  severity: 'error',
  code: 'basic-array-too-large',
  message: `The array "${name}" is too large.`,
  hint: `The limits are ${MAX_DIMENSIONS} dimensions and ${limit} elements. For more elements, raise "limits.arrayElements" in the config.`,
});

/** A length of a string, or a bound of an array in a type, is not a constant that fits. */
export const notConstant = (what: string): Problem => ({
  severity: 'error',
  code: 'basic-not-constant',
  message: `${what} must be a constant, and cannot be negative.`,
  hint: 'Use a number, or a Const whose value is known before the program runs.',
});

/** A constant or a type depends on itself. */
export const circularDefinition = (name: string): Problem => ({
  severity: 'error',
  code: 'basic-circular-definition',
  message: `"${name}" is defined in terms of itself.`,
  hint: 'Break the circle. For a list of records, use an array and keep indexes.',
});

/** A call has too few or too many arguments. */
export const wrongArgumentCount = (name: string, count: number, usage: string): Problem => ({
  severity: 'error',
  code: 'basic-argument-count',
  message: `${name} does not take ${count} ${count === 1 ? 'argument' : 'arguments'}.`,
  hint: `Call it as ${usage}.`,
});

/** An array gets another number of indexes than it has dimensions, or something else gets indexes. */
export const wrongIndexCount = (name: string, count: number, rank: number | undefined): Problem => ({
  severity: 'error',
  code: 'basic-index-count',
  message:
    rank === undefined
      ? `"${name}" is not an array.`
      : `"${name}" has ${rank} ${rank === 1 ? 'dimension' : 'dimensions'}, not ${count}.`,
  hint:
    rank === undefined
      ? 'Remove the brackets, or declare it with bounds.'
      : 'Give one index for each dimension. ReDim cannot change their number.',
});

/** A variable is passed `ByRef` to a parameter of another type. */
export const byRefMismatch = (parameter: string, wanted: string, found: string): Problem => ({
  severity: 'error',
  code: 'basic-byref-mismatch',
  message: `The ByRef parameter "${parameter}" is ${wanted}, and this is ${found}.`,
  hint: 'Declare both with one type. To pass a copy, put the argument in brackets of its own.',
});

/** A record, an array, an object or a `Sub` is used where a number, a date or a text is needed. */
export const notAValue = (found: string, hint: string): Problem => ({
  severity: 'error',
  code: 'basic-not-a-value',
  message: `This is ${found}, and cannot be used as a value.`,
  hint,
});

/** A record, an array or an object is needed, and this has another type. */
export const typeMismatch = (wanted: string, found: string): Problem => ({
  severity: 'error',
  code: 'basic-type-mismatch',
  message: `This must be ${wanted}, and is ${found}.`,
  hint: 'Records, arrays and objects convert only to their own type.',
});

/** A variable stands alone, as if it were a statement. */
export const notCallable = (name: string): Problem => ({
  severity: 'error',
  code: 'basic-not-callable',
  message: `"${name}" is not a Sub or a Function.`,
  hint: 'To store a value in it, write "=" and the value.',
});

/** `Sort` is given something that it cannot sort. */
export const badSortArgument = (found: string): Problem => ({
  severity: 'error',
  code: 'basic-bad-sort-argument',
  message: `Sort cannot sort ${found}.`,
  hint: 'It takes an array of numbers, dates or strings that has one dimension.',
});

/** A closer, an `Else` or a `Case` has no block to belong to. */
export const strayCloser = (closer: string, opener: string): Problem => ({
  severity: 'error',
  code: 'basic-stray-closer',
  message: `This "${closer}" has no "${opener}".`,
  hint:
    opener === 'If'
      ? 'Remove it. An If with a statement after its Then ends with its line.'
      : `Remove it, or add the missing "${opener}".`,
});

/** A block is never closed. It is reported on its opening line. */
export const unclosedBlock = (opener: string, closer: string): Problem => ({
  severity: 'error',
  code: 'basic-unclosed-block',
  message: `This "${opener}" is never closed.`,
  hint: `Add "${closer}" where the block ends.`,
});

/** `Next` names another variable than its `For`. */
export const wrongNext = (name: string, counter: string): Problem => ({
  severity: 'error',
  code: 'basic-wrong-next',
  message: `"Next ${name}" closes the loop that counts "${counter}".`,
  hint: `Write "Next ${counter}". Inner loops must close first.`,
});

/** An `Exit` stands in nothing of the kind that it names. */
export const strayExit = (what: string): Problem => ({
  severity: 'error',
  code: 'basic-stray-exit',
  message: `"Exit ${what}" is not inside a ${what === 'Loop' ? 'Do or While' : what}.`,
  hint: 'Name the block that it stands in. Exit alone leaves the nearest loop, or else the procedure.',
});

/** A file that has procedures also has a statement outside them. */
export const outsideProcedure = (): Problem => ({
  severity: 'error',
  code: 'basic-outside-procedure',
  message: 'This statement is outside any procedure.',
  hint: 'Move it into Sub Main. Only Option, Dim, Const and Type can stand here.',
});

/** An `If` tests a number that may be neither `TRUE` nor `FALSE`. Only -1 passes. */
export const numberAsCondition = (): Problem => ({
  severity: 'warning',
  code: 'basic-number-as-condition',
  message: 'This condition passes only when it is exactly -1.',
  hint: 'Compare it, as in "<> 0", or set "basic.truth" to "nonzero" in the config.',
});

/** `And`, `Or`, `Xor` or `Not` is given numbers. It works on their truth, where Visual Basic's works on their bits. */
export const logicOnNumbers = (operator: string): Problem => ({
  severity: 'warning',
  code: 'basic-logic-on-numbers',
  message: `"${operator}" gives only TRUE or FALSE here. It does not work on bits, as it does in Visual Basic.`,
  hint: 'If truth is meant, compare each number, as in "n <> 0". To test one bit, divide: "(n \\ 4) Mod 2 = 1".',
});

/** `\` or `Mod` is given a number that may have a fraction. That is dropped, where Visual Basic rounds. */
export const fractionDropped = (operator: string): Problem => ({
  severity: 'warning',
  code: 'basic-fraction-dropped',
  message: `"${operator}" drops the fraction of this number, where Visual Basic would round it.`,
  hint: 'Write Fix(...) to say that this is meant, or CLng(...) to round.',
});

/** A procedure changes a parameter, and nothing reads the change. Arguments are copies, unless they are `ByRef`. */
export const lostChange = (name: string): Problem => ({
  severity: 'warning',
  code: 'basic-lost-change',
  message: `The caller does not see this change to "${name}", as it would in Visual Basic.`,
  hint: `Arguments are copies here. Declare the parameter as "ByRef ${name}".`,
});
