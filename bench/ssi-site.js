// A typical legacy SSI site. The same arguments always give the same bytes.
//
// Page N is SECTION/pageN.shtml and renders to about 12 KB. It sets four variables and pulls in five fragments, two
// deep. The menu has one #if for each section, and every fourth page branches on the query. Apache and nginx render
// their own dialect of the site to the same bytes.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const SECTIONS = ['home', 'news', 'products', 'support', 'docs', 'download', 'community', 'about'];
const WORDS = `archive release server manual project mirror support member network library update
  package version report meeting source license contact history feature the of and for with`.split(/\s+/);
const FOREIGN_WORDS = 'café größe façade año søknad żółty новости αρχείο 更新 € —'.split(' ');
const BODY_BYTES = 8500;

// The dialects differ only in how a condition is spelled.
const DIALECTS = {
  apache: { equals: (name, value) => `v('${name}') == '${value}'`, printView: '%{QUERY_STRING} =~ /print=1/' },
  nginx: { equals: (name, value) => `$${name} = ${value}`, printView: '$args = /print=1/' },
};

/** The sites on which each row is measured, as options of `makeSite`. */
export const VARIANTS = {
  plain: {},
  'non-ASCII text': { isForeign: true },
  'every page branches on the query': { branchEvery: 1 },
  'every page prints a new query': { printsQuery: true },
};

/** Returns the URLs of the pages. */
export function makeSite(outDir, options) {
  const { pageCount, dialectName = 'apache', printsQuery = false, isForeign = false, branchEvery = 4 } = options;
  const dialect = DIALECTS[dialectName];
  const vocabulary = isForeign ? [...WORDS, ...FOREIGN_WORDS] : WORDS;

  // Filler text, from a linear congruential generator with a fixed seed.
  let seed = 1;
  function word() {
    seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
    return vocabulary[(seed >>> 16) % vocabulary.length];
  }
  const words = (count) => Array.from({ length: count }, word).join(' ');
  const links = (count) =>
    Array.from({ length: count }, () => `<li><a href="/${word()}/">${words(2)}</a></li>`).join('\n');

  const set = (name, value) => `<!--#set var="${name}" value="${value}" -->`;
  const echo = (name) => `<!--#echo var="${name}" -->`;
  const include = (name) => `<!--#include virtual="/inc/${name}.shtml" -->`;
  const branch = (expr, yes, no) => `<!--#if expr="${expr}" -->${yes}<!--#else -->${no}<!--#endif -->`;

  const navItem = (section) =>
    branch(
      dialect.equals('section', section),
      `<li class="current">${section}</li>`,
      `<li><a href="/${section}/">${section}</a></li>`,
    );

  const fragments = {
    head: `<meta charset="utf-8">
<title>${echo('title')} - Example Project</title>
<meta name="author" content="${echo('author')}">
<meta name="description" content="${words(20)}">
<link rel="stylesheet" href="/style.css">`,
    header: `<div id="header"><a href="/">Example Project</a><p>${words(20)}</p></div>
${include('nav')}
<p class="crumbs">${echo('section')} &gt; ${echo('title')}</p>`,
    nav: `<ul id="nav">\n${SECTIONS.map(navItem).join('\n')}\n</ul>\n<ul id="shortcuts">\n${links(16)}\n</ul>`,
    footer: `<div id="footer">\n<ul>\n${links(16)}\n</ul>
<p>Updated ${echo('updated')} by ${echo('author')}</p>
${include('legal')}
</div>`,
    legal: `<p class="legal">${words(60)}</p>`,
  };

  function page(number, section) {
    let body = '';
    while (Buffer.byteLength(body) < BODY_BYTES) body += `<h2>${words(3)}</h2>\n<p>${words(70)}</p>\n`;
    const printSwitch =
      number % branchEvery === 0
        ? branch(dialect.printView, '<p>Printer-friendly version</p>', '<p><a href="?print=1">Print this page</a></p>')
        : '';
    return `${set('title', `Page ${number} ${words(3)}`)}
${set('section', section)}
${set('author', `${word()} team`)}
${set('updated', `${1998 + (number % 12)}-03-14`)}
<!DOCTYPE html>
<html>
<head>
${include('head')}
</head>
<body>
${include('header')}
<h1>${echo('title')}</h1>
${printSwitch}${printsQuery ? `<p>You asked for ${echo('QUERY_STRING')}</p>` : ''}
${body}${include('footer')}
</body>
</html>`;
  }

  function write(path, text) {
    const file = join(outDir, path);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, `${text}\n`);
  }

  for (const [name, text] of Object.entries(fragments)) write(`inc/${name}.shtml`, text);
  const urls = [];
  for (let number = 0; number < pageCount; number++) {
    const section = SECTIONS[number % SECTIONS.length];
    write(`${section}/page${number}.shtml`, page(number, section));
    urls.push(`/${section}/page${number}.shtml`);
  }
  return urls;
}
