// The parts of the page around the text.

export function find<Found extends HTMLElement>(selector: string, within: ParentNode = document): Found {
  return within.querySelector(selector) as Found;
}

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
  ...children: readonly (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Takes the place of the last notice. */
export function notify(kind: 'saved' | 'failed' | 'busy', ...words: readonly (Node | string)[]): void {
  const notice = element('p', { className: `notice ${kind}`, role: kind === 'failed' ? 'alert' : 'status' }, ...words);
  find('#notice').replaceChildren(notice);
  if (kind === 'failed') notice.scrollIntoView({ block: 'nearest' });
}

export function withdraw(kind: 'saved' | 'failed' | 'busy'): void {
  document.querySelector(`#notice .${kind}`)?.remove();
}

/** Takes the notice, the versions and the other person's text from a page that the server has sent. */
export function showPartsOf(page: Document): void {
  for (const part of ['#notice', '#theirs', 'main > aside']) find(part).replaceChildren(...find(part, page).childNodes);
  find('#notice').scrollIntoView({ block: 'nearest' });
  fitTheirText();
}

export function fitTheirText(): void {
  const frame = document.querySelector<HTMLIFrameElement>('#theirs iframe');
  const fit = (): void =>
    frame?.style.setProperty('height', `${frame.contentDocument?.documentElement.offsetHeight}px`);
  frame?.addEventListener('load', fit);
  fit();
}

export function hiddenField(name: 'token' | 'base', page: Document = document): string {
  return find<HTMLInputElement>(`#text [name=${name}]`, page).value;
}

export function setHiddenField(name: 'token' | 'base', value: string): void {
  for (const input of document.querySelectorAll<HTMLInputElement>(`input[type=hidden][name=${name}]`))
    input.value = value;
}
