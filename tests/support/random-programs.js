// Generators of mostly valid FirstClass, BEE and BASIC sites. They mix what the compiler can know with what only a
// request tells. None reaches a database, a file or the network.
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { fcbasic } from '../../src/frontends/fcbasic.generated.ts';

const pick = (...values) => fc.constantFrom(...values);
const words = (text) => pick(...text.split(' '));
const joined = (part, maxLength, separator = '') =>
  fc.array(part, { minLength: 1, maxLength }).map((parts) => parts.join(separator));
const fill = (strings, ...holes) => fc.tuple(...holes).map((values) => String.raw({ raw: strings }, ...values));

/** `leaf`, or one of the forms that `branches` makes of the same kind of thing. */
const nested = (leaf, branches) =>
  fc.letrec((tie) => ({ self: fc.oneof({ maxDepth: 3, depthSize: 'small' }, leaf, leaf, ...branches(tie('self'))) }))
    .self;

const site = (entry, files) =>
  fc.record({ entry: fc.constant(entry), files: fc.record(files), query: pick('', 'q=2', 'q=a%7Bb%7D+%C3%A9', '7') });

function firstClassSite() {
  const name = words('a b A');
  const operand = fc.oneof(
    fill`$${name}`,
    words("0 1 -7 2147483647 '' 'a;b=3;c' '007' 'é<' /[a-c]+/ word $QUERY_STRING"),
  );
  const expression = nested(operand, (inner) => [
    fill`${inner} ${words('+ - * / % < >= == != && ||')} ${inner}`,
    fill`${words('! -')}(${inner})`,
    fill`@${words('escape length lower upper urlescape')}(${inner})`,
    fill`@${words('indexof list substr')}(${inner}, ${inner})`,
    fill`@split(${inner}, ${words("';' 'b' $a")})`,
  ]);
  const command = fc.oneof(
    pick('text', 'é`${', '\n', '<!--#config escapechars="a" -->', '<!--#config errmsg="E" -->', '<!--#endif -->'),
    fill`<!--#set var="${name}" expr="${expression}" -->`,
    fill`<!--#set var="${name}" value="${joined(words('x $a $b \\$ $QUERY_STRING'), 3)}" -->`,
    fill`<!--#echo expr="${expression}" -->`,
    fill`<!--#echo encoding="${words('none url entity')}" var="${name}" -->`,
  );
  const file = (...more) =>
    joined(
      nested(joined(fc.oneof(command, command, ...more), 3), (body) => [
        fill`<!--#if expr="${expression}" -->${body}<!--#elif expr="${expression}" -->${body}<!--#else -->${body}<!--#endif -->`,
      ]),
      3,
    );
  const include = fill`<!--#include file="${words('p.inc p.inc none.inc $a')}" -->`;
  return site('index.shtml', { 'index.shtml': file(include), 'p.inc': file() });
}

