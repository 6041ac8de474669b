import * as exact from '../../fcbasic/index.js';
import { type App, inTime } from './app.js';
import { NO_PLACE } from './limits.js';

/** A message. The site's `basic.mail` must be on for it to be sent. */
export class Email {
  /** Addresses are separated by commas or semicolons. */
  to = '';
  cc = '';
  /** If it is empty, the site's own address is used. */
  from = '';
  subject = '';
  body = '';

  readonly #app: App;

  constructor(app: App) {
    this.#app = app;
  }

  /** No recipient, or a line break anywhere but in the body, is error 5. */
  send(): Promise<void> {
    const { codec, page } = this.#app;
    const parts = { To: this.to, Cc: this.cc, From: this.from, Subject: this.subject, Body: this.body };
    const email = exact.newEmail();
    for (const [name, text] of Object.entries(parts))
      exact.setEmailPart(email, name as keyof typeof parts, codec.encode(text));
    return inTime(this.#app, exact.sendEmail(page.context, email, NO_PLACE));
  }
}
