// One line of FirstClass RAD BASIC. A block's opening line gets an empty body, which `nesting.ts` fills, so that a bad
// line or a missing closer spoils nothing around it.
// @start Line: import('./ast.js').Piece[]
{{
  const RESERVED = new Set(
    `and as byref byval call case console const debug dim do else elseif end erase exit false for function gosub goto if
    is let loop mod next not on option or preserve print redim rem report resume return select step sub then to true type
    until wend while xor`.split(/\s+/),
  );
  const MAX_NAME = 255;
}}
{
  let depth = 0;
  const span = () => options.source.span(options.offset + range().start, options.offset + range().end);
  const node = (kind, fields) => options.count({ kind, ...fields, span: span() });
  const bounded = (list) => (options.checkArguments(list.length, span()), list);
  const chain = (first, rest) =>
    rest.reduce((left, [operator, right]) => ({ kind: 'Binary', operator, left, right, span: { ...left.span, end: right.span.end } }), first);
}

Line
  = _ label:(@Label _)? (":" _)* statements:Statement|.., (_ ":")+ _| (_ ":")* _ End
    { return label ? [label, ...statements] : statements; }

Label
  = name:(@LineNumber (_ ":")? / @Name _ ":") { return node('Label', { name }); }

Statement
  = variable:Member &Stop { return node('Member', { variable }); }
  / IF _ test:Expression _ THEN &(_ End) { return node('If', { branches: [{ test, body: [] }] }); }
  / ELSEIF _ test:Expression _ THEN { return node('ElseIf', { test }); }
  / ELSE { return node('Else'); }
  / FOR _ counter:Name _ "=" _ start:Expression _ TO _ end:Expression step:(_ STEP _ @Expression)?
    { return node('For', { counter, start, end, step: step ?? undefined, body: [] }); }
  / NEXT name:(_ @Name)? { return node('Close', { what: 'For', name: name ?? undefined }); }
  / DO test:(_ @Test)? { return node('Do', { test: test ?? undefined, body: [] }); }
  / LOOP test:(_ @Test)? { return node('Close', { what: 'Do', test: test ?? undefined }); }
  / WHILE _ value:Expression { return node('While', { test: { value, isUntil: false }, body: [] }); }
  / WEND { return node('Close', { what: 'While' }); }
  / SELECT _ CASE _ subject:Expression { return node('Select', { subject, cases: [] }); }
  / CASE _ items:(ELSE { return undefined; } / CaseItem|1.., Comma|) { return node('Case', { items }); }
  / END _ what:BlockWord { return node('Close', { what }); }
  / OPTION _ base:(BASE _ @Expression / EXPLICIT { return undefined; }) { return node('Option', { base }); }
  / scope:(@$Scope _)? declaration:(Procedure / Type / Dim / Const) { return scope ? { ...declaration, scope } : declaration; }
  / scope:$Scope _ variables:Variable|1.., Comma| &Stop { return node('Dim', { variables, scope }); }
  / Simple

BlockWord
  = IF { return 'If'; } / SELECT { return 'Select'; } / SUB { return 'Sub'; } / FUNCTION { return 'Function'; } / TYPE { return 'Type'; }

Procedure
  = SUB _ name:Name parameters:(_ @Parameters)? { return node('Sub', { name, parameters: parameters ?? [], body: [] }); }
  / FUNCTION _ name:Name parameters:(_ @Parameters)? type:As?
    { return node('Function', { name, parameters: parameters ?? [], type: type ?? undefined, body: [] }); }

Parameters
  = "(" _ parameters:Parameter|.., Comma| _ ")" { return bounded(parameters); }

Parameter
  = isByRef:(BYREF _ { return true; } / BYVAL _ { return false; })? name:Name brackets:(_ "(" _ ")")? type:As?
    { return { name, isByRef: isByRef ?? false, bounds: brackets ? [] : undefined, type: type ?? undefined }; }

Type
  = TYPE _ name:Name { return node('Type', { name, members: [] }); }

Test
  = isUntil:(WHILE { return false; } / UNTIL { return true; }) _ value:Expression { return { value, isUntil }; }

CaseItem
  = IS _ operator:Relation _ value:Expression { return { operator, value }; }
  / value:Expression last:(_ TO _ @Expression)? { return last ? { operator: '>=', value, last } : { operator: '=', value }; }

