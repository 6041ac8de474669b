// PHP 4's expressions, without variables, assignments or calls. A code unit above 255 is always a part of an operand.
// @start Condition: import('./ast.js').Expression | null

{{
  const SPELLINGS = { '||': 'or', '&&': 'and', '<>': '!=' };
  const ESCAPES = { n: '\n', r: '\r', t: '\t' };

  const chain = (first, rest) =>
    rest.reduce((left, [mark, right]) => ({ kind: 'Binary', operator: SPELLINGS[mark] ?? mark.toLowerCase(), left, right }), first);
}}

{
  let depth = 0;
}

Condition
  = _ @WordOr?

WordOr
  = first:WordXor rest:(@"or"i !WordChar _ @WordXor)* { return chain(first, rest); }

WordXor
  = first:WordAnd rest:(@"xor"i !WordChar _ @WordAnd)* { return chain(first, rest); }

WordAnd
  = first:Choice rest:(@"and"i !WordChar _ @Choice)* { return chain(first, rest); }

// In PHP 4 this groups to the left too.
Choice
  = first:Or rest:("?" _ Deeper @WordOr Shallower ":" _ @Or)*
    { return rest.reduce((test, [whenTrue, whenFalse]) => ({ kind: 'Choice', test, whenTrue, whenFalse }), first); }

Or
  = first:And rest:(@"||" _ @And)* { return chain(first, rest); }

And
  = first:Equality rest:(@"&&" _ @Equality)* { return chain(first, rest); }

Equality
  = first:Order rest:(@("===" / "!==" / "==" / "!=" / "<>") _ @Order)* { return chain(first, rest); }

Order
  = first:Sum rest:(!"<>" @$([<>] "="?) _ @Sum)* { return chain(first, rest); }

Sum
  = first:Product rest:(@[-+.] _ @Product)* { return chain(first, rest); }

Product
  = first:Unary rest:(@[*/%] _ @Unary)* { return chain(first, rest); }

Unary
  = operators:(@[!+-] _)* operand:Operand _
    { return operators.reduceRight((inner, operator) => ({ kind: 'Unary', operator, operand: inner }), operand); }

Operand
  = "(" _ Deeper @WordOr Shallower ")"
  / "'" parts:($[^'\\]+ / "\\" @['\\] / [^'])* "'" { return { kind: 'String', text: parts.join('') }; }
  / '"' parts:($[^"\\]+ / "\\" letter:["\\nrt] { return ESCAPES[letter] ?? letter; } / [^"])* '"' { return { kind: 'String', text: parts.join('') }; }
  / (Number !WordChar / !Keyword WordChar+) { return { kind: 'Word', text: text() }; }

Number = (Digit+ ("." Digit*)? / "." Digit+) ("e"i [+-]? [0-9]+)?

// A visitor's digits too.
Digit = [0-9\u0130-\u0139]

Keyword = ("or"i / "xor"i / "and"i) !WordChar

WordChar = [A-Za-z0-9_\x80-\uffff]

Deeper = "" { if (++depth > options.nesting) throw options.tooDeep(); }

Shallower = "" { depth--; }

_ = [ \t\r\n]*
