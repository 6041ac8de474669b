// The SQL of MySQL 3.23 to 4.1, and the tables of any mysqldump. Comments have been blanked out before.
// @start Statement: import('./ast.js').Statement

{{
  import { unescapeString } from './strings.js';

  /** Fewer than MySQL's, since a column may be named by any word that is not needed to find the end of an expression. */
  const RESERVED = new Set(
    `all and as asc between binary by case cross desc distinct div else except exists for force from full group having ignore
    in inner intersect interval into is join left like limit lock mod natural not null offset on or order outer procedure regexp
    returning right rlike select set straight_join then union use using when where xor`.split(/\s+/),
  );

  const call = (name, ...args) => ({ kind: 'Call', name, args });
  const string = (value) => ({ kind: 'String', value });
  const chain = (head, tail) => tail.reduce((left, [name, right]) => call(name, left, right), head);
  const negated = (not, expr) => (not ? call('not', expr) : expr);
  const shifted = (sign, date, [amount, unit]) => call(sign === '+' ? 'date_add' : 'date_sub', date, amount, unit);
  /** Leaves out the keys that matched nothing. */
  const node = (fields) => Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== null));
}}

{
  const refuse = (construct) => options.refuse(construct);
}

Statement
  = _ @(Query / Insert / Update / Delete / CreateTable / AlterTable / Other / Refused) (";" _)*

// Queries

Query
  = head:QueryPart tail:("union"i E all:("all"i E)? ("distinct"i E)? part:QueryPart { return { all, part }; })* order:Order? limit:Limit? Locking? {
      if (tail.length === 0) return head.isBracketed && (order || limit) ? node({ kind: 'Union', isDistinct: false, parts: [head], order: order ?? [], limit }) : head;
      const parts = [head, ...tail.map(({ part }) => part)];
      // What follows the last part without brackets belongs to the whole.
      const last = parts.at(-1);
      if (!last.isBracketed) {
        [order, limit] = [last.order, last.limit ?? null];
        parts[parts.length - 1] = { ...last, order: [], limit: undefined };
      }
      const distinct = tail.findLastIndex(({ all }) => !all) + 2;
      const union = (isDistinct, parts) => ({ kind: 'Union', isDistinct, parts, order: [] });
      const whole = distinct === parts.length || distinct === 1 ? union(distinct > 1, parts) : union(false, [union(true, parts.slice(0, distinct)), ...parts.slice(distinct)]);
      return node({ ...whole, order: order ?? [], limit });
    }

QueryPart
  = Select
  / Open query:Query Close { return { ...query, isBracketed: true }; }

Select
  = "select"i E words:SelectOption* items:Item|1.., Comma| Into? start:Here from:("from"i E @("dual"i E { return []; } / Sources))? where:Where? stop:Here
    group:("group"i E "by"i E @Sort|1.., Comma| ("with"i E "rollup"i E { refuse('"with rollup"'); })?)?
    having:("having"i E @Expr)? order:Order? limit:Limit? Into? {
      const isDistinct = words.some((word) => /^distinct/i.test(word));
      return node({ kind: 'Select', isDistinct, items, from: from ?? [], where, group: group ?? [], having, order: order ?? [], limit, filtered: [start, stop], end: range().end });
    }

SelectOption
  = "sql_calc_found_rows"i E { refuse('"sql_calc_found_rows"'); }
  / @$("all"i / "distinct"i "row"i? / "high_priority"i / "straight_join"i / "sql_"i ("small_result"i / "big_result"i / "buffer_result"i / "cache"i / "no_cache"i)) E

Here = "" { return offset(); }
Into = "into"i E { refuse('"select ... into"'); }
Locking = ("for"i E "update"i E / "lock"i E "in"i E) { refuse('A locking "select"'); }

Item
  = table:(@AnyName "." _)? "*" _ { return node({ kind: 'All', table }); }
  / item:(expr:Expr { return { expr, text: text().trim() }; }) alias:("as"i E @(AnyName / Text) / Name)? {
      const { expr } = item;
      return { kind: 'Item', expr, name: alias ?? (expr.kind === 'Column' ? expr.name : expr.kind === 'String' ? expr.value : item.text) };
    }

Sources
  = head:Source tail:(Comma @Source / Join)* { return [head, ...tail]; }

