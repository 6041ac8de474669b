// One site with most kinds of .htaccess rule, and requests with the answers that Apache 2.4 gives to them.
// tests/servers/htaccess.test.js holds a real Apache to this table, and tests/serving/htaccess.test.js holds ssic to it.
import { once } from 'node:events';
import { chmodSync } from 'node:fs';
import http from 'node:http';
import { join } from 'node:path';
import { ERR, writeFiles } from './sites.js';

const echo = (...names) => names.map((name) => `<!--#echo encoding="none" var="${name}" -->`).join('|');
const basic = (user, password) => ({ authorization: `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}` });
const LARGE = '0123456789'.repeat(30_000);
const ETAG = '"a-37c5f2a724080"';
const MODIFIED = 'Sat, 03 Feb 2001 04:05:06 GMT';

export function writeRuledSite(root) {
  const login = `AuthType Basic\nAuthName "Club room"\nAuthUserFile ${root}/.htpasswd\n`;
  const plain = `index.html ten.txt deny/a.txt deny/open/a.txt deny/limit/a.txt files/a.txt files/a.log ip/a.txt
    elsewhere/a.txt bots/a.txt either/a.txt crew/a.txt all/a.txt post/a.txt start/home.htm start/deep/home.htm
    start/index.html types/a.note types/a.txt types/a.css types/a.koi types/forced rw/real.txt rw/own/a.txt
    rw/plain/a.txt front/real.txt moved/index.html shut/index.html`.split(/\s+/);
  writeFiles(root, {
    ...Object.fromEntries(plain.map((path) => [path, path])),
    'ten.txt': '0123456789',
    'large.txt': LARGE,
    '.htaccess': `ErrorDocument 404 /missing.shtml
      ErrorDocument 403 "Keep out"
      Redirect /old /new
      Redirect permanent /away/ http://example.org/there/
      Redirect gone /lost
      Redirect /moved/index.html /new
      RedirectMatch 301 ^/news/(\\d+)\\.php$ /story.shtml?id=$1
      RedirectMatch (?i)^/Top/(.*) \\
        /low/$1`,
    'missing.shtml': echo('REDIRECT_STATUS', 'REDIRECT_URL', 'REQUEST_URI', 'DOCUMENT_URI'),
    'show.shtml': echo('QUERY_STRING', 'REQUEST_URI', 'DOCUMENT_URI'),
    'peek.shtml': '<!--#include virtual="/deny/a.txt" --><!--#include virtual="/club/a.txt" -->',
    '.htpasswd': [
      'ann:$apr1$I5AoQHJQ$WqfMddBVNHeaec9aAYB0I0',
      'bob:$2y$04$a/I9J6yjNhycI9zOikb3duuNu5V83P4yG1QaCg0RNvTKRoJxLXueu',
      'sha:{SHA}CEo1Ae3vaEXy8eQZjsOiuBz1xrw=',
      'des:abnqrLigH.z/s',
      '',
    ].join('\n'),
    '.htgroups': 'crew: bob sha\n',
    'deny/.htaccess': 'order deny,allow\ndeny from all\n',
    'deny/open/.htaccess': 'Allow from all\n',
    'deny/limit/.htaccess': 'Order allow,deny\n<Limit GET>\nAllow from all\n</Limit>\n',
    'files/.htaccess':
      '<IfModule mod_authz_core.c>\n<FilesMatch "\\.log$">\nRequire all denied\n</FilesMatch>\n</IfModule>\n',
    'shut/.htaccess': '<Files index.*>\nRequire all denied\n</Files>\n',
    'ip/.htaccess': 'Require ip 127.0.0.0/8\n',
    'elsewhere/.htaccess': 'Order deny,allow\nDeny from all\nAllow from 10.1\n',
    'bots/.htaccess': 'SetEnvIfNoCase User-Agent ^Bad bot\nOrder allow,deny\nAllow from all\nDeny from env=bot\n',
    'all/.htaccess': '<RequireAll>\nRequire all granted\nRequire not ip 127.0.0.1\n</RequireAll>\n',
    'post/.htaccess': '<LimitExcept GET>\nRequire all denied\n</LimitExcept>\n',
    'club/.htaccess': `${login}Require valid-user\n`,
    'club/a.txt': 'secret',
    'club/index.shtml': `${echo('REMOTE_USER')} <!--#include file="a.txt" -->`,
    'crew/.htaccess': `${login}AuthGroupFile ${root}/.htgroups\nRequire group crew\nRequire user des\n`,
    'either/.htaccess': `${login}Require valid-user\nOrder allow,deny\nAllow from 127.0.0.1\nSatisfy any\n`,
    'start/.htaccess': 'DirectoryIndex none.html home.htm\nErrorDocument 404 http://example.org/sorry\n',
    'types/.htaccess': `AddDefaultCharset windows-1251\nAddType text/x-note note\nAddCharset KOI8-R .koi
      AddType text/plain .koi\nAddType text/html .ssi .page\nAddHandler server-parsed .ssi\nXBitHack on
      <Files forced>\nForceType image/png\n</Files>`,
    'types/a.ssi': echo('DOCUMENT_NAME'),
    'types/run.page': echo('DOCUMENT_NAME'),
    'types/rest.page': echo('DOCUMENT_NAME'),
    'legacy/.htaccess': 'SSILegacyExprParser on\n',
    'legacy/a.shtml': '<!--#if expr="$QUERY_STRING = /^a/" -->yes<!--#else -->no<!--#endif -->',
    'rw/.htaccess': `RewriteEngine on\nRewriteBase /rw/
      RewriteCond %{HTTP_HOST} ^www\\.(.+)$ [NC]
      RewriteRule ^(.*)$ https://%1/rw/$1 [R=301,L]
      RewriteRule ^item/(\\w+)$ /show.shtml?id=$1 [L]
      RewriteRule ^more/(\\w+)$ /show.shtml?id=$1 [QSA,L]
      RewriteRule ^bare$ /show.shtml? [L]
      RewriteRule ^go/(.*) to/$1 [R,L]
      RewriteRule ^mark$ /page#part [R=303,NE,L]
      RewriteRule ^case$ real.txt [NC,L]
      RewriteRule ^sneak$ /deny/a.txt [L]
      RewriteRule ^gone$ - [G]
      RewriteRule ^loop(.*) loop$1x [L]
      RewriteCond %{HTTP_REFERER} evil [OR]
      RewriteCond %{QUERY_STRING} =no
      RewriteRule \\.txt$ - [F]
      RewriteRule ^one$ two
      RewriteRule ^two$ real.txt [END]
      RewriteRule ^skip$ - [S=1]
      RewriteRule ^skip$ - [F]
      RewriteRule ^never$ x [C]
      RewriteRule ^skip$ - [F]
      RewriteRule ^skip$ real.txt`,
    'rw/own/.htaccess': 'RewriteRule ^b$ a.txt\n',
    'front/.htaccess': `RewriteEngine On\nRewriteCond %{REQUEST_FILENAME} !-f\nRewriteCond %{REQUEST_FILENAME} !-d
      RewriteRule . /show.shtml [L]`,
  });
  chmodSync(join(root, 'types/run.page'), 0o755);
  return root;
}

