import { expect, test } from 'vitest';
import { readBuiltins } from '../../../scripts/read-builtins.js';
import { conversionsAmong } from '../../../scripts/read-conversions.js';
import { renderBee, runScript } from '../../support/bee.js';

const conversions = conversionsAmong(readBuiltins().get('bee'));

const IN_THE_MANUAL = `formatnum formatnumber found foundic foundre highlight hmstosec htmldisp htmlstrip if inarray inc
  increase inverse isset key keyof keys list listall listval listvalue listvalues lowercase meansfalse meanstrue match merge
  newkey newkeys newval newvalue newvalues nosysargs parseform parseurl parsevar plural pluralunit pop precede present
  printf propercase push regexp repeat replace replacere reverse round search sectohms setkeys setvalue shift shuffle
  slice sort split strtotime stringtoarray strtoarr strftime strlen strpos substr substring succeed`.split(/\s+/);

test('each documented name has one definition, and any other is marked as ours', () => {
  const names = conversions.flatMap(({ shape }) => shape.names);
  const documented = [...IN_THE_MANUAL, '++', '--', '+=', '-='];
  expect(IN_THE_MANUAL).toHaveLength(69);
  expect(names).toEqual(expect.arrayContaining(documented));
  expect(new Set(names).size).toBe(names.length);
  const unmarked = conversions.filter(
    ({ shape, tags }) =>
      shape.names.some((name) => !documented.includes(name)) !== tags.basis[0].includes('our extension'),
  );
  expect(unmarked.map(({ name }) => name)).toEqual([]);
});

test.for(conversions.flatMap(({ tags }) => tags.example.map((example) => example.split(' => '))))(
  '%s',
  async ([page, text]) => {
    expect(await renderBee(page)).toMatchObject({ text, codes: [] });
  },
);

// The compiler calls a conversion directly where it can. The other ways to reach it must give the same.
test.for(conversions.map(({ shape }) => shape.names[0]))(
  '%s is the same whether it is known, computed or in a macro',
  async (name) => {
    for (const input of ['"12.5"', '"b a,%s"', '"(array)k=>2,b,1"']) {
      for (const argument of ['', ':1', ':b,1', ':@value']) {
        const conv = name + argument;
        const setUp = `v = ${input}; c =! "${conv}"; a =! "${argument.slice(1)}"; m =! "{v|${conv}}";`;
        const show = 'display "|{r|list}|{v|list}";';
        const inBraces = [
          `{v|${conv}}`,
          '{v|{c}}',
          '{m}',
          `{{=v}|${conv}}`,
          ...(argument ? [`{v|${name}:{a}}`] : []),
        ].map((value) => `display "${value}";`);
        const inAttribute = [conv, '{c}'].map((each) => `r = "(var)v" conv="${each}";`);
        const inPlace = [conv, '{c}'].map((each) => `var v conv="${each}";`);
        for (const ways of [inBraces, inAttribute, inPlace]) {
          const [first, ...others] = await Promise.all(ways.map((way) => runScript(setUp + way + show)));
          expect(others, `${input} ${conv}`).toEqual(others.map(() => first));
        }
      }
    }
  },
);

test.for([
  [
    'display "{=-0.4|formatnum:0} {=1e22|formatnum} {=-1234|formatnum:8,0,0}";',
    '0 10,000,000,000,000,000,000,000 00-1,234',
  ],
  ['n = 0.1; display "{n|+=:0.2} {=99999999999999|++} {=0.00001|+=:0} {=12abc|++}";', '0.3 1.0E+14 1.0E-5 13'],
  ['display "{=-0.4|round} {=1.955|round:2} {=5|round:400} {=5|round:-400}";', '0 1.96 5 0'],
  ['display "[{=abc|substr:-9}][{=abc|substr:1,-5}][{=abc|strpos:c,9}][{=abc|strpos:}]";', '[abc][][-1][-1]'],
  [`t = "a<b {=x'>'|repeat:20000}>b<!-- > -->c<d '"; display "{t|htmlstrip}";`, 'abc'],
  ['display "{=bee|highlight:<b>,</b>,b,e}";', '<b>b</b><b>e</b><b>e</b>'],
  ['display "{=a|replace:a,$&} {=a|replacere:a,$0$9}";', '$& a'],
  [
    'a = "(array)@key,x"; display "{a|list:(@value)-()} {nope|list:[(@value),()]} {a|list:(@key), }";',
    '@key-x [] 0, 1',
  ],
  ['a = "(array)A,B" conv=lowercase; display "{a|list:(@value)()}";', 'ab'],
  ['a = "(array)x,y"; var a conv=pop; display "{a|list}";', "'0'=>'x'"],
  ['s = "1,5"; display "{s|replace:@value,[@value]}";', '[1,5]'],
  [`s = "O'Hara"; display "{s|if:'@value' != '',none}";`, "O'Hara"],
  ['display "a{2}" !conv="foundre:a{1}$"; display "aa" !conv="foundre:^a{2}$";', '11'],
  ['display "{=ABC|LowerCase} {#=a b c|split} {#=abc|lowercase} {#=abc}";', 'abc 3 3 1'],
  ['t = hidden; display "{=%7Bt%7D|urldecode} {=%ct%c|printf:123,125}";', '{t} {t}'],
  [
    'u = "example.org:80/a" conv=parseurl; v = "mailto:a@b" conv=parseurl; display "{u|list} {v|list}";',
    "'host'=>'example.org','port'=>'80','path'=>'/a' 'scheme'=>'mailto','path'=>'a@b'",
  ],
  [
    'display "{=yesterday|strtotime} {=last week|strtotime} {=|strtotime} {=next tuesday|strtotime}";',
    '1049112000 1048593600 -1 1049760000',
  ],
])('%s', async ([statements, text]) => {
  expect(await runScript(statements)).toBe(text);
});

test('a bad pattern matches nothing, with a warning at its place', async () => {
  expect(await renderBee('\n${=a|foundre:(}')).toMatchObject({
    text: '\n0',
    diagnostics: [{ code: 'bee-bad-argument', severity: 'warning', line: 2 }],
  });
});
