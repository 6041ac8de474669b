import { find, hiddenField, setHiddenField } from './view.js';

/** Its status is 0 if the server could not be reached. */
export interface Answer {
  readonly status: number;
  readonly text: string;
}

export interface Watching {
  /** Takes the share of the request that has been sent. */
  readonly onProgress?: (share: number) => void;
  readonly signal?: AbortSignal;
}

export type Uploaded = { readonly url: string; readonly isKept: boolean } | { readonly error: string };

/** A server that takes a request and then says nothing must not block Save for good. */
const SILENCE_MS = 30_000;

/** The address of this text's editor. */
export const ADDRESS = find<HTMLFormElement>('#text').action;

/** Posts to the editor. If its user has logged in again meanwhile, it fetches the new session's token and tries once more. */
export async function post(body: FormData, watching: Watching = {}): Promise<Answer> {
  body.set('token', hiddenField('token'));
  const answer = await send(body, watching);
  if (answer.status !== 403) return answer;
  const page = editorIn(await send(undefined, {}));
  if (!page) return answer;
  setHiddenField('token', hiddenField('token', page));
  body.set('token', hiddenField('token'));
  return send(body, watching);
}

export async function upload(body: FormData, watching?: Watching): Promise<Uploaded> {
  const { uploadBytes, tooLarge = '' } = find('#text').dataset;
  if ((body.get('file') as File).size > Number(uploadBytes)) return { error: tooLarge };
  const answer = await post(body, watching);
  try {
    return JSON.parse(answer.text) as Uploaded;
  } catch {
    return { error: reasonOf(answer) };
  }
}

/** The answer as a page, if it is the editor's own. */
export function editorIn({ text }: Answer): Document | undefined {
  const page = new DOMParser().parseFromString(text, 'text/html');
  return page.querySelector('#text [name=base]') ? page : undefined;
}

/** Why a request did not get the editor's answer. */
export function reasonOf({ status }: Answer): string {
  if (status === 0) return 'The server cannot be reached. Try again in a while.';
  if (status === 403) return 'You are no longer logged in as an editor. Log in in another tab, and try again here.';
  if (status === 413) return 'It is larger than the server accepts.';
  return `The server has a fault (${status}). Try again in a while.`;
}

/** Unlike `fetch`, this tells how far an upload is. */
function send(body: FormData | undefined, { onProgress, signal }: Watching): Promise<Answer> {
  return new Promise((resolve) => {
    const request = new XMLHttpRequest();
    const abort = (): void => request.abort();
    let timer = setTimeout(abort, SILENCE_MS);
    request.upload.addEventListener('progress', ({ loaded, total }) => {
      clearTimeout(timer);
      timer = setTimeout(abort, SILENCE_MS);
      onProgress?.(loaded / total);
    });
    request.addEventListener('loadend', () => {
      clearTimeout(timer);
      resolve({ status: request.status, text: request.responseText });
    });
    signal?.addEventListener('abort', abort);
    request.open(body ? 'POST' : 'GET', ADDRESS);
    request.send(body);
  });
}
