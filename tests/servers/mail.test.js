import { once } from 'node:events';
import { createServer } from 'node:net';
import { SMTPServer } from 'smtp-server';
import { expect, onTestFinished, test } from 'vitest';
import { openPorts } from '../../src/host/ports/index.ts';
import { openPlatform } from '../support/platform.js';

test('mailto delivers by SMTP, and reports a refusal', async () => {
  const received = [];
  const smtp = new SMTPServer({
    disabledCommands: ['AUTH', 'STARTTLS'],
    disableReverseLookup: true,
    onRcptTo: ({ address }, _, done) => done(address.startsWith('nobody') ? new Error('No such user') : undefined),
    async onData(stream, { envelope }, done) {
      received.push({
        to: envelope.rcptTo.map(({ address }) => address),
        text: String(Buffer.concat(await stream.toArray())),
      });
      done();
    },
  });
  await once(smtp.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => smtp.close());
  const mail = { url: `smtp://127.0.0.1:${smtp.server.address().port}`, from: 'shop@example.org' };
  const page =
    'mailto to="{form%to}" bcc=copy@example.org subject="Café" body="{form%body}"; display "{status%mailto}";';
  const { visitor } = await openPlatform(
    {
      page,
      part: 'mailto to=nobody@example.org cc=bo@example.org; display "{status%mailto} {message%mailto}";',
      lost: 'mailto to=nobody@example.org; display "{status%mailto} {message%mailto}";',
    },
    { config: { ports: { mail } }, runner: 'bundle' },
  );

  expect(await visitor().get('page', { to: 'ann@example.org', body: 'One\r\n.\r\nRCPT TO:<x@example.org>' })).toBe('0');
  expect(await visitor().get('lost')).toMatch(/^1 .*No such user/);
  expect(received).toEqual([
    {
      to: ['ann@example.org', 'copy@example.org'],
      text: expect.stringMatching(/From: shop@example.org\r\n[^]*Subject: =\?UTF-8\?[^]*One\r\n\.\r\nRCPT/),
    },
  ]);
  expect(await visitor().get('part')).toMatch(/^1 .*refused nobody@example.org, and took the other/);
});

test('a server that falls silent is given up on, after the time that the URL may set', async () => {
  const silent = createServer((socket) =>
    socket
      .on('error', () => {})
      .resume()
      .write('220 ready\r\n'),
  );
  await once(silent.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => silent.close());
  const { mail } = openPorts({ mail: { url: `smtp://127.0.0.1:${silent.address().port}?socketTimeout=200` } });
  await expect(mail.send({ to: 'a@example.org', subject: '', text: '' })).rejects.toThrow(/timeout/i);
});
