import fc from 'fast-check';
import {
  anyOf,
  conditional,
  fill,
  foreign,
  joined,
  mostly,
  pick,
  rough,
  saved,
  text,
  timeFormat,
  weighted,
} from './pieces.js';

const name = weighted(
  [5, anyOf`a A b c 0 0 1 2 $c`],
  [2, anyOf`QUERY_STRING QUERY_STRING_UNESCAPED DOCUMENT_NAME DATE_GMT DATE_LOCAL LAST_MODIFIED HTTP_X_A`],
  [
    1,
    anyOf`DOCUMENT_URI DOCUMENT_ARGS DOCUMENT_ROOT DOCUMENT_PATH_INFO REQUEST_URI REQUEST_METHOD REQUEST_SCHEME SCRIPT_NAME
      SCRIPT_FILENAME SERVER_NAME SERVER_PORT SERVER_ADDR SERVER_PROTOCOL SERVER_SOFTWARE GATEWAY_INTERFACE REMOTE_ADDR
      HTTP_HOST HTTP_COOKIE HTTP_AUTHORIZATION HTTP_PROXY HTTP_X_B CONTENT_LENGTH http_x_a &#97; a␣b 10`,
  ],
);
const value = joined(
  weighted(
    [5, anyOf`a b ab $a $1 $0 $QUERY_STRING ␣ . + <&>`],
    [2, pick('${b}', '${', '${}', '${a b}', '${0}', '\\$', '$', '$$', '\\ ', '\\"', '\\\\"', '-->', '\n', '\0')],
    [2, anyOf`&amp; &#65; &#7; &#200; &#x41; &eacute; &nbsp; &#; & ; %41 %2F %00 %e9 % YQ== YWI Y ~* '`],
    [1, foreign],
  ),
  3,
);
const codec = pick('none', 'url', 'entity', 'base64', 'urlencoded', 'URL, base64', 'entity url', 'bad', '');
const codecs = fill`${pick('encoding', 'decoding')}="${codec}" `;
const filePath = weighted(
  [5, anyOf`p.inc d/q.inc /d/q.inc q.inc ../p.inc t.txt no.inc ./p.inc /d/r.inc r.inc d/../t.txt /big.txt`],
  [
    2,
    anyOf`/p.inc?x=1 q.inc? /t.txt?y /no.inc?z /p.inc?a%20b&amp;c p.inc#x %74.txt d%2Fq.inc %zz //t.txt d//r.inc t&#46;txt`,
  ],
  [1, anyOf`P.INC d\r.inc /../t.txt /UP.INC /a␣b.inc /a%20b.inc /%C3%A9.inc /x.inc.en /empty.inc /s.css`],
  [1, pick('\xc3\xa9.inc', 'e\xcc\x81.inc', '\xe9.inc')],
);
const path = mostly(filePath, anyOf`$a d/ /d /d/?q /e/ /i.svg`);

const include = weighted(
  [5, fill`<!--#include ${pick('virtual', 'file')}="${path}" -->`],
  [1, fill`<!--#include ${joined(fill`${anyOf`virtual virtual file onerror onerror bad`}="${path}" `, 4)}-->`],
);
const setting = fc.oneof(
  anyOf`errmsg="E$a" errmsg="" echomsg="<N>" echomsg="$b" sizefmt="bytes" sizefmt="abbrev" sizefmt="$a" sizefmt="Bytes" x=y`,
  fill`timefmt="${timeFormat}${pick('', '$b')}"`,
);
const command = weighted(
  [6, fill`<!--#echo var="${name}" -->`],
  [2, fill`<!--#echo ${joined(fc.oneof(codecs, fill`var="${name}" `, pick('var="a" ', 'x ', 'x=y ')), 4)}-->`],
  [5, fill`<!--#set var="${mostly(pick('a', 'A', 'b', 'c'), name)}" value="${value}" -->`],
  [1, fill`<!--#set var="a" ${joined(codecs, 2)}value="${value}" --><!--#echo encoding="none" var="a" -->`],
  [1, fill`<!--#set ${joined(fc.oneof(codecs, fill`var="${name}" `, fill`value="${value}" `), 4)}-->`],
  [2, fill`<!--#config ${joined(fill`${setting} `, 2)}-->`],
  [1, fill`<!--#config timefmt="${timeFormat}" --><!--#echo var="${anyOf`DATE_GMT DATE_LOCAL LAST_MODIFIED`}" -->`],
  [2, fill`<!--#${pick('fsize', 'flastmod')} ${joined(fill`${pick('virtual', 'file')}="${filePath}" `, 2)}-->`],
  [
    1,
    anyOf`<!--#comment␣a␣"b"␣--> <!--#comment␣a=b␣--> <!--#exec␣cmd="true"␣--> <!--#exec␣--> <!--#printenv␣a␣--> <!--#-->`,
  ],
);

/** With `isRough`, some directives are misspelt or damaged. */
export function apacheFile(expression, { mayInclude, isRough }) {
  const typed = (directive) => (isRough ? rough(directive) : directive);
  const plain = weighted([4, text], [14, typed(command)], [mayInclude ? 4 : 0, typed(include)]);
  const [start, next] = ['if', 'elif'].map((kind) => typed(fill`<!--#${pick(kind)} expr="${expression}" -->`));
  const run = joined(weighted([4, plain], [1, pick('<!--#echo var="0" -->')]), 2, '', 1);
  const tidy = conditional(start, next, run);
  const stray = anyOf`<!--#else␣--> <!--#endif␣--> <!--#endif--> <!--#else␣x␣--> <!--#endif␣x␣--> <!--#if␣--> <!--#elif␣a=b␣-->
    <!--#if␣expr␣--> <!--#if␣expr=""␣--> <!--#nope␣-->`;
  const nested = conditional(start, next, fc.oneof(run, tidy));
  return saved(joined(weighted([16, plain], [8, tidy], [1, nested], [2, fc.oneof(start, next, stray)]), 7, '', 1));
}
