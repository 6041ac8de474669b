/** Why a port did not do what was asked. The message is Unicode, and names no password and no folder of the host. */
export class PortError extends Error {
  readonly reason: 'missing' | 'exists' | 'denied' | 'invalid' | 'failed';

  constructor(reason: PortError['reason'], message: string, options?: ErrorOptions) {
    super(message, options);
    this.reason = reason;
  }
}
