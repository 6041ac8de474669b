import type { Jodit as Editor } from 'jodit';
import type { Draft } from './draft.js';
import type { Pictures } from './pictures.js';
import { editorIn, post, reasonOf } from './requests.js';
import { find, fitTheirText, hiddenField, notify, setHiddenField, showPartsOf, withdraw } from './view.js';

/** BEE puts `init` or `default` in the place of a text that is blank, and not of one that is a space. */
const LEFT_EMPTY = ' ';
const NOTHING_TO_SEE = /^(\s|&nbsp;|<\/?(p|div|br|h\d|b|i|u|em|strong|span|font|center|ul|ol|li)\b[^<>]*>)*$/i;

/** Saves without leaving the page, so that no failure can take the text away. */
export class Saving {
  readonly #editor: Editor;
  readonly #draft: Draft;
  readonly #pictures: Pictures;
  #isBusy = false;

  constructor(editor: Editor, draft: Draft, pictures: Pictures) {
    this.#editor = editor;
    this.#draft = draft;
    this.#pictures = pictures;
    fitTheirText();
    // A reload must not say "Saved." again.
    history.replaceState(null, '', location.href.replace(/&saved\b[^&]*/, ''));
    find('#text').addEventListener('submit', (event) => {
      event.preventDefault();
      void this.save();
    });
  }

  async save(): Promise<void> {
    if (this.#isBusy) return;
    this.#isBusy = true;
    try {
      this.#editor.synchronizeValues();
      const fault = await this.#pictures.uploadAll();
      if (fault === undefined) await this.#send();
      else notify('failed', `Not saved. ${fault}`);
    } finally {
      this.#isBusy = false;
    }
  }

  async #send(): Promise<void> {
    const draft = this.#draft;
    const sent = draft.content;
    const content = draft.isUnsaved && NOTHING_TO_SEE.test(sent) ? await askAboutEmpty() : sent;
    if (content === undefined) return;
    const body = new FormData();
    body.set('base', hiddenField('base'));
    body.set('content', content);
    notify('busy', 'Saving…');
    const answer = await post(body);
    const page = editorIn(answer);
    if (!page) return notify('failed', `Not saved. ${reasonOf(answer)} Your text is still here.`);
    // Only a conflict shows the newer text, so only that may let the next save replace it.
    if (answer.status === 200 || answer.status === 409) setHiddenField('base', hiddenField('base', page));
    if (answer.status === 200) draft.settle(sent, find<HTMLTextAreaElement>('#text textarea', page).value);
    showPartsOf(page);
    if (draft.isUnsaved) withdraw('saved');
  }
}

/** What to store for a text that has been emptied. Nothing, if its editor thinks again. */
function askAboutEmpty(): Promise<string | undefined> {
  const dialog = find<HTMLDialogElement>('#empty');
  const choices = new Map([
    ['empty', LEFT_EMPTY],
    ['own', ''],
  ]);
  dialog.returnValue = '';
  dialog.showModal();
  return new Promise((resolve) =>
    dialog.addEventListener('close', () => resolve(choices.get(dialog.returnValue)), { once: true }),
  );
}