/** The path, what the answer must have, and the request's headers and method. */
export const REQUESTS = [
  ['/', { status: 200, body: 'index.html' }],
  ['/start', { status: 301, location: '/start/' }],
  ['/start/', { status: 200, body: 'start/home.htm' }],
  ['/start/deep/', { status: 200, body: 'start/deep/home.htm' }],
  ['/start/nothing', { status: 302, location: 'http://example.org/sorry' }],
  ['/no/where?q', { status: 404, body: '404|/no/where|/no/where?q|/missing.shtml' }],
  ['/old', { status: 302, location: '/new' }],
  ['/old/a%20b?x=1', { status: 302, location: '/new/a%20b?x=1' }],
  ['/older', { status: 404 }],
  ['/away/x', { status: 301, location: 'http://example.org/there/x' }],
  ['/lost/x', { status: 410 }],
  ['/moved/', { status: 302, location: '/new' }],
  ['/news/12.php?z', { status: 301, location: '/story.shtml?id=12' }],
  ['/tOP/a%20b', { status: 302, location: '/low/a%20b' }],

  ['/ten.txt', { status: 200, etag: ETAG, 'last-modified': MODIFIED, 'accept-ranges': 'bytes' }],
  ['/ten.txt', { status: 200, body: '', 'content-length': '10' }, {}, 'HEAD'],
  ['/ten.txt', { status: 304, body: '', etag: ETAG }, { 'if-none-match': `"x", W/${ETAG}` }],
  ['/ten.txt', { status: 200 }, { 'if-none-match': '"x"', 'if-modified-since': MODIFIED }],
  ['/ten.txt', { status: 304 }, { 'if-modified-since': MODIFIED }],
  ['/ten.txt', { status: 412 }, { 'if-match': '"x"' }],
  ['/ten.txt', { status: 206, body: '234', 'content-range': 'bytes 2-4/10' }, { range: 'bytes=2-4' }],
  ['/ten.txt', { status: 206, body: '789' }, { range: 'bytes=-3' }],
  ['/ten.txt', { status: 206, body: '89' }, { range: 'bytes=8-99', 'if-range': ETAG }],
  ['/ten.txt', { status: 200, body: '0123456789' }, { range: 'bytes=8-', 'if-range': '"x"' }],
  ['/ten.txt', { status: 416 }, { range: 'bytes=10-' }],
  ['/large.txt', { status: 206, body: '3456' }, { range: 'bytes=299993-299996' }],
  ['/show.shtml', { status: 200, etag: undefined, 'last-modified': undefined }],

  ['/deny/a.txt', { status: 403, body: 'Keep out' }],
  ['/deny', { status: 403 }],
  ['/deny/nothing', { status: 403 }],
  ['/files/../d%65ny//a.txt', { status: 403 }],
  ['/deny/open/a.txt', { status: 200 }],
  ['/deny/limit/a.txt', { status: 200 }],
  ['/deny/limit/a.txt', { status: 403 }, {}, 'POST'],
  ['/post/a.txt', { status: 200 }],
  ['/post/a.txt', { status: 403 }, {}, 'POST'],
  ['/files/a.txt', { status: 200 }],
  ['/files/a.log', { status: 403 }],
  ['/shut/', { status: 403 }],
  ['/ip/a.txt', { status: 200 }],
  ['/elsewhere/a.txt', { status: 403 }],
  ['/all/a.txt', { status: 403 }],
  ['/bots/a.txt', { status: 200 }],
  ['/bots/a.txt', { status: 403 }, { 'user-agent': 'bad robot' }],
  ['/peek.shtml', { status: 200, body: ERR + ERR }],
  ['/club/', { status: 401, 'www-authenticate': 'Basic realm="Club room"' }],
  ['/club/a.txt', { status: 401 }, basic('ann', 'wrong')],
  ['/club/a.txt', { status: 401 }, basic('nobody', 'sesame')],
  ...['ann', 'bob', 'sha', 'des'].flatMap((user) => [
    ['/club/', { status: 200, body: `${user} secret` }, basic(user, 'sesame')],
    ['/club/', { status: 401 }, basic(user, 'sesamE')],
  ]),
  ['/crew/a.txt', { status: 401 }, basic('ann', 'sesame')],
  ['/crew/a.txt', { status: 200 }, basic('sha', 'sesame')],
  ['/crew/a.txt', { status: 200 }, basic('des', 'sesame')],
  ['/either/a.txt', { status: 200 }],

  ['/types/a.txt', { 'content-type': 'text/plain; charset=windows-1251' }],
  ['/types/a.css', { 'content-type': 'text/css' }],
  ['/types/a.note', { 'content-type': 'text/x-note' }],
  ['/types/a.koi', { 'content-type': 'text/plain; charset=koi8-r' }],
  ['/types/forced', { 'content-type': 'image/png' }],
  ['/types/a.ssi', { body: 'a.ssi', 'content-type': 'text/html; charset=windows-1251' }],
  ['/types/run.page', { body: 'run.page' }],
  ['/types/rest.page', { body: echo('DOCUMENT_NAME') }],
  ['/legacy/a.shtml?ab', { body: 'yes' }],

  ['/rw/a/b?c', { status: 301, location: 'https://example.org/rw/a/b?c' }, { host: 'WWW.example.org' }],
  ['/rw/item/7?x=1', { status: 200, body: 'id=7|/rw/item/7?x=1|/show.shtml' }],
  ['/rw/item/8', { status: 200, body: 'id=8|/rw/item/8|/show.shtml' }],
  ['/rw/more/7?x=1', { body: 'id=7&x=1|/rw/more/7?x=1|/show.shtml' }],
  ['/rw/bare?x=1', { body: '|/rw/bare?x=1|/show.shtml' }],
  ['/rw/go/a%20b?q=%41', { status: 302, location: '/rw/to/a%20b?q=%41' }],
  ['/rw/mark', { status: 303, location: '/page#part' }],
  ['/rw/CASE', { status: 200, body: 'rw/real.txt' }],
  ['/rw/sneak', { status: 403 }],
  ['/rw/gone', { status: 410 }],
  ['/rw/loop', { status: 500 }],
  ['/rw/real.txt', { status: 403 }, { referer: 'http://evil.example/' }],
  ['/rw/plain/a.txt?no', { status: 403 }],
  ['/rw/own/a.txt?no', { status: 200 }],
  ['/rw/own/b', { status: 200, body: 'rw/own/a.txt' }],
  ['/rw/one?no', { status: 200, body: 'rw/real.txt' }],
  ['/rw/skip', { status: 200, body: 'rw/real.txt' }],
  ['/front/real.txt', { body: 'front/real.txt' }],
  ['/front/any/thing?x', { body: 'x|/front/any/thing?x|/show.shtml' }],
];

/** Sends each request to a port of loopback, and gives the table back with what came in place of what was expected. */
export async function answersFrom(port) {
  if (!port) throw new Error('no port was given');
  const answers = [];
  for (const [path, expected, ...rest] of REQUESTS) {
    const [headers, method] = rest;
    const options = { host: '127.0.0.1', port, path, method, agent: false, headers: { host: 'localhost', ...headers } };
    const [response] = await once(http.request(options).end(), 'response');
    const seen = {
      ...response.headers,
      status: response.statusCode,
      body: Buffer.concat(await response.toArray()).toString('latin1'),
      location: response.headers.location?.replace('http://localhost', ''),
    };
    answers.push([path, Object.fromEntries(Object.keys(expected).map((key) => [key, seen[key]])), ...rest]);
  }
  return answers;
}
