// The pages of a form application. All text here is Unicode.
import { legible } from '../../platform/grants.js';
import { isInput } from '../definition.js';
import type { Field } from '../field.js';
import type { Form } from '../form.js';
import { type Posted, shownValue } from './controls.js';

/** What a page has inside its frame. */
export interface View {
  readonly kind: 'form' | 'box' | 'message';
  readonly title: string;
  readonly markup: string;
  /** Whether it has a field whose change the script sends at once. */
  readonly isLive?: boolean;
}

/** Where a page posts to. */
export interface Address {
  /** A relative URL. */
  readonly url: string;
  /** The instance's key and its step. */
  readonly token: string;
}

export interface FormExtras {
  readonly posted?: Posted;
  /** The field that the user was at. */
  readonly last?: Field;
}

type Attributes = Readonly<Record<string, string | boolean | undefined>>;

const STYLES = ['Bold', 'Italic', 'Underline'] as const;
const ESCAPES: Readonly<Record<string, string>> = { '&': 'amp', '<': 'lt', '>': 'gt', '"': 'quot', "'": '#39' };

export function formView(form: Form, address: Address, { posted, last }: FormExtras = {}): View {
  const fields = [...form.fields.values()];
  const reachable = fields.filter((field) => field.isEnabled && field.definition.type !== 'label');
  const wanted = [...(posted?.notices.keys() ?? []), form.application.focus, last, ...reachable];
  const focus = wanted.find((field) => field && reachable.includes(field));
  const isAsked = focus === form.application.focus;

  const rows = fields.map((field, index) => {
    const attributes = { autofocus: field === focus, 'data-set-focus': field === focus && isAsked };
    if (field.definition.type !== 'button') return row(field, attributes, posted);
    const isButton = (offset: number): boolean => fields[index + offset]?.definition.type === 'button';
    return `${isButton(-1) ? '' : '<div class="buttons">'}${button(field, attributes)}${isButton(1) ? '' : '</div>'}`;
  });
  const apply = '<div class="buttons"><button>Apply changes</button></div>';
  const isLive = reachable.some(isLiveField);
  const hasButton = reachable.some(({ definition }) => definition.type === 'button');
  const ending = !hasButton && reachable.length > 0 ? apply : isLive ? `<noscript>${apply}</noscript>` : '<div></div>';
  // Enter presses a form's first button.
  const first = tag('button', { name: '_click', value: '', class: 'enter', tabindex: '-1', 'aria-hidden': 'true' });
  const body = [`${first}</button>`, ...rows, ending].join('\n');
  const markup = formOf(address, body, { 'data-form': form.definition.name, autocomplete: 'off', novalidate: true });
  return { kind: 'form', title: legible(form.page, form.title), markup, isLive };
}

/** `choices` are the words on the buttons. */
export function boxView(title: string, text: string, choices: readonly string[], address: Address): View {
  const buttons = choices.map((word, index) => {
    const attributes = { name: '_answer', value: word.toLowerCase(), autofocus: index === 0 };
    return `${tag('button', { ...attributes, 'aria-describedby': 'message' })}${word}</button>`;
  });
  const body = `<p id="message">${escape(text)}</p>\n<div class="buttons">${buttons.join('\n')}</div>`;
  return { kind: 'box', title, markup: formOf(address, body) };
}

/** A page from which the application can only be started again. */
export function endView(title: string, text: string, url: string): View {
  const link = `${tag('a', { class: 'button', href: url, autofocus: true })}Start again</a>`;
  return { kind: 'message', title, markup: `<p>${escape(text)}</p>\n<div class="buttons">${link}</div>` };
}

export function busyView(address: Address): View {
  const body = `<p>Your last request is still running.</p>\n<div class="buttons"><button autofocus>Look again</button></div>`;
  return { kind: 'message', title: 'One moment', markup: formOf(address, body) };
}

