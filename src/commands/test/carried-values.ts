// `{{last:token}}` in a listed request stands for a value that an earlier reply gave, such as a form's token.

import { Parser } from 'htmlparser2';
import { percentEncode } from '../../text/urls.js';
import type { Answer } from './answers.js';
import type { GoldenRequest } from './requests.js';

const PLACEHOLDER = /(?:\{\{|%7B%7B)last:([\w.-]+)(?:\}\}|%7D%7D)/gi;
/** As for a cookie, a value so long is taken for a key that is new in each run. */
const SECRET_LENGTH = 16;

export class CarriedValues {
  readonly #earlier: Answer[] = [];
  readonly #secrets = new Set<string>();

  async visit(
    request: GoldenRequest,
    ask: (request: GoldenRequest) => Promise<Answer>,
    warn?: (message: string) => void,
  ): Promise<Answer> {
    const answer = await ask(this.#filled(request, warn));
    this.#earlier.push(answer);
    return answer;
  }

  /** A value that no reply has given is blank, so that the page's answer shows the difference. */
  #filled(request: GoldenRequest, warn?: (message: string) => void): GoldenRequest {
    const fill = (text: string, isEncoded: boolean): string =>
      text.replace(PLACEHOLDER, (_, name: string) => {
        const value = this.#latest(name);
        if (value === undefined) warn?.(`No earlier reply has a field or a link's parameter named "${name}".`);
        else if (value.length >= SECRET_LENGTH) this.#secrets.add(value);
        return isEncoded ? percentEncode(value ?? '', /[^\w.~-]/g) : (value ?? '');
      });
    const { url, body, headers = {} } = request;
    const isForm = /urlencoded/.test(new Headers(headers).get('content-type') ?? 'urlencoded');
    return {
      ...request,
      url: fill(url, true),
      body: body && fill(body, isForm),
      headers: Object.fromEntries(Object.entries(headers).map(([name, value]) => [name, fill(value, false)])),
    };
  }

  /** The answer without the keys that were carried. */
  readonly masked = (answer: Answer): Answer => {
    const mask = (text: string): string =>
      [...this.#secrets].reduce((rest, secret) => rest.replaceAll(secret, '[carried]'), text);
    return {
      ...answer,
      body: mask(answer.body),
      headers: answer.headers.map(([name, value]) => [name, name === 'location' ? mask(value) : value]),
    };
  };

  #latest(name: string): string | undefined {
    for (const answer of this.#earlier.toReversed()) {
      const value = valueIn(answer, name);
      if (value !== undefined) return value;
    }
    return undefined;
  }
}

/** That of the first field of the name, or else the first such parameter of the redirect or of a link. */
function valueIn({ headers, body }: Answer, name: string): string | undefined {
  const fields: string[] = [];
  const urls = headers.flatMap(([header, value]) => (header === 'location' ? [value] : []));
  new Parser({
    onopentag(tag, { name: own, value = '', content = '', href, action }) {
      if (own === name && (tag === 'input' || tag === 'meta')) fields.push(tag === 'meta' ? content : value);
      urls.push(href ?? action ?? '');
    },
  }).end(body);
  const parameter = new RegExp(`[?&]${name.replaceAll('.', '\\.')}=([^&#]*)`);
  const encoded = urls.map((url) => parameter.exec(url)?.[1]).find((value) => value !== undefined);
  return fields[0] ?? (encoded && unescape(encoded.replaceAll('+', ' ')));
}
