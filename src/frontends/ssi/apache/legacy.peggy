// The expressions of Apache 1.3 to 2.2. What is missing before a ")" or the end is an error only if it is reached.
// @start Expression: import('./ast.js').Legacy | null

{{
  const unescape = (text) => text.replace(/\\([^])/g, '$1');
}}

Expression
  = _ @Logic?

// The two operators have one precedence, and group from the right.
Logic
  = left:Term rest:(operator:("&&" / "||") _ right:(Logic / Nothing) { return { operator, right }; })?
    { return rest ? { kind: 'Logic', left, ...rest } : left; }

Term
  = left:Words rest:Comparison? { return rest ? { kind: 'Compare', left, ...rest } : left; }
  / Operand

Comparison
  = operator:$("=" "="? / "!=") _ right:(Pattern / Operand / Nothing) { return { operator: operator === '=' ? '==' : operator, right }; }
  / operator:$([<>] "="?) _ right:(Operand / Nothing) { return { operator, right }; }

Operand
  = "!" !"=" _ operand:(Operand / Nothing) { return { kind: 'Not', operand }; }
  / "-A" _ operand:(Path / Operand / Nothing) { return { kind: 'Access', operand }; }
  / "(" _ inner:Logic? closer:(@")" _ / !.) { return { kind: 'Group', inner, isClosed: Boolean(closer) }; }
  / Words

Nothing
  = (&")" / !.) { return null; }

Words
  = words:Word+ { return { kind: 'Words', words }; }

Path
  = &"/" first:Bare _ rest:Word* { return { kind: 'Words', words: [first, ...rest] }; }

Word
  = "'" text:$("\\" .? / [^'])* closer:"'"? _ { return closer ? unescape(text) : ''; }
  / !("/" / "-A") @Bare _

Bare
  = ("\\" .? / !("&&" / "||") [^ \t-\r()=!<>])+ { return unescape(text()); }

Pattern
  = "/" text:$("\\" .? / [^/])* closer:"/"? _ { return { kind: 'Pattern', source: closer ? unescape(text) : '' }; }

_ = [ \t-\r]*