export function escape(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&${ESCAPES[character]};`);
}

/** A start tag. */
export function tag(name: string, attributes: Attributes): string {
  const written = Object.entries(attributes).map(([key, value]) =>
    typeof value === 'string' ? ` ${key}="${escape(value)}"` : value ? ` ${key}` : '',
  );
  return `<${name}${written.join('')}>`;
}

function formOf({ url, token }: Address, body: string, attributes?: Attributes): string {
  const state = tag('input', { type: 'hidden', name: '_state', value: token });
  return `${tag('form', { method: 'post', action: url, ...attributes })}\n${state}\n${body}\n</form>`;
}

/** A hidden field leaves an empty element, so that the script finds every other one in its place. */
function row(field: Field, focus: Attributes, posted: Posted | undefined): string {
  const { name, type } = field.definition;
  if (field.state.flags.Hidden) return '<div hidden></div>';
  const id = `field-${name}`;
  const [value, notice] = [posted?.typed.get(field) ?? shownValue(field), posted?.notices.get(field)];
  const caption = captionOf(field) || (type === 'label' ? '' : name);
  const label = `${tag('label', { for: id })}${escape(caption)}</label>`;
  const attributes = {
    id,
    name,
    disabled: field.state.flags.Protected,
    ...focus,
    'data-live': isLiveField(field),
    'aria-invalid': notice && 'true',
    'aria-describedby': notice && `notice-${name}`,
  };
  const inner = control(field, value, attributes);
  const note = notice
    ? `${tag('p', { class: 'notice', id: `notice-${name}`, role: 'alert' })}${escape(notice)}</p>`
    : '';
  const classes = ['field', type, ...stylesOf(field), ...(caption + value === '' ? ['empty'] : [])].join(' ');
  return `<div class="${classes}">${type === 'checkbox' ? inner + label : label + inner}${note}</div>`;
}

function control(field: Field, value: string, attributes: Attributes): string {
  const { name, type } = field.definition;
  const labelOf = (label: string): string => legible(field.form.page, label);
  switch (type) {
    case 'label':
      return `${tag('output', { id: attributes.id })}${escape(value)}</output>`;
    case 'memo':
      return `${tag('textarea', { ...attributes, rows: '4' })}\n${escape(value)}</textarea>`;
    case 'checkbox':
      return tag('input', { type, ...attributes, value: '1', checked: value !== '' && value !== '0' });
    case 'list': {
      const chosen = field.entries.find(({ number }) => `${number}` === value) ?? field.chosen;
      const options = field.entries.map(
        (entry) =>
          `${tag('option', { value: `${entry.number}`, selected: entry === chosen })}${escape(labelOf(entry.label))}</option>`,
      );
      return `${tag('select', attributes)}${options.join('')}</select>`;
    }
    case 'combo': {
      const options = field.entries.map(({ label }) => `${tag('option', { value: labelOf(label) })}</option>`);
      const input = tag('input', { type: 'text', ...attributes, list: `choices-${name}`, value });
      return `${input}<datalist id="choices-${name}">${options.join('')}</datalist>`;
    }
    case 'date':
      // A date's own control would drop what was typed.
      return tag('input', { type: /^(\d{4}-\d\d-\d\d)?$/.test(value) ? 'date' : 'text', ...attributes, value });
    default:
      return tag('input', { type: 'text', inputmode: type === 'number' && 'decimal', ...attributes, value });
  }
}

function button(field: Field, focus: Attributes): string {
  const { name } = field.definition;
  const { Hidden, Protected } = field.state.flags;
  if (Hidden) return '<span hidden></span>';
  const attributes = {
    name: '_click',
    value: name,
    id: `field-${name}`,
    class: stylesOf(field).join(' ') || undefined,
  };
  return `${tag('button', { ...attributes, disabled: Protected, ...focus })}${escape(captionOf(field) || name)}</button>`;
}

function captionOf({ form, state }: Field): string {
  return legible(form.page, state.caption);
}

function stylesOf({ state }: Field): string[] {
  return STYLES.filter((style) => state.flags[style]).map((style) => style.toLowerCase());
}

function isLiveField({ definition: { type, events } }: Field): boolean {
  return isInput(type) && Boolean(events?.Change ?? events?.LostFocus);
}
