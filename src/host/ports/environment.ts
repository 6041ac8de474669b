import { PortError } from '../../runtime/ports/port-error.js';

/** A setting such as `$NAME` comes from the environment, so that no password goes into a config or a build. */
export function expand(setting: string): string {
  const value = /^\$\w+$/.test(setting) ? process.env[setting.slice(1)] : setting;
  if (!value) throw new PortError('failed', `${setting} is not set in the environment.`);
  return value;
}

export function failed(cause: unknown): PortError {
  if (cause instanceof PortError) return cause;
  const { message, code } = cause as NodeJS.ErrnoException;
  return new PortError('failed', message || (code ?? 'It failed.'), { cause });
}
