// The script of the Text Edit page. It runs in the browser, after Jodit's.
import type { Jodit as Editor } from 'jodit';

declare const Jodit: typeof Editor;

interface Uploaded {
  readonly url?: string;
  readonly isKept?: boolean;
  readonly error?: string;
}

const form = document.querySelector('#text') as HTMLFormElement;
const area = form.querySelector('textarea') as HTMLTextAreaElement;
const original = area.value;

const editor = Jodit.make(area, {
  // The first two would rewrite old markup. The others fetch scripts from elsewhere, or advertise.
  disablePlugins: ['clean-html', 'wrap-nodes', 'powered-by-jodit', 'speech-recognize', 'ai-assistant', 'add-new-line'],
  sourceEditor: 'area',
  beautifyHTML: false,
  askBeforePasteHTML: false,
  toolbarAdaptive: false,
  minHeight: 440,
  placeholder: '',
  buttons: [
    ...'paragraph | bold italic underline brush | ul ol align | link'.split(' '),
    uploadButton('image', 'image', 'Insert an image'),
    uploadButton('link', 'file', 'Link to a file'),
    ...'table hr | eraser undo redo | source'.split(' '),
  ],
});

const untouched = editor.value;
let isLeaving = false;

// The browser spells tags in its own way, so a text that nobody has changed goes back as it came.
form.addEventListener('formdata', ({ formData }) =>
  formData.set('content', editor.value === untouched ? original : editor.value),
);
form.addEventListener('submit', () => (isLeaving = true));
addEventListener('beforeunload', (event) => {
  if (!isLeaving && editor.value !== untouched) event.preventDefault();
});

function uploadButton(
  kind: 'image' | 'link',
  icon: string,
  tooltip: string,
): { name: string; icon: string; tooltip: string; exec: () => void } {
  const dialog = document.getElementById(kind) as HTMLDialogElement;
  const fields = dialog.querySelector('form') as HTMLFormElement;
  const output = fields.querySelector('output') as HTMLOutputElement;
  let range: Range | undefined;

  async function insert(): Promise<void> {
    const body = new FormData(fields);
    const [file, words] = [body.get('file') as File, body.get('words') as string];
    const {
      url,
      isKept,
      error = 'The upload failed. The file may be too large, or your login may have ended.',
    } = await send(body);
    if (url === undefined) return void (output.value = error);
    fields.reset();
    const address = isKept ? url : URL.createObjectURL(file);
    const element = document.createElement(kind === 'image' ? 'img' : 'a');
    Object.assign(
      element,
      kind === 'image' ? { src: address, alt: words } : { href: address, textContent: words || file.name },
    );
    editor.s.focus();
    if (range) editor.s.selectRange(range);
    editor.s.insertNode(element);
  }

  fields.addEventListener('reset', () => dialog.close());
  fields.addEventListener('submit', (event) => {
    event.preventDefault();
    void insert();
  });
  function exec(): void {
    range = editor.s.isInsideArea ? editor.s.range.cloneRange() : undefined;
    dialog.showModal();
  }
  return { name: `upload-${kind}`, icon, tooltip, exec };
}

async function send(body: FormData): Promise<Uploaded> {
  try {
    return (await (await fetch(form.action, { method: 'POST', body })).json()) as Uploaded;
  } catch {
    return {};
  }
}
