import fc from 'fast-check';
import {
  anyOf,
  conditional,
  fill,
  foreign,
  joined,
  mostly,
  pattern,
  pick,
  rough,
  saved,
  text,
  timeFormat,
  weighted,
} from './pieces.js';

const name = weighted(
  [5, anyOf`a A b 0 1 2 n args arg_x uri date_gmt http_x_a cookie_k`],
  [
    2,
    anyOf`date_local DATE_GMT document_uri query_string request_uri request request_method host scheme https is_args arg_Y arg_
      cookie_j cookie_l http_x_b http_cookie remote_addr remote_user server_name server_addr server_protocol status
      content_type content_length document_root request_filename sent_http_content_type time_local time_iso8601
      DOCUMENT_NAME LAST_MODIFIED $a a␣b 10`,
  ],
);
const value = joined(
  weighted(
    [12, pick('a', 'b', '$a', '${b}', '$1', '\\$', '\\\\', '\\n', '$args', '<&> ', '%')],
    [2, fc.oneof(foreign, anyOf`\" \' ' &amp; --> $uri $A $date_gmt #|^{~`)],
    [1, pick('$', '${a', '${}', '\n', '\0', 'w'.repeat(127))],
  ),
  3,
);
const expression = weighted(
  [2, pick('$a', '$b', '$args', 'X', '', '$a ', ' $a')],
  [3, fill`${pick('$a', '${b}', 'A', '$args', '$1', "'$a'", '')}${pick(' = ', '!=', '= ', '  !=  ')}${value}`],
  [3, fill`${anyOf`$a $args $uri ab`} ${pick('=', '!=')} /${pattern}/`],
  [1, anyOf`$a␣==␣b !$a $a␣=␣/a/i $a␣=␣/$b/ $␣=␣a $a␣=␣/ $a␣=␣// $uri␣=␣\/p.inc $a␣&&␣$b $a␣! a-b`],
);
const path = weighted(
  [5, anyOf`/p.inc /d/q.inc /./d/r.inc?x=2 /t.txt /d/../t.txt /%74.txt p.inc d/r.inc`],
  [
    2,
    anyOf`/p.inc? /p.inc?x=$a /d%2Fr.inc //t.txt /d/ /UP.INC /a␣b.inc /a%20b.inc /%C3%A9.inc /x.inc.en /s.css /i.svg /t.txt%00 ../t.txt /d/%2e%2e/t.txt`,
  ],
);
const include = weighted(
  [4, fill`<!--#include file="${path}" -->`],
  [3, fill`<!--#include virtual="${path}" wait="${pick('yes', 'YES')}" -->`],
  // A file with no directive gives the same bytes, however late it runs.
  [1, fill`<!--#include virtual="/t.txt"${anyOf`␣ ␣wait="no"␣ ␣wait="x"␣ ␣file="/t.txt"␣`}-->`],
  [
    2,
    fill`<!--#include file="${fc.oneof(path, pick('/no.inc'))}" ${anyOf`stub="s" stub="S" set="a" set="B" set="a"␣stub="s" wait="yes"`} -->`,
  ],
);
const echo = fill`<!--#${pick('', ' ')}echo var="${name}"${pick('', '', ' default="<d>$a"', ' default=""')}${pick('', '', ' encoding="none"', ' encoding="url"', ' encoding="entity"', ' encoding="x"')} -->`;
const command = weighted(
  [6, echo],
  [4, fill`<!--#set var="${mostly(anyOf`a A b`, name)}" value="${value}" -->`],
  [1, fill`<!--#config timefmt="${timeFormat}" --><!--#echo var="${pick('date_gmt', 'date_local')}" -->`],
  [
    1,
    anyOf`<!--#config␣errmsg="E$a"␣--> <!--#config␣--> <!--#config␣sizefmt="bytes"␣--> <!--#echo␣--> <!--#nope␣--> <!--#echo␣var=a␣-->
      <!--#set␣value="v"␣var="a"␣--> <!--#set␣var="a"␣--> <!--#echo␣var="a"␣var="b"␣--> <!--#fsize␣file="t.txt"␣--> <!--#include␣-->`,
  ],
);

/** With `isRough`, some directives are misspelt or damaged. */
export function nginxFile({ mayInclude, isRough }) {
  const typed = (directive) => (isRough ? rough(directive) : directive);
  const plain = weighted([4, text], [11, typed(command)], [mayInclude ? 4 : 0, typed(include)]);
  const [start, next] = ['if', 'elif'].map((kind) => typed(fill`<!--#${pick(kind)} expr="${expression}" -->`));
  const stray = anyOf`<!--#else␣--> <!--#endif␣--> <!--#else␣x="1"␣--> <!--#if␣--> <!--#endblock␣--> <!--#block␣name="t"␣-->`;
  const loose = fc.oneof(start, next, stray);
  const block = fill`<!--#block name="s" -->s${joined(fc.oneof(text, typed(command), loose), 3)}<!--#endblock -->`;
  const tidy = conditional(start, next, joined(plain, 2, '', 1));
  return saved(joined(weighted([8, plain], [4, tidy], [1, loose], [mayInclude ? 2 : 0, block]), 8, '', 1));
}
