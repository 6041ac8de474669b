import { randomUUID } from 'node:crypto';
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { MailPort } from '../../runtime/ports/mail.js';
import { PortError } from '../../runtime/ports/port-error.js';
import type { PortSettings } from '../../runtime/ports/ports.js';
import { expand, failed } from './environment.js';

/** In milliseconds. nodemailer would wait two minutes for a connection, and ten for an answer. */
const PATIENCE = { dnsTimeout: 10_000, connectionTimeout: 10_000, greetingTimeout: 15_000, socketTimeout: 60_000 };

/** With no URL, each message becomes a file in `outbox`. */
export function mailPort(
  dataDir: string,
  { url, from: usual = 'ssic@localhost' }: NonNullable<PortSettings['mail']>,
): MailPort {
  return {
    async send({ text, to, cc, bcc, from, replyTo, subject }) {
      const headers = { to, cc, bcc, from: from || usual, replyTo, subject };
      const split = Object.entries(headers).find(([, value]) => /[\r\n\0]/.test(value ?? ''));
      if (split) throw new PortError('invalid', `The "${split[0]}" of a message cannot have a line break.`);
      if (![to, cc, bcc].some((list) => list?.trim())) throw new PortError('invalid', 'The message has no recipient.');
      const mail = { ...headers, text, disableFileAccess: true, disableUrlAccess: true };
      try {
        const { createTransport } = await import('nodemailer');
        if (url !== undefined) {
          const { rejected } = await createTransport({ ...PATIENCE, url: smtpUrl(url) }).sendMail(mail);
          // It fails by itself only if every address is refused.
          if (rejected.length > 0)
            throw new PortError('failed', `The server refused ${rejected.join(', ')}, and took the other recipients.`);
          return;
        }
        const { message } = await createTransport({ streamTransport: true, buffer: true, newline: 'windows' }).sendMail(
          mail,
        );
        await mkdir(join(dataDir, 'outbox'), { recursive: true });
        await writeFile(join(dataDir, 'outbox', `${Date.now()}-${randomUUID()}.eml`), message);
      } catch (error) {
        throw failed(error);
      }
    },
  };
}

/** nodemailer's own complaint would quote the URL, with its password. */
function smtpUrl(setting: string): string {
  const url = expand(setting);
  if (!/^smtps?:\/\//i.test(url) || !URL.canParse(url))
    throw new PortError('failed', 'The URL for mail must be a valid one that starts with smtp:// or smtps://.');
  return url;
}
