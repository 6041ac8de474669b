import type { PageContext } from '../../core/page.js';
import { fromPortError } from '../program/errors.js';
import { granted, legible } from './grants.js';

export class Email {
  To = '';
  Cc = '';
  From = '';
  Subject = '';
  Body = '';
}

/**
 * @builtin acts
 * @signature New Email
 */
export function newEmail(): Email {
  return new Email();
}

/**
 * The parts of the message. Addresses are separated by commas or semicolons. With no `From`, the config's is used.
 * @builtin state
 * @signature Email.To As String
 * @signature Email.Cc As String
 * @signature Email.From As String
 * @signature Email.Subject As String
 * @signature Email.Body As String
 * @basis guesses
 */
export function emailPart(email: Email, member: keyof Email): string {
  return email[member];
}

/**
 * @builtin acts
 * @signature Email.To = String
 * @signature Email.Cc = String
 * @signature Email.From = String
 * @signature Email.Subject = String
 * @signature Email.Body = String
 */
export function setEmailPart(email: Email, member: keyof Email, text: string): void {
  email[member] = text;
}

/**
 * Hands the message to the mail port. No recipient, or a line break anywhere but in the body, is error 5.
 * @builtin acts throws async
 * @signature Email.Send
 * @basis a guess
 */
export async function sendEmail(page: PageContext, email: Email, place: string): Promise<void> {
  const { mail } = granted(page, page.world.settings.basic?.mail === true, 'mail', place);
  const part = (member: keyof Email): string => legible(page, email[member]);
  try {
    await mail.send({
      to: part('To'),
      cc: part('Cc'),
      from: part('From'),
      subject: part('Subject'),
      text: part('Body'),
    });
  } catch (error) {
    throw fromPortError(error, place, 57);
  }
}
