import type { Jodit as Editor } from 'jodit';
import { ADDRESS } from './requests.js';
import { element, find, hiddenField, setHiddenField, withdraw } from './view.js';

/** Format 1 of a draft in the browser's storage. */
interface Kept {
  readonly version: 1;
  readonly content: string;
  /** The digest of the text that it was made from. */
  readonly base: string;
  readonly time: number;
}

const PREFIX = `ssic-draft ${ADDRESS} `;

/** What is in the editor. Until that is saved the browser keeps a copy, which the next editor of this text is offered. */
export class Draft {
  readonly #editor: Editor;
  /** Each tab has its own, so that none replaces another's. */
  #key = newKey();
  #base = hiddenField('base');
  /** The text as it came, and as the browser spells it. */
  #original: string;
  #untouched: string;
  /** Whether the server has sent back a text that it did not store. */
  #isRefused = 'unsaved' in find('#text').dataset;

  constructor(editor: Editor, original: string) {
    this.#editor = editor;
    this.#original = original;
    this.#untouched = editor.value;
    this.#offerOthers();
    this.keep();
    editor.e.on('change', () => this.keep());
    // The editor reports a change only after a pause.
    editor.container.addEventListener('input', () => this.keep());
    addEventListener('beforeunload', (event) => {
      this.keep();
      if (this.isUnsaved) event.preventDefault();
    });
  }

  /** The browser spells tags in its own way, so a text that nobody has changed goes back as it came. */
  get content(): string {
    const { value } = this.#editor;
    return value === this.#untouched ? this.#original : value;
  }

  get isUnsaved(): boolean {
    return this.#isRefused || this.content !== this.#original;
  }

  keep(): void {
    if (!this.isUnsaved) return inStorage((storage) => storage.removeItem(this.#key));
    withdraw('saved');
    const write = (content: string): boolean | undefined =>
      inStorage((storage) => {
        const kept: Kept = { version: 1, content, base: this.#base, time: Date.now() };
        storage.setItem(this.#key, JSON.stringify(kept));
        return true;
      });
    // A picture that is still to be uploaded can fill the storage. The words matter more.
    if (!write(this.content)) write(this.content.replace(/<img\b[^<>]*\bsrc="data:[^<>]*>/g, ''));
  }

  /** The server has taken `sent`, and now holds `stored`. Whatever has been typed meanwhile stays unsaved. */
  settle(sent: string, stored: string): void {
    const isCurrent = this.content === sent;
    // Setting the text moves the cursor.
    if (isCurrent && spelt(stored) !== spelt(sent)) this.#editor.value = stored;
    [this.#original, this.#untouched] = [stored, isCurrent ? this.#editor.value : stored];
    [this.#base, this.#isRefused] = [hiddenField('base'), false];
    this.keep();
  }

  #offerOthers(): void {
    const keys = inStorage((storage) => Object.keys(storage)) ?? [];
    const offers = keys
      .filter((key) => key.startsWith(PREFIX) && key !== this.#key)
      .flatMap((key) => {
        const kept = inStorage((storage) => JSON.parse(storage.getItem(key) ?? '') as Kept | null);
        if (kept?.version !== 1) return [];
        if (kept.content !== this.#original) return [this.#offerOf(key, kept)];
        inStorage((storage) => storage.removeItem(key));
        return [];
      });
    find('#drafts').replaceChildren(...offers);
  }

  #offerOf(key: string, { content, base, time }: Kept): HTMLElement {
    const discard = (): void => {
      inStorage((storage) => storage.removeItem(key));
      this.#offerOthers();
      this.#editor.s.focus();
    };
    const restore = (): void => {
      // What is being typed here is then offered in its turn.
      this.keep();
      [this.#key, this.#base, this.#isRefused] = [newKey(), base, false];
      // If somebody has saved since, the next save shows their text.
      setHiddenField('base', base);
      this.#editor.value = content;
      this.keep();
      discard();
    };
    const when = new Date(time).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
    return element(
      'p',
      { className: 'notice draft' },
      element('span', {}, `This browser has a draft from ${when} that was not saved.`),
      element('button', { onclick: restore }, 'Continue the draft'),
      element('button', { onclick: discard }, 'Discard it'),
    );
  }
}

function spelt(html: string): string {
  return element('template', { innerHTML: html }).innerHTML;
}

function newKey(): string {
  return `${PREFIX}${crypto.getRandomValues(new Uint32Array(2)).join('-')}`;
}

/** Storage can be full or turned off. The warning on leaving the page then has to do. */
function inStorage<Result>(use: (storage: Storage) => Result): Result | undefined {
  try {
    return use(localStorage);
  } catch {
    return undefined;
  }
}
