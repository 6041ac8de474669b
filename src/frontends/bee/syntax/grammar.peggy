// BEE Tags and BEE Script. No rule fails once it has seen its keyword: it gives a Broken node, and the parse goes on.
// Peggy makes an array of all that a repetition matches, so long runs are taken 4096 characters at a time.
// @start Markup: import('./ast.js').Markup
// @start Script: readonly import('./ast.js').Statement[]
// @start Clause: import('./ast.js').Statement | null

{{
  import { commandKey, foldName } from '../../../runtime/bee/values/names.js';

  const ESCAPES = { n: '\n', r: '\r', t: '\t', '\\': '\\' };
  const unescape = (text, quote) => text.replace(/\\([^])/g, (all, next) => (next === quote ? quote : (ESCAPES[next] ?? all)));
  const sequence = (body, isBlock = false) => ({ kind: 'Sequence', isBlock, body });
}}

{
  // `shift` is where the input starts in its file. `unclosedQuotes` lasts for all the tags of one file.
  const { gauge, shift = 0, unclosedQuotes = {} } = options;
  const here = () => ({ start: offset() + shift, end: range().end + shift });
  const broken = (reason, at = offset()) => ({ kind: 'Broken', reason, at: at + shift, ...here() });
  /** No comment that opens between these two is closed. Without that, each would be read to the end again. */
  let [commentStart, unclosedFrom, unclosedTo] = [0, 0, 0];

  function command(name, attributes, object = null) {
    gauge?.checkAttributes(attributes.length, offset());
    return { kind: 'Command', name: commandKey(name), object, attributes, ...here() };
  }

  function attribute(name, value, isAbsolute = false) {
    gauge?.countValue(value, offset());
    return { name: foldName(name), value, isAbsolute, ...here() };
  }
}

Markup
  = Section
  / SectionStart { return broken('this tag has no ">"'); }
  / "<script"i Pasted+ "language"i Pasted* "=" Pasted* Quote? "bee"i !NameChar Rest End?
    { return broken('this section must start with <script language="bee">'); }
  / "<" "/"? "bee"i NameChar* [-.@] { return { kind: 'Text', start: offset(), end: range().end }; }
  / Tag
  / "</bee"i ":"? name:Name Space* ">" { return { kind: 'Closer', name: commandKey(name), start: offset(), end: range().end }; }
  / "</bee"i [^<>]* ">"? { return broken('this closing tag must be "</bee", the name of its block, and ">"'); }
  / "<script"i { return { kind: 'Text', start: offset(), end: range().end }; }

// Tags

Tag
  = "<bee"i ":"? callee:Callee? attributes:(Space+ @TagAttribute)* Space* ">" { return command(callee?.name ?? '', attributes, callee?.object); }
  / "<bee"i ":"? Callee? (Space+ TagAttribute)* Space* fault:TagFault ($[^>]|1..4096|)* ">"? { return broken(fault.reason, fault.at); }

TagAttribute
  = BlankSeek
  / head:AttributeName value:TagValue { return attribute(head.name, value, head.isAbsolute); }
  / !AttributeName value:TagValue { return attribute('', value); }

TagValue
  = Quoted
  / !Quote @$($[^ \t\r\n>]|1..4096|)+

TagFault
  = !. { return { reason: 'this tag has no ">"' }; }
  / AttributeName? quote:OpenQuote { return { reason: 'this quote is not closed', at: quote }; }
  / AttributeName { return { reason: 'this attribute has no value', at: offset() }; }
  / "" { return { reason: 'a command or a space before an attribute is expected here', at: offset() }; }

// Scripts

Section
  = SectionStart [^<>]* ">" body:Script end:End?
    { return { ...sequence(end ? body : [...body, broken('this section has no "</script>"')]), start: offset(), end: range().end }; }

SectionStart
  = "<script"i Space+ "language"i Space* "=" Space* ('"bee"'i / "'bee'"i / "bee"i !NameChar)

// What a word processor makes of spaces and quotes. Such a section must not be sent as text.
Pasted = "\x81" . / [ \t\r\n\x80-\xff]

Script
  = @(_ !End @(Statement / Counted "}" { return broken('this brace closes no block'); }))* _

Statement
  = &[^}] Counted @(";" { return sequence([]); } / !(Target _ "=") "_"* @Compound / @Simple _ ";" / Block / Unfinished)

Counted = &{ gauge.countStatement(offset()); return true; }

Block
  = "{" InBlock body:(_ !End @Statement)* _ OutBlock end:"}"? { return sequence(end ? body : [...body, broken('this block has no closing brace')], true); }