Join
  = natural:("natural"i E)? join:(side:$("left"i / "right"i) E ("outer"i E)? { return side.toLowerCase(); } / ("inner"i / "cross"i) E { return null; })?
    ("join"i / "straight_join"i) E source:Source on:("on"i E @Expr)? using:("using"i E @Names)?
    { return node({ ...source, join, on, using: natural ? 'natural' : using }); }

Source
  = source:(Open @Query Close / Table) alias:Alias? (("use"i / "ignore"i / "force"i) E ("index"i / "key"i) E Names)*
    { return node({ source, alias }); }

Table
  = name:AnyName ("." { refuse("A table of another database"); })? { return name; }

Alias = "as"i E @AnyName / Name
Where = "where"i E @Expr
Order = "order"i E "by"i E @Sort|1.., Comma|

Sort
  = expr:Expr direction:(@$("asc"i / "desc"i) E)? { return { expr, isDescending: /^d/i.test(direction ?? '') }; }

Limit
  = "limit"i E offset:Digits Comma count:(Digits / "-1" _ { return '9'.repeat(18); }) { return { count, offset }; }
  / "limit"i E count:Digits offset:("offset"i E @Digits)? { return node({ count, offset }); }

// Changes

Insert
  = word:$("insert"i / "replace"i) E Priority ignore:("ignore"i E)? ("into"i E)? table:Table
    body:(
      "set"i E list:Assignments { return { columns: list.map(({ column }) => column), rows: [list.map(({ value }) => value)] }; }
      / columns:(Open !("select"i E) @Target|.., Comma| Close)? rows:("value"i "s"i? E @Row|1.., Comma| / Query) { return node({ columns, rows }); }
    )
    update:("on"i E "duplicate"i E "key"i E "update"i E @Assignments)?
    { return node({ kind: 'Insert', table, ...body, onDuplicate: update ?? (/^r/i.test(word) ? 'replace' : ignore && 'ignore') }); }

Row = Open @Value|.., Comma| Close
Value = "default"i E { return { kind: 'Default' }; } / Expr
Assignments = (column:Target "=" _ value:Value { return { column, value }; })|1.., Comma|
Target = (AnyName "." _)? @AnyName
Priority = (("low_priority"i / "high_priority"i / "delayed"i / "quick"i) E)*

Update
  = "update"i E Priority ("ignore"i E { refuse('"update ignore"'); })? from:Sources "set"i E assignments:Assignments where:Where? order:Order? limit:Limit? {
      const [{ source: table, alias = null }, ...others] = from;
      if (others.length > 0 || typeof table !== 'string') refuse('An "update" of several tables');
      return node({ kind: 'Update', table, alias, assignments, where, order: order ?? [], limit });
    }

Delete
  = "delete"i E Priority "from"i E table:Table !("," / "using"i E) where:Where? order:Order? limit:Limit?
    { return node({ kind: 'Delete', table, assignments: [], where, order: order ?? [], limit }); }
  / "delete"i E Priority ("from"i E)? AnyName ("," / ".*" / ("from"i / "using"i) E) { refuse('A "delete" from several tables'); }

// Tables

CreateTable
  = "create"i E temporary:("temporary"i E)? "table"i E mayExist:("if"i E "not"i E "exists"i E)? table:Table
    CopiedTable? Open elements:(Key / Constraint / Column)|1.., Comma| Close options:(@TableOption Comma?)* CopiedTable?
    { return { kind: 'CreateTable', table, isTemporary: !!temporary, mayExist: !!mayExist, elements, options }; }

CopiedTable = ("as"i E)? word:$("select"i / "like"i) E { refuse(`"create table ... ${word.toLowerCase()}"`); }

TableOption
  = ("default"i E)? name:(("character"i E "set"i / "charset"i) E { return 'charset'; } / "collate"i E { return 'collate'; } / "comment"i E { return 'comment'; }) ("=" _)? value:(Text / AnyName)
    { return [name, value]; }
  / name:AnyName "=" _ value:(Digits / Text / AnyName) { return [name.toLowerCase(), value]; }
  / "partition"i E { refuse('A table with partitions'); }

