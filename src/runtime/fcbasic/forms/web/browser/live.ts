// Sends a change as soon as it is made, and brings the page up to date in place, so that the user can go on typing.
// Every page works without this.

type Control = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;

const CONTROLS = 'input, select, textarea';

/** Each request needs the step that the one before it has brought, so they go in turn. */
let queue = Promise.resolve();
let [isSending, isPressing, isLeaving] = [false, false, false];

addEventListener('pointerdown', ({ target }) => (isPressing = (target as Element).matches('button:enabled')));
for (const name of ['pointerup', 'pointercancel', 'keydown']) addEventListener(name, () => (isPressing = false), true);

addEventListener('change', ({ target }) => {
  const control = target as Control;
  // The click that is coming takes the change with it.
  if (!control.matches('[data-live]') || isPressing) return;
  // Enter changes a field and then submits its form, which must come first.
  queue = queue.then(() => new Promise<void>((wake) => setTimeout(wake))).then(() => send(control.form));
});

addEventListener('submit', (event) => {
  const form = event.target as HTMLFormElement;
  if (!isSending) {
    isLeaving = true;
    return;
  }
  event.preventDefault();
  const id = event.submitter?.id ?? '';
  queue = queue.then(() => {
    const again = document.getElementById(id);
    if (form.isConnected && again?.matches('button:enabled')) form.requestSubmit(again);
  });
});

addEventListener('pageshow', () => (isLeaving = false));

async function send(form: HTMLFormElement | null): Promise<void> {
  try {
    if (isLeaving || !form?.isConnected) return;
    const sent = new Map(controlsOf(form).map((control) => [control, valueOf(control)]));
    const body = new URLSearchParams([...new FormData(form)] as string[][]);
    isSending = true;
    const reply = await fetch(form.getAttribute('action') ?? '', { method: 'POST', body });
    show(new DOMParser().parseFromString(await reply.text(), 'text/html'), form, sent);
  } catch {
    // The next button sends the change again.
  } finally {
    isSending = false;
  }
}

function show(next: Document, form: HTMLFormElement, sent: ReadonlyMap<Control, string | boolean>): void {
  document.title = next.title;
  if (next.querySelector('form')?.dataset.form !== form.dataset.form) {
    document.body.replaceWith(next.body);
    return document.querySelector<HTMLElement>('[autofocus]')?.focus();
  }
  const wanted = new Map(controlsOf(next).map((control) => [control.name, valueOf(control)]));
  const typedSince = [...sent].filter(([control, value]) => valueOf(control) !== value);
  for (const [control] of typedSince) wanted.set(control.name, valueOf(control));
  morph(document.querySelector('main'), next.querySelector('main'));
  for (const control of controlsOf(form)) {
    const value = wanted.get(control.name);
    if (value !== undefined && value !== valueOf(control))
      Object.assign(control, typeof value === 'boolean' ? { checked: value } : { value });
  }
  document.querySelector<HTMLElement>('[data-set-focus]')?.focus();
}

/** Keeps every node that it can, and with it the focus, the caret and a click that has begun. */
function morph(old: Node | null, next: Node | null): void {
  if (!old || !next || old.isEqualNode(next)) return;
  if (old.nodeName !== next.nodeName || !(old instanceof Element && next instanceof Element))
    return void old.parentNode?.replaceChild(next, old);
  for (const name of old.getAttributeNames()) if (!next.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of next.attributes) if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  const [before, after] = [[...old.childNodes], [...next.childNodes]];
  for (const [index, child] of before.entries()) morph(child, after[index] ?? null);
  for (const child of before.slice(after.length)) child.remove();
  old.append(...after.slice(before.length));
}

function controlsOf(parent: ParentNode): Control[] {
  return [...parent.querySelectorAll<Control>(CONTROLS)];
}

function valueOf(control: Control): string | boolean {
  return control.type === 'checkbox' ? (control as HTMLInputElement).checked : control.value;
}
