// The script of the Text Edit page. It runs in the browser, after Jodit's.
import type { Jodit as Editor } from 'jodit';
import { Draft } from './draft.js';
import { completeLink } from './links.js';
import { Pictures } from './pictures.js';
import { Saving } from './saving.js';
import { uploadButton } from './upload-dialog.js';
import { find } from './view.js';

declare const Jodit: typeof Editor;

const area = find<HTMLTextAreaElement>('#text textarea');
const original = area.value;

const editor: Editor = Jodit.make(area, {
  // The first two would rewrite old markup. The others fetch scripts from elsewhere, or advertise.
  disablePlugins: ['clean-html', 'wrap-nodes', 'powered-by-jodit', 'speech-recognize', 'ai-assistant', 'add-new-line'],
  sourceEditor: 'area',
  beautifyHTML: false,
  askBeforePasteHTML: false,
  toolbarAdaptive: false,
  minHeight: 440,
  placeholder: '',
  // A pasted picture is found by its source, to be replaced by its upload.
  imageProcessor: { replaceDataURIToBlobIdInView: false },
  tabIndex: 0,
  allowTabNavigation: true,
  buttons: [
    ...'paragraph | bold italic underline brush | ul ol align | link'.split(' '),
    uploadButton('image', 'image', 'Insert an image'),
    uploadButton('link', 'file', 'Link to a file'),
    ...'table hr | eraser undo redo | source'.split(' '),
  ],
});
const roles = { role: 'textbox', 'aria-multiline': 'true', 'aria-label': 'The text', 'aria-describedby': 'keys' };
for (const [name, value] of Object.entries(roles)) editor.editor.setAttribute(name, value);
editor.e.on('applyLink', (_: Editor, link: HTMLAnchorElement) => completeLink(link));

const saving = new Saving(editor, new Draft(editor, original), new Pictures(editor, original));

addEventListener(
  'keydown',
  (event) => {
    if (document.querySelector('dialog[open]')) return;
    if (event.key === 's' && (event.ctrlKey || event.metaKey)) {
      event.preventDefault();
      void saving.save();
    }
    // In a table or a list, the Tab key stays in the text.
    if (event.key === 'Escape' && event.target === editor.editor) find('#save').focus();
  },
  { capture: true },
);
