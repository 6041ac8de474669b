// Apache 2.4 expressions.
// Long repeats go 4096 bytes at a time, as the parser keeps a value for each pass.
// @start Expression: import('./expression-ast.js').Condition

{{
  import { inGroups } from '../ssi/chains.js';

  const chain = (operator, operands) =>
    inGroups(operands, (group) => group.reduce((left, right) => ({ kind: 'Logic', operator, left, right })));
  const ORDERS = { eq: '==', ne: '!=', lt: '<', le: '<=', gt: '>', ge: '>=' };
}}

Expression
  = _ @Or

Or
  = operands:And|1.., ("||" / "or" !NameChar) _| { return chain('||', operands); }

And
  = operands:Not|1.., ("&&" / "and" !NameChar) _| { return chain('&&', operands); }

Not
  = ("!" / "not" !NameChar) _ operand:Not { return { kind: 'Not', operand }; }
  / "(" _ inner:Or ")" _ { return { kind: 'Group', inner }; }
  / value:("true" / "false") !NameChar _ { return { kind: 'Constant', value: value === 'true' }; }
  / "-" operator:[A-Za-z_] !NameChar _ operand:Word { return { kind: 'Unary', operator, operand }; }
  / left:Word rest:Comparison { return { ...rest, left }; }

Comparison
  = operator:("=~" / "!~") _ source:Pattern flags:$"i"? _ { return { kind: 'Match', negated: operator === '!~', source, flags }; }
  / operator:$("=" "="? / "!=" / [<>] "="?) _ right:Word
    { return { kind: 'Compare', as: 'text', operator: operator === '=' ? '==' : operator, right }; }
  / "-"? name:("eq" / "ne" / "lt" / "le" / "gt" / "ge") !NameChar _ right:Word
    { return { kind: 'Compare', as: 'integer', operator: ORDERS[name], right }; }
  / "-"? "in" !NameChar _ "{" _ list:Word|1.., "," _| "}" _ { return { kind: 'In', list }; }
  / "-" operator:$([A-Za-z_] NameChar+) _ right:Word { return { kind: 'Binary', operator, right }; }

// Nothing escapes the delimiter.
Pattern
  = open:("m" @[/#$%^,;:?|!.'"-] / "m" @"_" !NameChar / "/") @$(next:. &{ return next !== open; })* .

Word
  = parts:(@Atom _)|1.., "." _| { return parts.flat(); }

Atom
  = $("-"? [0-9]+)
  / '"' parts:(Part / "'" / "}")* '"' { return parts; }
  / "'" parts:(Part / '"' / "}")* "'" { return parts; }
  / Variable
  / Capture
  / name:Name _ "(" _ argument:Word ")" { return { kind: 'Call', name, argument }; }

Part
  = Variable
  / Capture
  / Escape
  / $[^\\\n"'%}$]|1..4096|
  / $(!"%{" [%$])

Escape
  = "\\" digits:$[0-9]+
    {
      const code = /^[0-7]{1,3}$/.test(digits) ? Number.parseInt(digits, 8) : 256;
      return code > 255 ? error(`\\${digits} is not an octal byte`) : String.fromCharCode(code);
    }
  / "\\" character:. { return { n: '\n', r: '\r', t: '\t', b: '\b', f: '\f' }[character] ?? character; }

Variable
  = "%{" name:Name argument:(":" @Part+)? "}" { return argument ? { kind: 'Call', name, argument } : { kind: 'Request', name }; }

Capture
  = "$" digit:[0-9] { return { kind: 'Capture', number: Number(digit) }; }

Name = $([A-Za-z] NameChar*)

NameChar = [A-Za-z0-9_]

// A carriage return is an error.
_ = [ \t\n]*
