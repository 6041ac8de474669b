import { Tokenizer } from 'htmlparser2';

/** An opening tag. Names are in lower case, and values are as they are written. */
export interface Tag {
  readonly name: string;
  readonly attributes: Attribute[];
}

export interface Attribute {
  readonly name: string;
  readonly value: string;
  /** The offset of the value. */
  readonly start: number;
}

const ignore = (): void => {};

/** Goes through the opening tags and the scripts of a page. The tokenizer, unlike the parser, tells where each value is. */
export function eachTag(
  html: string,
  onTag: (tag: Tag) => void,
  onScript: (code: string, start: number) => void = ignore,
): void {
  let tag: Tag = { name: '', attributes: [] };
  let attribute = '';
  const nameAt = (start: number, end: number): string => html.slice(start, end).toLowerCase();
  const tokenizer = new Tokenizer(
    { decodeEntities: false },
    {
      onopentagname: (start, end) => (tag = { name: nameAt(start, end), attributes: [] }),
      onattribname: (start, end) => (attribute = nameAt(start, end)),
      onattribdata: (start, end) => tag.attributes.push({ name: attribute, value: html.slice(start, end), start }),
      onopentagend: () => onTag(tag),
      onselfclosingtag: () => onTag(tag),
      ontext: (start, end) => tag.name === 'script' && onScript(html.slice(start, end), start),
      onclosetag: () => (tag = { name: '', attributes: [] }),
      onattribend: ignore,
      onattribentity: ignore,
      oncdata: ignore,
      oncomment: ignore,
      ondeclaration: ignore,
      onend: ignore,
      onprocessinginstruction: ignore,
      ontextentity: ignore,
    },
  );
  tokenizer.write(html);
  tokenizer.end();
}
