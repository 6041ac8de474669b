/** One entry of a header such as `Accept`. */
export interface Preference {
  /** In lower case, without its parameters. */
  readonly name: string;
  readonly quality: number;
}

export function preferencesIn(header: string | undefined): Preference[] | undefined {
  return header?.split(',').map((entry) => {
    const [name = '', ...parameters] = entry
      .toLowerCase()
      .split(';')
      .map((part) => part.trim());
    const quality = Number(parameters.find((parameter) => parameter.startsWith('q='))?.slice(2) ?? 1);
    return { name, quality: quality >= 0 ? Math.min(quality, 1) : 1 };
  });
}
