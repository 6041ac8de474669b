import { mark } from '../../../text/marks.js';
import type { PageContext } from '../../core/page.js';
import type { Value } from '../values/table.js';
import { Failure, attempt, named, portsOf, toPortText } from './command.js';

const VISITORS_LIST = new RegExp(`[${mark(',;:')}]|${mark('@')}[^,]*${mark('@')}`);

/**
 * Sends a mail. A visitor's text is at most one address, and the port refuses a line break in any header.
 * @builtin sets acts async
 */
export function mailto(page: PageContext, place: string, ...pairs: readonly Value[]): Promise<void> {
  const args = named(pairs);
  const { world } = page;
  const addresses = (text: string | undefined): string | undefined => {
    if (text && VISITORS_LIST.test(text)) throw new Failure("A visitor's text cannot hold more than one address.");
    return text ? toPortText(world, text) : undefined;
  };
  return attempt(page, 'mailto', place, async () => {
    const to = addresses(args.to ?? args.mailto);
    if (!to) throw new Failure('The mail has no recipient.');
    const [cc, bcc, from, replyTo] = [args.cc, args.bcc, args.from, args.replyto].map(addresses);
    const [subject = '', text = ''] = [args.subject, args.body].map((part) => toPortText(world, part ?? ''));
    await portsOf(world).mail.send({ to, cc, bcc, from, replyTo, subject, text });
  });
}
