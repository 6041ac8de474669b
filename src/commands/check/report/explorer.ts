// The part of the HTML report that answers "what includes this file, and what does it include?".
import type { CheckReport } from '../check.js';

/** Files go by their index in `names`, which keeps the report of a large site small. */
interface Graph {
  readonly names: readonly string[];
  readonly edges: readonly (readonly [from: number, to: number])[];
  readonly pages: readonly number[];
  /** Those that have an error in their own text. */
  readonly faulty: readonly number[];
}

export const EXPLORER_MARKUP = `<div class="explorer">
<div><label for="search">Find a file</label><input id="search" type="search" autocomplete="off" autocapitalize="off" spellcheck="false"><div id="matches"></div></div>
<div id="chosen" tabindex="-1" role="region" aria-label="The chosen file"></div>
</div>
<noscript><p>This part needs JavaScript. The JSON report lists every include.</p></noscript>`;

export function linkTo(file: string): string {
  return `#file=${encodeURIComponent(file)}`;
}

export function explorerScript({ includes, pages, fragments, diagnostics }: CheckReport): string {
  const files = pages.map(({ file }) => file);
  const names = [...new Set([...includes.flatMap(({ from, to }) => [from, to]), ...files, ...fragments])];
  const indexes = new Map(names.map((name, index) => [name, index]));
  const indexesOf = (some: readonly string[]): number[] =>
    [...new Set(some)].flatMap((name) => indexes.get(name) ?? []);
  const graph: Graph = {
    names,
    edges: includes.map(({ from, to }) => [indexes.get(from) ?? 0, indexes.get(to) ?? 0]),
    pages: indexesOf(files),
    faulty: indexesOf(diagnostics.filter(({ severity }) => severity === 'error').map(({ file }) => file)),
  };
  return `(${explore.toString()})(${JSON.stringify(graph).replaceAll('<', '\\u003c')});`;
}

/** Runs in the browser, from its own text, so it can use nothing else of this module. */
function explore({ names, edges, pages, faulty }: Graph): void {
  const FIRST = 12;
  const [isPage, isFaulty] = [new Set(pages), new Set(faulty)];
  const [users, parts] = [names.map((): number[] => []), names.map((): number[] => [])];
  for (const [from, to] of edges) {
    users[to]?.push(from);
    parts[from]?.push(to);
  }
  const search = document.querySelector('#search') as HTMLInputElement;
  const [matches, chosen] = ['#matches', '#chosen'].map((id) => document.querySelector(id)) as [
    HTMLElement,
    HTMLElement,
  ];
  const usersOf = (file: number): number => users[file]?.length ?? 0;
  const byUse = [...names.keys()].sort((a, b) => usersOf(b) - usersOf(a));

  function element<Name extends keyof HTMLElementTagNameMap>(
    name: Name,
    properties: Partial<HTMLElementTagNameMap[Name]>,
    ...children: (Node | string)[]
  ): HTMLElementTagNameMap[Name] {
    const made = Object.assign(document.createElement(name), properties);
    made.append(...children);
    return made;
  }

  function itemOf(file: number): HTMLElement {
    const name = names[file] ?? '';
    const item = element('li', {}, element('a', { href: `#file=${encodeURIComponent(name)}` }, name));
    if (usersOf(file) > 0)
      item.append(element('span', { className: 'dim' }, ` in ${usersOf(file).toLocaleString('en')}`));
    if (isFaulty.has(file)) item.append(element('span', { className: 'error' }, ' has an error'));
    return item;
  }

  function listOf(title: string, files: readonly number[]): HTMLElement {
    const list = element('ul', {}, ...files.slice(0, FIRST).map(itemOf));
    const count = files.length.toLocaleString('en');
    const section = element('section', {}, element('h4', {}, `${title} (${count})`), list);
    const more = element('button', {}, `Show all ${count}`);
    more.addEventListener('click', () => {
      for (const file of files.slice(FIRST)) list.append(itemOf(file));
      list.children[FIRST]?.querySelector('a')?.focus();
      more.remove();
    });
    if (files.length > FIRST) section.append(more);
    return section;
  }

  /** All that a chain of includes leads to. A set's iterator also visits what is added on the way. */
  function closureOf(file: number, next: readonly (readonly number[])[]): number[] {
    const found = new Set(next[file]);
    for (const each of found) for (const further of next[each] ?? []) found.add(further);
    return [...found];
  }

  function show(file: number): void {
    const [direct = [], own = []] = [users[file], parts[file]];
    const reached = closureOf(file, users).filter((each) => isPage.has(each));
    const deeper = closureOf(file, parts).filter((each) => !own.includes(each));
    const isAllDirect = reached.length === direct.length && direct.every((each) => isPage.has(each));
    chosen.replaceChildren(
      element('h3', {}, names[file] ?? ''),
      element(
        'p',
        { className: 'dim' },
        `${isPage.has(file) ? 'A page' : 'A fragment'}${isFaulty.has(file) ? ' with an error' : ''}.`,
      ),
      listOf('Included by', direct),
      ...(isAllDirect ? [] : [listOf('Pages that it ends up in', reached)]),
      listOf('Includes', own),
      ...(deeper.length > 0 ? [listOf('Includes through those', deeper)] : []),
    );
  }

  function follow(): void {
    const file = names.indexOf(new URLSearchParams(location.hash.slice(1)).get('file') ?? '');
    if (file < 0) return;
    show(file);
    chosen.focus({ preventScroll: true });
    chosen.scrollIntoView();
  }

  function filter(): void {
    const words = search.value.toLowerCase().split(/\s+/);
    const found = byUse.filter((file) => words.every((word) => names[file]?.toLowerCase().includes(word)));
    matches.replaceChildren(listOf(search.value === '' ? 'Files, the most included first' : 'Matching files', found));
  }

  search.addEventListener('input', filter);
  search.addEventListener('keydown', ({ key }) => key === 'Enter' && matches.querySelector('a')?.click());
  addEventListener('hashchange', follow);
  // A link to the file that is chosen already changes no hash.
  addEventListener('click', ({ target }) => (target as Element).closest('a')?.hash === location.hash && follow());
  filter();
  show(byUse[0] ?? 0);
  follow();
}
