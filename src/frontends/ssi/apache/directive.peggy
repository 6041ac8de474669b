// One directive, as mod_include reads it, and the variables in a value.
// Long repeats go 4096 bytes at a time, as the parser keeps a value for each pass.
// @start Markup: import('../ast.js').Markup
// @start Value: readonly (string | import('../ast.js').Variable)[]

{{
  import { lowerAscii, untilNul } from '../../../text/bytes.js';

  // A name that starts with a NUL byte is unknown, and not missing.
  const keyOf = (name) => lowerAscii(untilNul(name) || name);
}}

Markup
  = Opening name:$($(!"-->" !Space .)|1..4096|)* attributes:(_ !"-->" @Attribute Counted)* _ "-->"
    {
      const { start, end } = range();
      if (name === '') return { kind: 'Malformed', reason: 'its name must follow "<!--#" with no space', start, end };
      if (attributes.some(({ name }) => name === '')) return { kind: 'Malformed', reason: 'a value has no name', start, end };
      return { kind: 'Directive', name: lowerAscii(name), attributes, start, end };
    }
  / "" { return { kind: 'Unfinished', start: offset(), end: input.length }; }

// Neither a name nor a bare value ends at "-->".
Attribute
  = value:Quoted { return { name: '', value }; }
  / !Quote name:$Name? _ "=" _ value:(Quoted / !Quote @$($[^ \t-\r]|1..4096|)+)
    { return { name: keyOf(name), value: untilNul(value) }; }
  / !Quote name:Name !(_ "=") { return { name: keyOf(name) }; }

Name = $($[^ \t-\r=]|1..4096|)+

Quoted
  = '"' text:$($('\\"' / [^"])|1..4096|)* '"' { return text.replaceAll('\\"', '"'); }
  / "'" text:$($("\\'" / [^'])|1..4096|)* "'" { return text.replaceAll("\\'", "'"); }
  / "`" text:$($("\\`" / [^`])|1..4096|)* "`" { return text.replaceAll('\\`', '`'); }

Counted = "" { options.onPiece(); }

// The search that comes first decides whether a space may stand here.
Opening = "<!--" [ \t]* "#"

Quote = ["'`]

Space = [ \t-\r]

_ = ($Space|1..4096|)*

// A "${" with no "}" cuts the value.
Value
  = @(Variable / Plain)* ("${" ($.|1..4096|)*)?

Variable
  = "$" name:("{" @$[^}]+ "}" / $[A-Za-z0-9_]+) { return { kind: 'Variable', name }; }

Plain
  = "\\" @"$"
  / $[^\\$]|1..4096|
  / "\\"
  / $("$" (!"{" / &"{}"))