Key
  = ("constraint"i E (!("primary"i / "unique"i) AnyName)?)?
    role:("primary"i E "key"i E { return 'primary'; } / word:$("unique"i / "fulltext"i) E KeyWord? { return word.toLowerCase(); } / KeyWord { return 'key'; })
    name:(!Using @AnyName)? Using? columns:KeyColumns (Using / "comment"i E Text)*
    { return node({ kind: 'Key', role, name, columns }); }

KeyWord = ("key"i / "index"i) E
Using = "using"i E AnyName
KeyColumns = Open @(@AnyName (Open Digits Close)? (("asc"i / "desc"i) E)?)|1.., Comma| Close

Constraint
  = ("constraint"i E (!("foreign"i E / "check"i E) AnyName)?)? ("foreign"i E "key"i E / "check"i E) (Bracketed / Text / AnyName / "." _)+
    { return { kind: 'Constraint', text: text().trim() }; }

Bracketed = Open (Bracketed / Text / AnyName / [^()'"`] _)* Close

Column
  = name:AnyName type:Type sizes:(Open @(digits:Digits { return Number(digits); })|1..2, Comma| Close)? members:(Open @Text|1.., Comma| Close)? options:ColumnOption*
    { return node(Object.assign({ kind: 'Column', name, type, sizes, members }, ...options)); }

Type
  = "double"i E "precision"i E { return 'double'; }
  / ("national"i E)? "char"i "acter"i? E varying:("varying"i E)? { return varying ? 'varchar' : 'char'; }
  / word:Word _ { return word.toLowerCase(); }

ColumnOption
  = not:Not? "null"i E { return { isNullable: !not }; }
  / "default"i E value:(Now / Signed) { return { default: value }; }
  / "on"i E "update"i E Now { return { followsUpdates: true }; }
  / "auto_increment"i E { return { isGenerated: true }; }
  / ("primary"i E)? "key"i E { return { key: 'primary' }; }
  / "unique"i E ("key"i E)? { return { key: 'unique' }; }
  / "unsigned"i E { return { isUnsigned: true }; }
  / "zerofill"i E { return { isUnsigned: true, isZeroFilled: true }; }
  / "binary"i E { return { isBinary: true }; }
  / "collate"i E name:AnyName { return { isBinary: /_(bin|cs)$/i.test(name) }; }
  / ("signed"i E / "comment"i E Text / ("character"i E "set"i / "charset"i) E AnyName) { return {}; }
  // MariaDB writes this after a column of JSON.
  / "check"i E Open "json_valid"i E Bracketed Close { return {}; }
  / ("generated"i / "as"i) E { refuse('A computed column'); }

Now = ("current_timestamp"i / "now"i) E (Open Digits? Close)? { return call('now'); }

Signed
  = sign:$[-+] _ number:Number { return { kind: 'Number', text: sign.replace('+', '') + number.text }; }
  / Literal

AlterTable
  = "alter"i E "table"i E table:Table changes:Alteration|1.., Comma| { return { kind: 'AlterTable', table, changes }; }
  / "create"i E role:(@$("unique"i / "fulltext"i) E)? "index"i E name:AnyName "on"i E table:Table columns:KeyColumns
    { return { kind: 'AlterTable', table, changes: [{ kind: 'Key', role: role?.toLowerCase() ?? 'key', name, columns }] }; }
  / "drop"i E "index"i E name:AnyName "on"i E table:Table { return { kind: 'AlterTable', table, changes: [{ kind: 'DropKey', name }] }; }
  / "rename"i E "table"i E table:Table "to"i E name:Table { return { kind: 'AlterTable', table, changes: [{ kind: 'Rename', name }] }; }

Alteration
  = "add"i E @(Key / ("column"i E)? @Column) (("first"i / "after"i) E { refuse('The place of a new column'); })?
  / "drop"i E KeyWord name:AnyName { return { kind: 'DropKey', name }; }
  / "drop"i E !("primary"i E) ("column"i E)? name:AnyName { return { kind: 'DropColumn', name }; }
  / "rename"i E (("to"i / "as"i) E)? name:Table { return { kind: 'Rename', name }; }
  / word:Word { refuse(`"alter table ... ${word.toLowerCase()}"`); }

Other
  = "drop"i E ("temporary"i E)? "table"i E mayLack:("if"i E "exists"i E)? tables:Table|1.., Comma| { return { kind: 'DropTables', tables, mayLack: !!mayLack }; }
  / "truncate"i E ("table"i E)? table:Table { return { kind: 'Truncate', table }; }
  / ("desc"i "ribe"i? E / "show"i E ("columns"i / "fields"i) E "from"i E) table:Table { return { kind: 'Describe', table }; }
  / "show"i E "tables"i E pattern:("like"i E @Text)? { return node({ kind: 'ShowTables', pattern }); }
  / word:("start"i E "transaction"i { return 'begin'; } / $("begin"i / "commit"i / "rollback"i)) E ("work"i E)? { return { kind: 'Transaction', word: word.toLowerCase() }; }
  / "set"i E ("names"i / "character"i E "set"i) E (Text / AnyName) { return { kind: 'SetNames' }; }

Refused
  = words:$(("lock"i / "unlock"i / "optimize"i / "repair"i / "check"i / "show"i / "flush"i / "load"i) E Word / ("use"i / "grant"i / "handler"i / "set"i) !NameCharacter)
    { refuse(`"${words.toLowerCase()}"`); }

// Expressions, from the loosest operator to the tightest

Expr = head:Xor tail:(("or"i E { return 'or'; } / @"||" _) Xor)* { return chain(head, tail); }
Xor = head:And tail:(("xor"i E { return 'xor'; }) And)* { return chain(head, tail); }
And = head:Negation tail:((("and"i E / "&&" _) { return 'and'; }) Negation)* { return chain(head, tail); }

Negation
  = Not operand:Negation { return call('not', operand); }
  / head:BitOr tests:Test* { return tests.reduce((left, test) => test(left), head); }

Test
  = name:$("<=>" / "<=" / ">=" / "<>" / "!=" / "=" / "<" / ">") _ right:BitOr { return (left) => call(name.replace('!=', '<>'), left, right); }
  / "is"i E not:Not? "null"i E { return (left) => negated(not, call('isnull', left)); }
  / not:Not? test:(
      "in"i E Open query:Query Close { return (operand) => ({ kind: 'InQuery', operand, query }); }
      / "in"i E Open list:Expr|1.., Comma| Close { return (left) => ({ kind: 'Call', name: 'in', args: [left, ...list] }); }
      / "between"i E low:BitOr "and"i E high:BitOr { return (left) => call('between', left, low, high); }
      / "like"i E pattern:BitOr escape:("escape"i E @Text)? { return (left) => call('like', left, pattern, string(escape ?? '\\')); }
      / ("regexp"i / "rlike"i) E pattern:BitOr { return (left) => call('regexp', left, pattern); }
    ) { return (left) => negated(not, test(left)); }

BitOr = head:BitAnd tail:(@"|" !"|" _ @BitAnd)* { return chain(head, tail); }
BitAnd = head:Shift tail:(@"&" !"&" _ @Shift)* { return chain(head, tail); }
Shift = head:Sum tail:(@$("<<" / ">>") _ @Sum)* { return chain(head, tail); }

Sum
  = head:(interval:Interval "+" _ date:Product { return shifted('+', date, interval); } / Product) tail:(@[-+] _ @(Interval / Product))*
    { return tail.reduce((left, [sign, right]) => (Array.isArray(right) ? shifted(sign, left, right) : call(sign, left, right)), head); }

Interval = "interval"i E amount:Expr unit:Keyword { return [amount, unit]; }

Product
  = head:Unary tail:((@[*/%^] _ / "div"i E { return 'div'; } / "mod"i E { return '%'; }) Unary)* { return chain(head, tail); }

Unary
  = Signed
  / "-" _ operand:Unary { return call('negative', operand); }
  / "+" _ @Unary
  / "!" _ operand:Unary { return call('not', operand); }
  / "binary"i E operand:Unary { return call('binary', operand); }
  / operand:Primary ("collate"i E { refuse('"collate"'); })? { return operand; }

Primary
  = Open &("select"i E) query:Query Close { return { kind: 'Subquery', form: 'value', query }; }
  / Open @Expr Close
  / "exists"i E Open query:Query Close { return { kind: 'Subquery', form: 'exists', query }; }
  / Case
  / Call
  / word:$("current_"i ("timestamp"i / "date"i / "time"i) / "localtime"i "stamp"i?) E { return call(word.toLowerCase()); }
  / "@" { refuse('A variable with "@"'); }
  / table:Name "." _ name:AnyName { return { kind: 'Column', table, name }; }
  / name:Name { return { kind: 'Column', name }; }

Case
  = "case"i E subject:Expr? branches:("when"i E @Expr "then"i E @Expr)+ otherwise:("else"i E @Expr)? "end"i E
    { return call('case', ...branches.flatMap(([test, result]) => [subject ? call('=', subject, test) : test, result]), otherwise ?? { kind: 'Null' }); }

Call
  = "count"i _ Open "*" _ Close { return call('count'); }
  / name:$("date_add"i / "date_sub"i / "adddate"i / "subdate"i) _ Open date:Expr Comma interval:(Interval / days:Expr { return [days, string('day')]; }) Close
    { return shifted(/add/i.test(name) ? '+' : '-', date, interval); }
  / "extract"i _ Open unit:Keyword "from"i E date:Expr Close { return call('extract', unit, date); }
  / ("cast"i / "convert"i) _ Open operand:Expr ("as"i E / Comma) type:Keyword ("integer"i E)? sizes:(Open @Number|1..2, Comma| Close)? Close { return call('cast', operand, type, ...(sizes ?? [])); }
  / "position"i _ Open part:BitOr "in"i E whole:Expr Close { return call('locate', part, whole); }
  / "substr"i "ing"i? _ Open whole:Expr rest:("from"i E start:Expr length:("for"i E @Expr)? { return length ? [start, length] : [start]; } / (Comma @Expr)*) Close
    { return call('substring', whole, ...rest); }
  / "trim"i _ Open side:(&(("both"i / "leading"i / "trailing"i) E) @Keyword)? first:Expr? whole:("from"i E @Expr)? Close &{ return first || whole; }
    { return call('trim', whole ?? first, side ?? string('both'), (whole && first) ?? string(' ')); }
  / "match"i _ Bracketed "against"i E { refuse('"match ... against"'); }
  / name:Word !{ return RESERVED.has(name.toLowerCase()) && !/^(left|right|mod)$/i.test(name); } _ Open distinct:("distinct"i E)? args:Expr|.., Comma| order:Order? separator:("separator"i E @Text)? Close
    { return node({ kind: 'Call', name: name.toLowerCase(), args, isDistinct: distinct && true, order, separator }); }

// Tokens

Literal
  = digits:("0x" @$[0-9a-f]i+ E / "x"i "'" @$[0-9a-f]i* "'" _) { return { kind: 'Hex', digits }; }
  / "b"i "'" bits:$[01]+ "'" _ { return { kind: 'Number', text: String(BigInt(`0b${bits}`)) }; }
  / Number
  / ("_" ("latin1" / "utf8" "mb4"? / "binary") _)? start:(&['"] { return input[offset()]; }) parts:Text+
    { return { kind: 'String', value: parts.join(''), isDoubleQuoted: start === '"' }; }
  / "null"i E { return { kind: 'Null' }; }
  / word:$("true"i / "false"i) E { return call(word.toLowerCase()); }

Number "a number"
  = text:$(([0-9]+ ("." [0-9]*)? / "." [0-9]+) ("e"i [-+]? [0-9]+)?) E { return { kind: 'Number', text }; }

Text "a string"
  = "'" body:$([^'\\]+ / "''" / "\\" .)* "'" _ { return unescapeString(body, "'"); }
  / '"' body:$([^"\\]+ / '""' / "\\" .)* '"' _ { return unescapeString(body, '"'); }

Name "a name"
  = QuotedName
  / word:Word !{ return RESERVED.has(word.toLowerCase()); } _ { return word; }

AnyName "a name" = QuotedName / @Word _
QuotedName = "`" body:$([^`]+ / "``")+ "`" _ { return body.replaceAll('``', '`'); }
Names = Open @AnyName|1.., Comma| Close
Keyword = word:Word _ { return string(word.toLowerCase()); }
Word = $([0-9]* [a-zA-Z_\x80-\uffff] NameCharacter*)
NameCharacter = [a-zA-Z0-9_$\x80-\uffff]
Digits "a number" = @$[0-9]+ E
Not = "not"i E
Open = "(" _
Close = ")" _
Comma = "," _

/** The end of a word. */
E "a space" = !NameCharacter _
_ "a space" = [ \t-\r]*
