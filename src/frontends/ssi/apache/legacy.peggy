// The expressions of Apache 1.3 to 2.2. What is missing before a ")" or the end is an error only if it is reached.
// Long repeats go 4096 bytes at a time, as the parser keeps a value for each pass.
// @start Expression: import('./ast.js').Legacy | null

{{
  import { inGroups } from '../../../runtime/ssi/chains.js';

  const unescape = (text) => text.replace(/\\([^])/g, '$1');

  function chain(first, rest) {
    const terms = [first, ...rest.map(([, term]) => term)];
    let tree = terms.at(-1);
    for (let end = rest.length; end > 0; ) {
      const [operator] = rest[end - 1];
      let start = end - 1;
      while (rest[start - 1]?.[0] === operator) start--;
      const fold = (group) => group.reduceRight((right, left) => ({ kind: 'Logic', operator, left, right }));
      tree = inGroups([...terms.slice(start, end), tree], fold);
      end = start;
    }
    return tree;
  }
}}

Expression
  = _ @Logic?

// The two operators have one precedence, and group from the right.
Logic
  = first:Term rest:(@("&&" / "||") _ @(Term / Nothing))* { return chain(first, rest); }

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
  = "'" text:$($("\\" .? / [^'])|1..4096|)* closer:"'"? _ { return closer ? unescape(text) : ''; }
  / !("/" / "-A") @Bare _

Bare
  = ($("\\" .? / !("&&" / "||") [^ \t-\r()=!<>])|1..4096|)+ { return unescape(text()); }

Pattern
  = "/" text:$($("\\" .? / [^/])|1..4096|)* closer:"/"? _ { return { kind: 'Pattern', source: closer ? unescape(text) : '' }; }

_ = [ \t-\r]*
