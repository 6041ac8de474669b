import fc from 'fast-check';
import { anyOf, fill, foreign, joined, mostly, pattern, pick, weighted } from './pieces.js';

const requestVariable = anyOf`
  QUERY_STRING REQUEST_URI IS_SUBREQ query_string DOCUMENT_URI DOCUMENT_NAME HTTP_COOKIE HTTP_HOST HTTP_ACCEPT HTTP_X_A
  HTTP_USER_AGENT HTTP_REFERER HTTPS REQUEST_METHOD REQUEST_SCHEME REQUEST_STATUS THE_REQUEST SERVER_NAME SERVER_PORT
  SERVER_PROTOCOL SERVER_PROTOCOL_VERSION SERVER_SOFTWARE SERVER_ADMIN REMOTE_ADDR REMOTE_HOST REMOTE_USER AUTH_TYPE
  PATH_INFO CONTENT_TYPE HANDLER LAST_MODIFIED REQUEST_FILENAME SCRIPT_FILENAME DOCUMENT_ROOT CONTEXT_PREFIX IPV6 HTTP2
  TIME TIME_YEAR TIME_MON TIME_DAY TIME_HOUR TIME_MIN TIME_SEC TIME_WDAY`;
const functionName = anyOf`
  tolower toupper escape unescape base64 unbase64 md5 sha1 ldap req http req_novary v env reqenv note resp ToUpper file`;
const stringPart = fc.oneof(
  foreign,
  anyOf`a A ␣ 1 $0 $1 $a $ % } %{v:a} %41 %2f %00 YQ== \101 \0 \8 \400 \n \' \q (,)`,
);

const simpleWord = weighted(
  [6, anyOf`'a' 'b' '' '10' 9 -1 1.5 v('a') v('b') v('0') v('1') $0 $1 $2 'x$1' %{QUERY_STRING} 'a'.'b' 'x-a' 'off'`],
  [1, anyOf`'␣+7x' 99999999999999999999 -9223372036854775808 010 \"a\" 'Content-Type' %{tolower:A$1}`],
  [2, fill`'${joined(stringPart, 3)}'`],
  [2, fill`%{${requestVariable}}`],
);
const word = weighted(
  [8, simpleWord],
  [3, fill`${functionName}(${simpleWord})`],
  [1, fill`${functionName}(${functionName}(${simpleWord})) . ${simpleWord}`],
);
const url = anyOf`'p.inc' '/d/q.inc' 'q.inc' '/no' 'd/' 'd' '../t.txt' '/t.txt?a' '%74.txt' '/%' ''`;
const subnet = anyOf`'127.0.0.1' '127.0.0.0/8' '127' '127.0.' '10.0.0.0/255.0.0.0' '::1' '::/1' '127.0.0.1/33' 'a' v('a')`;
const regex = mostly(fill`/${pattern}/`, fc.oneof(fill`m#${pattern}#`, fill`m,${pattern},`));

const modernAtom = weighted(
  [3, pick('true', 'false')],
  [5, fill`${word} ${anyOf`== = != < <= > >= -eq -ne -lt -le -gt -ge eq ne lt le gt ge`} ${word}`],
  [4, fill`${word} ${pick('=~', '!~')} ${regex}${pick('', 'i')}`],
  // Shows a word's value, as directives see the whole match.
  [3, fill`${word} =~ /(.*)/`],
  [2, fill`${mostly(pick('-z', '-n', '-T'), anyOf`-e -f -d -s -L -x -Z`)} ${word}`],
  [1, fill`${word} ${pick('in', '-in')} {${joined(word, 3, ', ', 1)}}`],
  [1, fill`${pick('-U', '-A', '-F')} ${url}`],
  [1, fill`${anyOf`-R '127.0.0.9'␣-ipmatch '::1'␣-ipmatch %{REMOTE_ADDR}␣-IPmatch`} ${subnet}`],
  [
    2,
    fill`${word} ${anyOf`-strmatch -fnmatch -strcmatch`} '${joined(anyOf`* * ? a A / [a-c] [!a] [^a] [ ] \\* .inc`, 3)}'`,
  ],
);
const modernPair = fill`${pick('', '!', 'not ')}${modernAtom} ${anyOf`&& || and or`} ${modernAtom}`;

export const modern = weighted(
  [12, modernAtom],
  [4, fill`${modernPair}${pick('', ' || false', ' && true')}`],
  [2, fill`${pick('', '!')}(${modernPair})${pick(' ', '', '\n', '\t')}${pick('&&', '||')} ${modernAtom}`],
  [1, joined(fc.oneof(word, anyOf`( ) ! && == true TRUE -z . -e in { } $a`), 4, ' ')],
);

const legacyWord = mostly(
  pick('a', 'b', '$a', '$b', '$1', "''", "'a b'", '${a}b', '\\$a', '$QUERY_STRING', "'$0'", 'a b'),
  fc.oneof(foreign, anyOf`0 false \"$a\" 'it\'s' a\␣b \\$a a&b a|b a/b a'b 'open ''␣a -Ab 10 9 $DOCUMENT_URI`),
);
const legacyAtom = weighted(
  [4, legacyWord],
  [6, fill`${legacyWord}${pick(' ', ' ', '')}${anyOf`= == != < <= > >=`} ${legacyWord}`],
  [
    6,
    fill`${legacyWord} ${anyOf`= == !=`} /${mostly(pattern, anyOf`$a ^$b \/ (.)$1`)}${mostly(pick('/'), pick('', '/i'))}`,
  ],
  [1, fill`-A ${fc.oneof(url, anyOf`/t.txt /no`)}`],
);
const legacyPair = fill`${legacyAtom} ${pick('&&', '||')} ${legacyAtom}`;

export const legacy = weighted(
  [4, legacyAtom],
  [3, fill`${legacyPair}${pick('', " && ''", ' || a')}`],
  [1, fill`${pick('', '!')}(${legacyPair}) ${pick('&&', '||')} ${legacyAtom}`],
  [2, joined(fc.oneof(legacyAtom, anyOf`( ) ! && || = < () -A`), 5, ' ')],
);