Simple
  = IF _ test:Expression _ THEN _ body:Inline otherwise:(_ ELSE _ @Inline)?
    { return node('If', { branches: [{ test, body }], otherwise: otherwise ?? undefined, isInline: true }); }
  / Dim
  / Const
  / REDIM _ preserves:(PRESERVE _)? variables:Variable|1.., Comma| { return node('ReDim', { preserves: Boolean(preserves), variables }); }
  / ERASE _ targets:Reference|1.., Comma| { return node('Erase', { targets }); }
  / stream:Stream items:(_ @(Zone / ";" / Expression))* { return node('Print', { stream, items }); }
  / GOTO _ target:Target { return node('Goto', { target }); }
  / GOSUB _ target:Target { return node('Gosub', { target }); }
  / RETURN { return node('Return'); }
  / ON _ ERROR _ mode:(GOTO _ @Target / RESUME next:(_ NEXT)? { return next ? 'next' : 'retry'; }) { return node('OnError', { mode }); }
  / RESUME target:(_ @(NEXT { return 'next'; } / Target))? { return node('Resume', { target: target ?? 'retry' }); }
  / EXIT what:(_ @ExitWord)? { return node('Exit', { what: what ?? undefined }); }
  / END &Stop { return node('End'); }
  / (CALL _)? GIVETIME &Stop
    { return node('Call', { target: node('Reference', { parts: [{ name: { text: 'GiveTime', key: 'givetime', span: span() } }] }) }); }
  / (LET _)? target:Reference _ "=" _ value:Expression { return node('Assign', { target, value }); }
  / (CALL _)? target:Reference &Stop { return node('Call', { target }); }
  / first:Name rest:(_ "." _ @Word)* _ args:BareArguments
    {
      const parts = [first, ...rest].map((name, index) => ({ name, args: index === rest.length ? args : undefined }));
      return node('Call', { target: node('Reference', { parts }) });
    }

Inline
  = Enter statements:Simple|.., (_ ":")+ _| Leave &{ return statements.length > 0; } { return statements; }

// Each comma makes a value, though it may be empty.
Zone
  = "," { options.count({ span: span() }); return ','; }

Stream
  = PRINT { return 'Print'; } / CONSOLE { return 'Console'; } / REPORT { return 'Report'; } / DEBUG { return 'Debug'; }

ExitWord
  = SUB { return 'Sub'; } / FUNCTION { return 'Function'; } / FOR { return 'For'; } / (LOOP / DO) { return 'Loop'; }

Dim
  = DIM _ variables:Variable|1.., Comma| { return node('Dim', { variables }); }

Const
  = CONST _ constants:(name:Name type:As? _ "=" _ value:Expression { return { name, type: type ?? undefined, value }; })|1.., Comma|
    { return node('Const', { constants }); }

// A missing type is left for the checker, which can say more than that it expected "As".
Variable
  = name:Name bounds:(_ @Bounds)? type:As? { return { name, bounds: bounds ?? undefined, type: type ?? undefined }; }

Member
  = name:Word bounds:(_ @Bounds)? type:As { return { name, bounds: bounds ?? undefined, type }; }

Bounds
  = "(" _ @(first:Expression last:(_ TO _ @Expression)? { return last ? { first, last } : { count: first }; })|.., Comma| _ ")"

As
  = _ AS _ name:Name length:(_ "*" _ @Primary)? { return { name, length: length ?? undefined }; }

Target
  = LineNumber / Name

Expression = first:Or rest:(_ @(XOR { return 'Xor'; }) _ @Or)* { return chain(first, rest); }
Or = first:And rest:(_ @(OR { return 'Or'; }) _ @And)* { return chain(first, rest); }
And = first:Not rest:(_ @(AND { return 'And'; }) _ @Not)* { return chain(first, rest); }
Not = Negation / Comparison
Negation = NOT _ Enter operand:Not? Leave &{ return operand; } { return node('Unary', { operator: 'Not', operand }); }
Comparison = first:Join rest:(_ @Relation _ @(Negation / Join))* { return chain(first, rest); }
Join = first:Sum rest:(_ @JoinOperator _ @Sum)* { return chain(first, rest); }
Sum = first:Modulo rest:(_ @Sign _ @Modulo)* { return chain(first, rest); }
Modulo = first:Quotient rest:(_ @(MOD { return 'Mod'; }) _ @Quotient)* { return chain(first, rest); }
Quotient = first:Product rest:(_ @QuotientOperator _ @Product)* { return chain(first, rest); }
Product = first:Signed rest:(_ @ProductOperator _ @Signed)* { return chain(first, rest); }
Signed = operator:Prefix _ Enter operand:Signed? Leave &{ return operand; } { return node('Unary', { operator, operand }); } / Power
Power = first:Primary rest:(_ @PowerOperator _ @Exponent)* { return chain(first, rest); }
Exponent = operator:Prefix _ Enter operand:Exponent? Leave &{ return operand; } { return node('Unary', { operator, operand }); } / Primary

Primary
  = Literal
  / Reference
  / "(" Enter _ inner:Expression? Leave &{ return inner; } _ ")" { return node('Brackets', { inner }); }

Reference
  = first:(name:Callee args:(_ @Arguments)? { return { name, args: args ?? undefined }; })
    rest:(_ "." _ name:Word args:(_ @Arguments)? { return { name, args: args ?? undefined }; })*
    { return node('Reference', { parts: [first, ...rest] }); }

BareArguments
  = args:Expression|1.., Comma| { return bounded(args); }

Arguments
  = "(" Enter _ args:Expression|.., Comma| Leave _ ")" { return bounded(args); }

// The parser recurses, and the engine's own error would have no position.
Enter = "" { options.enter(++depth, span()); }
Leave = "" { depth--; }

