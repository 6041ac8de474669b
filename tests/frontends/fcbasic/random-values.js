// Programs that pass truth values, amounts and pieces of characters between variables, fields and procedures.
import fc from 'fast-check';

const pick = (text) => fc.constantFrom(...text.split(' | '));
const fill = (strings, ...holes) => fc.tuple(...holes).map((values) => String.raw({ raw: strings }, ...values));
const relation = pick('= | <> | < | >=');

const { text, truth, amount, whole } = fc.letrec((tie) => {
  const either = (leaves, ...branches) => fc.oneof({ maxDepth: 2 }, pick(leaves), ...branches);
  return {
    text: either(
      's | t | r.Name | names(1) | shared | StartupString | "" | "a" | "é" | "€z" | "😀" | "～" | Chr(195) | Chr(169)',
      fill`(${tie('text')} & ${tie('text')})`,
      fill`${pick('Left | Right | Mid')}(${tie('text')}, ${pick('1 | 2')})`,
      fill`${pick('StrReverse | UCase | Trim | Same')}(${tie('text')})`,
    ),
    truth: either(
      'b | c | r.IsSet | flag | True | False | n',
      fill`(${tie('text')} ${relation} ${tie('text')})`,
      fill`(${tie('amount')} ${relation} ${tie('amount')})`,
      fill`(${tie('truth')} ${pick('And | Or | Xor | = | <')} ${tie('truth')})`,
      fill`${pick('Not | Noted')}(${tie('truth')})`,
    ),
    amount: either(
      'm | r.Fee | FEE | CCur(0.15) | CCur(922337203685477) | CCur(n)',
      fill`(${tie('amount')} ${pick('+ | - | *')} ${fc.oneof(tie('amount'), pick('2 | 0.5 | n | RATE'))})`,
      fill`${pick('Abs | Int | Round | -')}(${tie('amount')})`,
    ),
    whole: either(
      'n | 1 | 3 | 65536 | 2147483646 | Len(s)',
      fill`(${tie('whole')} ${pick('+ | - | * | \\ | Mod')} ${tie('whole')})`,
    ),
  };
});

const simple = fc.oneof(
  fill`${pick('s | t | r.Name | names(1) | shared')} = ${text}`,
  fill`${pick('b | c | r.IsSet | flag')} = ${truth}`,
  fill`${pick('m | r.Fee')} = ${amount}`,
  fill`n = ${whole}`,
  fill`Print ${fc.oneof(text, truth, amount, whole)}, Err`,
  pick('Sort names | Append shared | Append r.Name | Spoil r | Print Peek(r) | kept = r | r = kept | n = n + 1'),
);
const statement = fc.oneof(
  simple,
  simple,
  fill`If ${truth} Then ${simple}`,
  fill`For i = 1 To ${pick('2 | Len(Left(s, 3)) | UBound(names) - 1')}\n${simple}\nNext`,
  fill`Select Case ${whole}\nCase 0, 1\n${simple}\nCase 3\n${simple}\nCase Else\n${simple}\nEnd Select`,
);

export const program = fill`Const FEE As Currency = 2.5, RATE = 1.00005
Type Row\nName As String\nFee As Currency\nIsSet As Boolean\nEnd Type
Dim shared As String, flag As Boolean, kept As Row
Sub Main()
Dim s As String, t As String, b As Boolean, c As Boolean, m As Currency, n As Long, i As Long, r As Row, names(3) As String
${pick(' | On Error Resume Next')}
${fc.array(statement, { minLength: 6, maxLength: 12 }).map((lines) => lines.join('\n'))}
Print s, t, b, c, m, n, r.Name, r.Fee, r.IsSet, names(0), names(2), shared, flag
End Sub
Function Same(x As String) As String\nSame = x\nEnd Function
Function Noted(x As Boolean) As Boolean\nPrint "n";\nNoted = x\nEnd Function
Function Peek(x As Row) As String\nPeek = x.Name\nEnd Function
Sub Spoil(x As Row)\nx.Name = "spoilt"\nEnd Sub
Sub Append(ByRef x As String)\nx = x & Chr(169)\nEnd Sub
`;
