import type { Jodit as Editor } from 'jodit';
import { upload } from './requests.js';
import { element, find } from './view.js';

interface Button {
  readonly name: string;
  readonly icon: string;
  readonly tooltip: string;
  readonly exec: (editor: Editor) => void;
}

/** A button of the toolbar that uploads a file, and puts an image or a link into the text. */
export function uploadButton(kind: 'image' | 'link', icon: string, tooltip: string): Button {
  const dialog = find<HTMLDialogElement>(`#${kind}`);
  const form = find<HTMLFormElement>('form', dialog);
  const [output, bar] = [find<HTMLOutputElement>('output', form), find<HTMLProgressElement>('progress', form)];
  let sending: AbortController | undefined;

  async function submit(editor: Editor, range: Range | undefined): Promise<void> {
    if (sending) return;
    const { signal } = (sending = new AbortController());
    const body = new FormData(form);
    [output.value, bar.value, bar.hidden] = ['', 0, false];
    const result = await upload(body, { signal, onProgress: (share) => (bar.value = share) });
    [sending, bar.hidden] = [undefined, true];
    if (signal.aborted) return;
    if ('error' in result) return void (output.value = result.error);
    const [file, words] = [body.get('file') as File, body.get('words') as string];
    const address = result.isKept ? result.url : URL.createObjectURL(file);
    form.reset();
    editor.s.focus();
    if (range) editor.s.selectRange(range);
    if (kind === 'image') editor.s.insertNode(element('img', { src: address, alt: words }));
    else if (range && !range.collapsed) editor.s.commitStyle({ element: 'a', attributes: { href: address } });
    else editor.s.insertNode(element('a', { href: address }, words || file.name));
    editor.synchronizeValues();
  }

  function exec(editor: Editor): void {
    const range = editor.s.isInsideArea ? editor.s.range.cloneRange() : undefined;
    // Selected words become the link, and an image goes after them.
    if (kind === 'image') range?.collapse();
    find('label:has([name=words])', form).hidden = range?.collapsed === false;
    form.onsubmit = (event) => {
      event.preventDefault();
      void submit(editor, range);
    };
    dialog.showModal();
  }

  form.addEventListener('reset', () => dialog.close());
  dialog.addEventListener('close', () => sending?.abort());
  return { name: `upload-${kind}`, icon, tooltip, exec };
}
