// One directive as nginx reads it, the variables in a value, and a condition.
// Long repeats go 4096 bytes at a time, as the parser keeps a value for each pass.
// @start Markup: import('../ast.js').Markup
// @start Value: readonly (string | import('../ast.js').Variable)[]
// @start Condition: import('./ast.js').Condition

Markup
  = Opening _ name:Name attributes:(Boundary @Attribute Counted)* _ "-->" { return { kind: 'Directive', name, attributes, ...range() }; }
  / Opening _ Name reason:(Boundary Attribute* @BrokenAttribute / !Boundary { return 'its name is too long'; }) Recovery
    { return { kind: 'Malformed', reason, ...range() }; }
  / "" { return { kind: 'Unfinished', start: offset(), end: input.length }; }

// The search that comes first decides whether a space may stand here.
Opening = "<!--" [ \t]* "#"

Name = $(. [^ \t\r\n-]|..31|)

Key = $([^ \t\r\n-] [^ \t\r\n=-]|..31|)

Boundary = &[ \t\r\n-]

Attribute
  = _ name:Key _ "=" _ value:Quoted Boundary { return { name, value }; }

Quoted
  = @value:('"' @$("\\" . / [^"])|..255| '"' / "'" @$("\\" . / [^'])|..255| "'") &{ return value.length <= 255; }

// As much as nginx reads before it sees the error.
BrokenAttribute
  = _ Key _ "=" _ Quoted { return 'a value must be followed by a space'; }
  / _ Key _ "=" _ ["'] .|256| { return 'a value is not closed within 255 bytes'; }
  / _ Key _ "=" _ !["'] { return 'a value must be in quotes'; }
  / _ Key _ !"=" { return 'an attribute has no value'; }
  / _ &"-" { return 'it must end with "-->"'; }

// The byte that spoils an end mark is used up, so "--->" is not one.
Recovery
  = ($([^-] / "-" [^-] / "--" [^>])|1..4096|)* "-->"

Counted = "" { options.onPiece(); }

_ = ($[ \t\r\n]|1..4096|)*

Value
  = (Variable / Plain)*

Variable
  = "$" name:("{" @Word "}" / Word) { return { kind: 'Variable', name }; }
  / "$" { error('a "$" must start a variable, or be written "\\$"'); }

Word = $[A-Za-z0-9_]+

Plain
  = "\\" @[\\"'$]
  / $("\\" .)
  / "\\" { return ''; }
  / $[^\\$]+

Condition
  = left:$[A-Za-z0-9${}_"']* " "* comparison:Comparison? { return { left: left.toLowerCase(), ...comparison }; }

Comparison
  = operator:("=" / "!=") " "* right:Right { return { operator, ...right }; }

Right
  = "/" rest:$.+
    { return rest.endsWith('/') ? { right: rest.slice(0, -1), isPattern: true } : error('a pattern must end with "/", and has no flags'); }
  / ("\\" &"/")? right:$.* { return { right, isPattern: false }; }