Body
  = _ !(Target _ "=") !Callee block:Block { return [block]; }
  / _ !End &[^}] InBlock statement:Statement OutBlock { return [statement]; }
  / "" { return [broken('a statement or a block is expected here')]; }

Compound
  = first:(head:IfHead body:Body { return { head, body }; })
    others:(_ head:ElseIfHead body:Body { return { head, body }; })*
    last:(_ head:("_"* "else"i WordEnd !(_ "=") { return command('else', []); }) body:Body { return { head, body }; })?
    { return { kind: 'If', parts: [first, ...others, ...(last ? [last] : [])] }; }
  / head:("switch"i WordEnd _ subject:(QuotedSubject / Subject) { return command('switch', [subject]); }) _ "{"
    InBlock stray:CaseBody parts:(_ label:Label body:CaseBody { return { head: label, body }; })* _ OutBlock end:"}"?
    {
      const faults = [...(end ? [] : [broken('this switch has no closing brace')]), ...(stray.length > 0 ? [broken('a switch must start with a case')] : [])];
      return sequence([{ kind: 'Switch', head, parts }, ...faults]);
    }
  / head:LoopHead body:Body { return { kind: 'Body', head, body }; }
  / head:FunctionHead _ block:Block { return { kind: 'Body', head, body: block.body }; }

IfHead
  = "if"i WordEnd _ test:Brackets { return command('if', [test]); }
  / name:("access"i / "show"i / "hide"i) WordEnd test:(_ @Brackets)? !(_ "(") { return command(name, test ? [test] : []); }

// `else if` means the same, and as one more part a long chain of them costs no depth.
ElseIfHead
  = "_"* ("elseif"i / "else"i WordEnd _ "_"* "if"i) WordEnd _ test:Brackets { return command('elseif', [test]); }

Label
  = "case"i WordEnd _ value:(value:(Quoted / $Braces / !Quote @$(!Space !End [^:])+) { return attribute('', value); }) _ ":"
    { return command('case', [value]); }
  / "default"i _ ":" { return command('default', []); }

CaseBody
  = (_ !End !Label @Statement)*

LoopHead
  = "while"i WordEnd options:(_ @Named)* _ test:Brackets { return command('while', [...options, test]); }
  / "foreach"i WordEnd options:(_ @Named)* _ source:Subject { return command('foreach', [...options, source]); }
  / "foreach"i WordEnd options:(_ @Named)+ { return command('foreach', options); }
  / "for"i WordEnd options:(_ @Named)* _ "(" init:ForPart ";" test:ForPart ";" step:ForPart ")"
    { return command('for', [...options, { ...init, name: 'init' }, test, { ...step, name: 'step' }]); }

ForPart
  = Inner* { return attribute('', text()); }

FunctionHead
  = "function"i WordEnd _ name:(name:Name { return attribute('', name); }) defaults:(_ @Named)* { return command('function', [name, ...defaults]); }

// The first and the last part of a `for`.
Clause
  = _ @Simple? _ ";"? _

