/** The address fields are lists, separated by commas. A line break in any field but the text is refused. */
export interface MailMessage {
  readonly to: string;
  readonly cc?: string;
  readonly bcc?: string;
  /** By default the config's. */
  readonly from?: string;
  readonly replyTo?: string;
  readonly subject: string;
  readonly text: string;
}

export interface MailPort {
  send(message: MailMessage): Promise<void>;
}