function beeSite() {
  const conversions = Array.from(
    readFileSync('docs/bee-conversions.md', 'utf8').matchAll(/^### `([^:`]+)(:?)/gm),
    ([, name, colon]) => name + colon,
  );
  const name = words('a a b c a:k b:#1 o%x');
  const plain = pick('0', '1', '2', '-1.5', '1e3', '007', 'x', 'a,b', 'é<', 'b');
  const value = nested(fc.oneof(plain, fill`{${name}}`, words('{form%q} {arg%x} {foreach} {#a} {@a:#0}')), (inner) => [
    fill`${inner}${inner}`,
    fill`{${name}=${inner}}`,
    fill`{a:${inner}}`,
    fc
      .tuple(fc.oneof(name, fill`=${inner}`), pick(...conversions, 'f'), inner)
      .map(([input, conversion, argument]) => `{${input}|${conversion}${conversion.endsWith(':') ? argument : ''}}`),
  ]);
  const expression = nested(fc.oneof(fill`'${value}'`, value), (inner) => [
    fill`${inner} ${words('+ - * / % . < >= == != === && || xor')} ${inner}`,
    fill`!(${inner})`,
    fill`(${inner} ? ${inner} : ${inner})`,
  ]);
  const simple = fc.oneof(
    fill`display "${value}";`,
    pick('display "[{a|list}{b|list}{c}]";'),
    fill`${name} ${words('= = =!')} "${value}";`,
    fill`${name} = "(expr)${expression}";`,
    fill`${words('a b')} = "(array)${value}, k=>${value}";`,
    fill`var ${name} conv=${words('++ -- reverse sort pop')};`,
    pick('clear a;', 'clear o%;', 'link c = a;', 'b = "(var)a";', 'global a;', 'parent b;'),
  );
  const block = (...more) =>
    joined(
      nested(joined(fc.oneof(simple, simple, ...more), 3, '\n'), (body) => [
        fill`if (${expression}) { ${body} } else { ${body} }`,
        fill`while maxiter=3 (${expression}) { ${body} ${pick('', 'break;', 'continue;')} }`,
        fill`foreach (${words('a b')}) { ${body} }`,
        fill`switch ("${value}") { case 1: ${body} case x: ${body} break; default: ${body} }`,
      ]),
      3,
      '\n',
    );
  const calls = [fill`f x="${value}"; display "{result%f}";`, pick('include "part.bs";')];
  return site('index.htm', {
    'index.htm': fill`<script language="bee">
function f x=1 { ${block()} result%function = "${value}"; }
${block(...calls)}
</script>\${a} \${b|list} \${c}`,
    'part.bs': block(),
  });
}

function basicSite() {
  const number = words('i n d m a(1) 0 1 -1 2 7 2.5 2147483647 1E300 Len(StartupString)');
  const text = pick('s', 'r.t', '""', '"12"', '"é<a"');
  const argument = { Long: words('i n 0 1 3 -1'), Double: number, String: text };
  const call = fc.oneof(
    ...Object.values(fcbasic)
      .filter(({ effects }) => effects.every((effect) => effect === 'throws'))
      .flatMap(({ signatures = [] }) => signatures)
      .map((signature) => /^(\w+)\(((?:\w+ As (?:Long|Double|String)(?:, )?)+)(?:\[.*)?\) As/.exec(signature))
      .filter(Boolean)
      .map(([, name, parameters]) =>
        fc
          .tuple(...parameters.match(/(?<=As )\w+/g).map((type) => argument[type]))
          .map((values) => `${name}(${values.join(', ')})`),
      ),
  );
  const expression = nested(fc.oneof(number, number, call), (inner) => [
    fill`${inner} ${words('+ - * / \\ Mod ^ & < = >= And Or')} ${inner}`,
    fill`(${words('- Not')} ${inner})`,
    fill`Twice(${inner})`,
  ]);
  const target = words('i n d m s r.t a(1) a(i)');
  const simple = fc.oneof(
    fill`${target} = ${expression}`,
    fill`Print ${expression}; " "; Err`,
    pick('Bump n', 'Bump a(1)', 's = s & i', 'Gosub Aside', 'On Error Resume Next', 'If n > 5 Then Goto Done'),
  );
  const block = nested(joined(simple, 3, '\n'), (body) => [
    fill`If ${expression} > 1 Then\n${body}\nElse\n${body}\nEnd If`,
    fill`Select Case ${expression}\nCase 0, 2 To 7\n${body}\nCase Is < 0\n${body}\nEnd Select`,
    fill`Do While Tick() Mod 3 > 0 And ticks < 60\n${body}\nLoop`,
    fill`For i = ${words('0 1 n')} To 2 Step ${words('1 2')}\nIf Tick() > 40 Then Exit For\n${joined(simple, 3, '\n')}\nNext`,
  ]);
  return site('main.bas', {
    'main.bas': fill`Type Row\nt As String * 3\nEnd Type
Dim ticks As Long
Sub Main()
Dim i As Long, n As Long, d As Double, m As Currency, s As String, a(3) As Long, r As Row
${pick('', 'On Error Resume Next', 'On Error Resume Next')}
${joined(block, 4, '\n')}
Done:
Print i; n; d; m; s; a(1); r.t
Exit Sub
Aside:
d = d + 0.5
Return
End Sub
Function Tick() As Long\nticks = ticks + 1\nTick = ticks\nEnd Function
Function Twice(x As Double) As Double\nTwice = x * 2\nEnd Function
Sub Bump(ByRef x As Long)\nx = x + 1\nEnd Sub
`,
  });
}

/** By dialect: an arbitrary of conformance cases that lack their `expect`. */
export const RANDOM_PROGRAMS = { firstclass: firstClassSite(), bee: beeSite(), fcbasic: basicSite() };