Simple
  = ("_"* "var"i WordEnd _)? object:ObjectName "%"? _ "=" _ "new"i Space _ constructor:Name !(_ "=") attributes:(_ @Attribute)*
    {
      const method = command('var', [attribute('var', `${object}%function:new`), attribute('value', constructor)]);
      return sequence([method, command('new', attributes, object)]);
    }
  / name:("_"* @("var"i / "link"i) WordEnd _ &Target)? target:Target _ "=" isAbsolute:"!"? _ value:(value:Value { return attribute('value', value); }) options:(_ @Named)*
    { return command(name ?? 'var', [target, { ...value, isAbsolute: Boolean(isAbsolute) }, ...options]); }
  / "_"* "var"i WordEnd _ target:Target options:(_ @Named)* { return command('var', [target, ...options]); }
  / !Keyword callee:Callee !(_ "=") &(Space / [;}"'/] / !. / End) attributes:(_ @Attribute)* { return command(callee.name, attributes, callee.object); }

Target
  = (Hole / !Space !End [^=;{}("'])+ { return attribute('var', text()); }

Attribute
  = Named
  / !AttributeName !"}" value:Value { return attribute('', value); }

Named
  = BlankSeek
  / head:AttributeName value:Value { return attribute(head.name, value, head.isAbsolute); }

Value
  = Quoted
  / !Quote @$($[^ \t\r\n;<]|1..4096| / !End "<")+

// The text in brackets is taken as it stands, with its quotes.
Brackets
  = "(" value:$Inner* ")" { return attribute('', value); }

// Space inside the brackets is layout, where they hold no expression.
Subject
  = subject:Brackets { return { ...subject, value: subject.value.replace(/^[ \t\r\n]+|(?<![ \t\r\n])[ \t\r\n]+$/g, '') }; }

// Brackets that hold one string and nothing else mean that string.
QuotedSubject
  = "(" Space* value:Quoted Space* ")" { return attribute('', value); }

Inner
  = Braces / Quoted / "(" InBrackets Inner* OutBrackets ")" / $[^<{();"']|1..4096| / !End [^();"']

Braces
  = "{" InBraces (Braces / $[^<{}]|1..4096| / !End [^{}])* OutBraces "}"

Unfinished
  = Simple _ "="? _ AttributeName? quote:OpenQuote { return broken('this quote is not closed', quote); }
  / Simple _ (AttributeName / "=") Skipped* ";"? { return broken('a value is missing; write a blank one as ""'); }
  / Simple { return broken('this statement has no ";"', range().end); }
  / word:$(("elseif"i / "else"i / "case"i / "default"i) WordEnd) (_ Brackets / [^:;{}\n]* ":")?
    { return broken(`this "${word}" does not follow ${/^e/i.test(word) ? 'an "if" that is still open' : 'a "switch", or lacks its ":"'}`); }
  / word:$Keyword fault:(_ Named)* _ bracket:"("? Skipped* ";"?
    {
      if (/^function$/i.test(word)) return broken('a function is its name, any defaults, and a block');
      return broken(bracket ? `the brackets of this "${word}" are not closed, or do not hold what it needs` : `"${word}" needs brackets after it`);
    }
  / Target _ "=" "!"? _ quote:OpenQuote { return broken('this quote is not closed', quote); }
  / Target _ "=" "!"? _ ";" { return broken('a value is missing; write a blank one as ""'); }
  / "/*" Rest { return broken('this comment is not closed'); }
  / (Skipped / [^}]) Skipped* ";"? { return broken('this is neither a command nor an assignment'); }

Skipped
  = Quoted / Hole / $[^;{}<"']|1..4096| / !End [^;{}]

// Both syntaxes

Callee
  = object:(@ObjectName "%")? name:Name { return { object, name }; }

ObjectName
  = $(NameChar / Hole)+

Hole
  = "{" !"}" InBraces (Hole / $[^ \t\r\n;{}]|1..4096|)* OutBraces "}"

// The manual lets this one attribute go without a value.
BlankSeek
  = "seek"i Space* "=" &(Space* [;>] / Space+ AttributeName) { return attribute('seek', ''); }

AttributeName
  = isAbsolute:"!"? name:Name Space* "=" Space* { return { name, isAbsolute: Boolean(isAbsolute) }; }

Quoted
  = !Unclosed '"' text:$("\\" . / $[^"\\]|1..4096|)* '"' { return unescape(text, '"'); }
  / !Unclosed "'" text:$("\\" . / $[^'\\]|1..4096|)* "'" { return unescape(text, "'"); }
  / quote:Quote &{ unclosedQuotes[quote] = Math.min(unclosedQuotes[quote] ?? Infinity, offset()); return false; }

// Once a quote has no partner, no later one of its kind has.
Unclosed = quote:Quote &{ return offset() >= unclosedQuotes[quote]; }

OpenQuote
  = !Quoted Quote Rest { return offset(); }

Keyword
  = ("if"i / "elseif"i / "else"i / "access"i / "show"i / "hide"i / "switch"i / "case"i / "default"i / "while"i / "foreach"i / "for"i / "function"i) WordEnd

WordEnd = !NameChar !"%"

Name = $([A-Za-z_] NameChar*)

NameChar = [A-Za-z0-9_]

Quote = ["']

End = "</script"i Space* ">"

Space = [ \t\r\n]

Rest = ($[^<]|1..4096| / !End .)*

_ = ($Space|1..4096| / "//" ($[^<\r\n]|1..4096| / !End "<")* / Comment)*

Comment
  = "/*" &{ commentStart = offset(); return commentStart < unclosedFrom || commentStart > unclosedTo; }
    ($[^<*]|1..4096| / !"*/" !End .)* ("*/" / &{ [unclosedFrom, unclosedTo] = [commentStart, offset()]; return false; })

// What stands between an `In` and its `Out` cannot fail.
InBlock = &{ gauge.enter('blocks', offset()); return true; }

InBrackets = &{ gauge?.enter('brackets', offset()); return true; }

InBraces = &{ gauge?.enter('braces', offset()); return true; }

OutBlock = &{ gauge.leave('blocks'); return true; }

OutBrackets = &{ gauge?.leave('brackets'); return true; }

OutBraces = &{ gauge?.leave('braces'); return true; }
