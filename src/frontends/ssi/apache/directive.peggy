// One directive, as mod_include reads it, and the variables in a value.
// @start Markup: import('../ast.js').Markup
// @start Value: readonly (string | import('../ast.js').Variable)[]

{{
  import { lowerAscii, untilNul } from '../../../runtime/bytes.js';
}}

Markup
  = Opening name:$(!"-->" !Space .)* attributes:(Space* !"-->" @Attribute)* Space* "-->"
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
  / !Quote name:$(!Space [^=])* Space* "=" Space* value:(Quoted / !Quote @$(!Space .)+)
    { return { name: lowerAscii(name), value: untilNul(value) }; }
  / !Quote name:$(!Space [^=])+ !(Space* "=") { return { name: lowerAscii(name) }; }

Quoted
  = '"' text:$('\\"' / [^"])* '"' { return text.replaceAll('\\"', '"'); }
  / "'" text:$("\\'" / [^'])* "'" { return text.replaceAll("\\'", "'"); }
  / "`" text:$("\\`" / [^`])* "`" { return text.replaceAll('\\`', '`'); }

// The search that comes first decides whether a space may stand here.
Opening = "<!--" [ \t]* "#"

Quote = ["'`]

Space = [ \t-\r]

// A "${" with no "}" cuts the value.
Value
  = @(Variable / Plain)* ("${" .*)?

Variable
  = "$" name:("{" @$[^}]+ "}" / $[A-Za-z0-9_]+) { return { kind: 'Variable', name }; }

Plain
  = "\\" @"$"
  / $[^\\$]+
  / "\\"
  / $("$" (!"{" / &"{}"))
