// A browser with no JavaScript, for form applications.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DomUtils, parseDocument } from 'htmlparser2';

const { findAll, textContent } = DomUtils;

/** One visitor. `sites` take the requests in turn, as replicas would; each needs only `fetch`. */
export class Visitor {
  cookies = new Map();
  /** For every request. */
  headers = {};
  /** The last page. */
  page;
  #sites;
  #turn = 0;

  constructor(sites, origin = 'http://localhost') {
    this.#sites = [sites].flat();
    this.origin = origin;
  }

  get(path) {
    return this.send(new URL(path, this.origin));
  }

  /** Posts the form of `page`, with these values changed. */
  post(values = {}, { page = this.page, headers } = {}) {
    const sent = Object.entries(page.values).filter(([name, value]) => {
      const { disabled, type } = page.controls[name];
      return disabled === undefined && (type !== 'checkbox' || value !== '');
    });
    const body = new URLSearchParams({ ...Object.fromEntries(sent), ...values });
    return this.send(page.action, { method: 'POST', body, headers: { origin: this.origin, ...headers } });
  }

  click(button, values) {
    return this.post({ ...values, _click: button });
  }

  answer(word) {
    return this.post({ _answer: word });
  }

  async send(url, init = {}) {
    const cookie = Array.from(this.cookies, (pair) => pair.join('=')).join('; ');
    const site = this.#sites[this.#turn++ % this.#sites.length];
    const response = await site.fetch(
      new Request(url, { ...init, headers: { cookie, ...this.headers, ...init.headers } }),
    );
    for (const line of response.headers.getSetCookie()) this.cookies.set(...line.match(/^([^=]+)=([^;]*)/).slice(1));
    return (this.page = readPage(url, response, await response.text()));
  }
}

/** Plays a folder's `steps.json`, whose format is in fixtures/README.md. Gives what differs, for each step. */
export async function playSteps(folder, visitor) {
  const faults = [];
  for (const [index, step] of JSON.parse(readFileSync(join(folder, 'steps.json'), 'utf8')).entries()) {
    const { get, fill, click = '', answer, shows = [], values = {} } = step;
    const page = await (get ? visitor.get(get) : answer ? visitor.answer(answer) : visitor.click(click, fill));
    const own = [
      ...(page.status === 200 ? [] : [`status ${page.status}`]),
      ...shows.filter((text) => !page.text.includes(text)).map((text) => `it does not show "${text}"`),
      ...Object.keys(values)
        .filter((name) => page.values[name] !== values[name])
        .map((name) => `${name} is "${page.values[name]}", not "${values[name]}"`),
    ];
    faults.push(...own.map((fault) => `step ${index + 1}: ${fault}`));
    if (!page.action) break;
  }
  return faults;
}

function readPage(url, { status, headers }, html) {
  const document = parseDocument(html);
  const all = (...names) => findAll(({ name }) => names.includes(name), document.children);
  const controls = all('input', 'select', 'textarea');
  const [form] = all('form');
  const [focused] = findAll(({ attribs }) => 'autofocus' in attribs, document.children);
  const textOf = (nodes) => textContent(nodes).replace(/^\n/, '');
  return {
    status,
    headers,
    html,
    text: textContent(all('main')),
    title: textContent(all('h1')),
    printed: textOf(all('pre')),
    /** The text of a message box. */
    box: all('p')
      .filter(({ attribs }) => attribs.id === 'message')
      .map(textContent)[0],
    action: form && new URL(form.attribs.action, url),
    focus: focused?.attribs.id?.replace('field-', ''),
    buttons: all('button').flatMap(({ attribs }) => attribs.value || []),
    controls: Object.fromEntries(controls.map(({ attribs }) => [attribs.name, attribs])),
    values: Object.fromEntries(controls.map((control) => [control.attribs.name, valueOf(control)])),
    labels: Object.fromEntries(all('output').map((node) => [node.attribs.id.replace('field-', ''), textContent(node)])),
  };

  function valueOf({ name, attribs, children }) {
    if (name === 'textarea') return textOf(children);
    if (name === 'select')
      return (children.find((option) => 'selected' in option.attribs) ?? children[0])?.attribs.value ?? '';
    return attribs.type === 'checkbox' && !('checked' in attribs) ? '' : attribs.value;
  }
}
