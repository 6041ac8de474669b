import type { Jodit as Editor } from 'jodit';
import { upload } from './requests.js';
import { element, notify, withdraw } from './view.js';

/** The sources that mean nothing to a visitor, or that would put the whole picture into the text. */
const EMBEDDED = /(?<=<img\b[^<>]*\ssrc=")(data|blob|file):[^"]*/gi;

/** Uploads the pictures that are pasted or dropped into the text. */
export class Pictures {
  readonly #editor: Editor;
  /** Those that the stored text had, and those of a trial, in which nothing is kept. */
  readonly #accepted: Set<string>;
  /** One thing at a time, so that a save waits for what has been pasted. */
  #queue: Promise<unknown> = Promise.resolve();

  constructor(editor: Editor, original: string) {
    this.#editor = editor;
    this.#accepted = new Set(original.match(EMBEDDED));
    const options = { capture: true };
    editor.container.addEventListener('paste', (event) => this.#receive(event, event.clipboardData), options);
    editor.container.addEventListener('drop', (event) => this.#receive(event, event.dataTransfer), options);
  }

  /** It gives the reason if a picture could not be uploaded. That one stays in the text. */
  uploadAll(): Promise<string | undefined> {
    return this.#inTurn(async () => {
      for (const source of new Set(this.#editor.value.match(EMBEDDED))) {
        const fault = this.#accepted.has(source) ? undefined : await this.#upload(source);
        if (fault !== undefined) return `A pasted picture was not uploaded. ${fault} Remove it to save the rest.`;
      }
      return undefined;
    });
  }

  #receive(event: ClipboardEvent | DragEvent, data: DataTransfer | null): void {
    const editor = this.#editor;
    const files = [...(data?.files ?? [])].filter(({ type }) => type.startsWith('image/'));
    // A word processor puts a picture of the copied words beside them.
    const { body } = new DOMParser().parseFromString(data?.getData('text/html') ?? '', 'text/html');
    if (files.length > 0 && body.textContent.trim() === '' && editor.editor.contains(event.target as Node)) {
      event.preventDefault();
      event.stopPropagation();
      if (event instanceof DragEvent) editor.s.insertCursorAtPoint(event.clientX, event.clientY);
      for (const file of files)
        void this.#inTurn(async () => editor.s.insertNode(element('img', { src: await dataUrlOf(file), alt: '' })));
    }
    // By then the editor has put in any other markup.
    setTimeout(() => void this.uploadAll().then((fault) => fault === undefined || notify('failed', fault)));
  }

  async #upload(source: string): Promise<string | undefined> {
    const file = fileOf(source);
    if (!file) return 'The browser cannot read it here, so use "Insert an image".';
    const body = new FormData();
    body.set('insert', 'image');
    body.set('file', file);
    const bar = element('progress', { ariaLabel: 'Upload' });
    notify('busy', 'Uploading a picture ', bar);
    const result = await upload(body, { onProgress: (share) => (bar.value = share) });
    withdraw('busy');
    if ('error' in result) return result.error;
    if (result.isKept) this.#replace(source, result.url);
    else this.#accepted.add(source);
    return undefined;
  }

  #replace(source: string, url: string): void {
    const editor = this.#editor;
    // Setting the whole text moves the cursor, so that is only for what this misses, as in the view of the HTML.
    const images = editor.isEditorMode() ? editor.editor.querySelectorAll('img') : [];
    for (const image of images) if (image.getAttribute('src') === source) image.src = url;
    editor.synchronizeValues();
    if (editor.value.includes(source)) editor.value = editor.value.replaceAll(source, url);
  }

  #inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.#queue.then(work);
    this.#queue = result.catch(() => {});
    return result;
  }
}

function dataUrlOf(file: File): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.addEventListener('load', () => resolve(reader.result as string));
    reader.addEventListener('error', () => reject(reader.error));
    reader.readAsDataURL(file);
  });
}

/** Each gets a name of its own, as the clipboard has none. */
function fileOf(source: string): File | undefined {
  const [head, kind] = /^data:image\/(\w+)[^,]*;base64,/i.exec(source) ?? [];
  if (!head) return undefined;
  try {
    const bytes = Uint8Array.from(atob(source.slice(head.length)), (byte) => byte.charCodeAt(0));
    return new File([bytes], `pasted-${new Date().toISOString().replace(/\D/g, '').slice(0, 14)}.${kind}`);
  } catch {
    return undefined;
  }
}
