// FirstClass Internet Services script: commands and tags, the text of a value, and expressions.
// Long repeats go 4096 bytes at a time, as the parser keeps a value for each pass.
// @start Markup: import('./ast.js').Markup
// @start Value: import('./ast.js').Parts
// @start Expression: import('./ast.js').Expression

{{
  import { lowerAscii } from '../../../text/bytes.js';

  const chain = (first, rest) =>
    rest.length > 0 ? { kind: 'Chain', first, links: rest.map(([operator, right]) => ({ operator, right })) } : first;
}}

Markup
  = Command
  / Tag
  / Opening UpToEnd { return { kind: 'Malformed', reason: 'it must be a name, and then name="value" pairs', ...range() }; }
  / &Opening { return { kind: 'Unfinished', start: offset(), end: input.length }; }
  / "<X-FC-"i { return { kind: 'Text', ...range() }; }

Command
  = Opening "rem"i !NameChar UpToEnd { return { kind: 'Directive', name: 'rem', attributes: [], ...range() }; }
  / Opening name:Name attributes:(_ @Attribute Counted)* _ "-->" { return { kind: 'Directive', name: lowerAscii(name), attributes, ...range() }; }

// The search that comes first decides whether a space may stand here.
Opening = "<!--" [ \t]* "#"

UpToEnd = ($(!"-->" .)|1..4096|)* "-->"

Counted = "" { options.onPiece?.(); }

Attribute
  = name:Name _ "=" _ value:Quoted { return { name: lowerAscii(name), value }; }

Quoted
  = '"' text:$($("\\" . / [^"\\])|1..4096|)* '"' { return text.replaceAll('\\"', '"'); }
  / "'" text:$($("\\" . / [^'\\])|1..4096|)* "'" { return text.replaceAll("\\'", "'"); }

Tag
  = "<X-FC-"i name:$[A-Za-z0-9_-]+ args:(Space+ @Argument)* _ ">"
    { return { kind: 'Tag', name: name.toUpperCase(), args, text: text(), ...range() }; }

Argument
  = parts:(@(Embedded / QuotedArgument / $[^ \t\r\n"<>$\\]|1..4096| / [$\\]) Counted)+ { return parts.flat(); }

QuotedArgument
  = '"' @(@(Embedded / $[^"<$\\]|1..4096| / [^"]) Counted)* '"'

Embedded
  = Variable
  / "\\" @"$"
  / &"<!--#echo"i @Command

Variable
  = "$" name:("{" @Name "}" / Name) { return { kind: 'Variable', name }; }

Value
  = (Variable / Tag / "\\" @Escape / $[^$<\\]|1..4096| / .)*

Escape
  = "n" { return '\n'; }
  / "r" { return '\r'; }
  / [\\$]

Expression
  = _ @Or

Or
  = first:And rest:(@"||" _ @And)* { return chain(first, rest); }

And
  = first:Equality rest:(@"&&" _ @Equality)* { return chain(first, rest); }

Equality
  = first:Order rest:(@("==" / "=" / "!=") _ @Order)* { return chain(first, rest); }

Order
  = first:Sum rest:(@$([<>] "="?) _ @Sum)* { return chain(first, rest); }

Sum
  = first:Product rest:(@[+-] _ @Product)* { return chain(first, rest); }

Product
  = first:Unary rest:(@[*/%] _ @Unary)* { return chain(first, rest); }

Unary
  = operator:[!+-] _ operand:Unary { return { kind: 'Unary', operator, operand }; }
  / @Operand _

Operand
  = "(" _ inner:Or ")" { return { kind: 'Group', inner }; }
  / "@" name:Name _ "(" _ args:Or|.., "," _| ")" { return { kind: 'Call', name, args }; }
  / "'" parts:("\\" @"'" / StringPart / $[^'$<\\]|1..4096| / [^'])* "'" { return { kind: 'String', parts }; }
  / '"' parts:("\\" @'"' / StringPart / $[^"$<\\]|1..4096| / [^"])* '"' { return { kind: 'String', parts }; }
  / "/" parts:($"\\/" / $"\\$" / StringPart / [^/])* "/" { return { kind: 'Pattern', parts }; }
  / Variable
  / Tag
  / word:$[^ \t\r\n()'",$@!=<>&|+*/%-]+ { return /^\d+$/.test(word) ? { kind: 'Number', digits: word } : { kind: 'String', parts: [word] }; }

// Other backslashes stay, for patterns to use.
StringPart
  = Variable
  / Tag
  / "\\" @"$"
  / $"\\\\"

Name = $NameChar+

NameChar = [A-Za-z0-9_]

Space = [ \t\r\n]

_ = ($Space|1..4096|)*