Literal "a value"
  = text:$(([0-9]+ ("." [0-9]*)? / "." [0-9]+) ([eE] [+-]? [0-9]+)?)
    { return Number.isFinite(Number(text)) ? node('Number', { text }) : error('This number is too large.'); }
  / "&" digits:$("H"i [0-9a-f]i+ / "O"i [0-7]+)
    {
      const bits = Number(`0${digits.replace(/^h/i, 'x')}`);
      return bits > 0xffffffff ? error('This number has more than 32 bits.') : node('Number', { text: String(bits | 0) });
    }
  / '"' text:$([^"\r\n] / '""')* close:'"'?
    { return close ? node('String', { text: text.replaceAll('""', '"') }) : error('This string has no closing quote.'); }
  / "#" text:$[^#\r\n]* "#" { return node('Date', { text }); }
  / word:$("True"i / "False"i) !Letter { return node('Truth', { isTrue: word.length === 4 }); }

Callee "a name"
  = name:Name dollar:"$"? { return dollar ? { text: `${name.text}$`, key: `${name.key}$`, span: span() } : name; }

Name "a name"
  = word:Word !{ return RESERVED.has(word.key); } { return word; }

Word "a name"
  = text:$([a-z]i Letter*)
    { return text.length > MAX_NAME ? error(`A name has ${MAX_NAME} characters at most.`) : { text, key: text.toLowerCase(), span: span() }; }

LineNumber "a line number"
  = text:$[0-9]+ { return { text, key: text.replace(/^0+(?=.)/, ''), span: span() }; }

Letter = [a-z0-9_]i
Comma = _ "," _
Stop = _ (End / ":" / ELSE)
End "the end of the line" = !.
_ "a space" = ([ \t\x1a\f] / "_" [ \t]* ("\r\n" / [\r\n]))* (("'" / "Rem"i !Letter) .*)?

Relation "an operator" = "<>" / "<=" / ">=" / "<" / ">" / "="
JoinOperator "an operator" = "&"
Sign "an operator" = [+-]
QuotientOperator "an operator" = "\\"
ProductOperator "an operator" = [*/]
PowerOperator "an operator" = "^"
Prefix "a value" = [+-]
Scope "a statement" = ("Public"i / "Private"i / "Global"i) !Letter

AND "an operator" = "And"i !Letter
MOD "an operator" = "Mod"i !Letter
OR "an operator" = "Or"i !Letter
XOR "an operator" = "Xor"i !Letter
NOT "a value" = "Not"i !Letter
AS '"As"' = "As"i !Letter
BASE '"Base"' = "Base"i !Letter
BYREF '"ByRef"' = "ByRef"i !Letter
BYVAL '"ByVal"' = "ByVal"i !Letter
CALL '"Call"' = "Call"i !Letter
CASE '"Case"' = "Case"i !Letter
CONSOLE '"Console"' = "Console"i !Letter
CONST '"Const"' = "Const"i !Letter
DEBUG '"Debug"' = "Debug"i !Letter
DIM '"Dim"' = "Dim"i !Letter
DO '"Do"' = "Do"i !Letter
ELSE '"Else"' = "Else"i !Letter
ELSEIF '"ElseIf"' = "ElseIf"i !Letter
END '"End"' = "End"i !Letter
ERASE '"Erase"' = "Erase"i !Letter
ERROR '"Error"' = "Error"i !Letter
EXIT '"Exit"' = "Exit"i !Letter
EXPLICIT '"Explicit"' = "Explicit"i !Letter
FOR '"For"' = "For"i !Letter
FUNCTION '"Function"' = "Function"i !Letter
GIVETIME "a statement" = "Give"i [ \t]+ "Time"i !Letter
GOSUB '"Gosub"' = "Gosub"i !Letter
GOTO '"Goto"' = "Goto"i !Letter
IF '"If"' = "If"i !Letter
IS '"Is"' = "Is"i !Letter
LET '"Let"' = "Let"i !Letter
LOOP '"Loop"' = "Loop"i !Letter
NEXT '"Next"' = "Next"i !Letter
ON '"On"' = "On"i !Letter
OPTION '"Option"' = "Option"i !Letter
PRESERVE '"Preserve"' = "Preserve"i !Letter
PRINT '"Print"' = "Print"i !Letter
REDIM '"ReDim"' = "ReDim"i !Letter
REPORT '"Report"' = "Report"i !Letter
RESUME '"Resume"' = "Resume"i !Letter
RETURN '"Return"' = "Return"i !Letter
SELECT '"Select"' = "Select"i !Letter
STEP '"Step"' = "Step"i !Letter
SUB '"Sub"' = "Sub"i !Letter
THEN '"Then"' = "Then"i !Letter
TO '"To"' = "To"i !Letter
TYPE '"Type"' = "Type"i !Letter
UNTIL '"Until"' = "Until"i !Letter
WEND '"Wend"' = "Wend"i !Letter
WHILE '"While"' = "While"i !Letter
