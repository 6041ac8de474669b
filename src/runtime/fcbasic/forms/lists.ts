export interface Entry {
  readonly label: string;
  readonly number: number;
  /** As the list has it. */
  readonly text: string;
}

/** Entries count from 0. One that is written `label=N` has that number, and the count goes on from there. */
export function entriesOf(list: string): Entry[] {
  let number = -1;
  return (list === '' ? [] : list.split(';')).map((text) => {
    const given = /=(-?\d{1,10})$/.exec(text);
    number = given ? Number(given[1]) | 0 : number + 1;
    return { label: text.slice(0, given?.index), number, text };
  });
}

/** Without the first entry that has this label, or is written so. */
export function withoutEntry(list: string, label: string): string {
  const entries = entriesOf(list);
  const removed = entries.find((entry) => entry.label === label || entry.text === label);
  return entries.flatMap((entry) => (entry === removed ? [] : entry.text)).join(';');
}
