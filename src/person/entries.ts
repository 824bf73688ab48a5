/** The register keeps history inside each list. This is how an entry tells where it belongs in it. */
import type { z } from 'zod';
import { flag, text, timestamp } from './lenient-fields.js';

export const metadata = {
  erGjeldende: flag,
  ajourholdstidspunkt: timestamp,
  gyldighetstidspunkt: timestamp,
  opphoerstidspunkt: timestamp,
  kilde: text,
  aarsak: text,
};

export type Metadata = z.infer<z.ZodObject<typeof metadata>>;

/** Only the flag tells: past entries often lack an end time, and the current one is not always first. */
export function isCurrent(entry: Metadata): boolean {
  return entry.erGjeldende === true;
}

/** The current entries, followed by the past ones if history is wanted. */
export function currentFirst<T extends Metadata>(entries: readonly T[] | undefined, history: boolean): T[] {
  if (entries === undefined) return [];
  const current = entries.filter(isCurrent);
  return history ? [...current, ...entries.filter((entry) => !isCurrent(entry))] : current;
}

/** The current entry of a single-valued list, and the newest if several claim to be. Never a past one. */
export function currentEntry<T extends Metadata>(entries: readonly T[] | undefined): T | undefined {
  const current = currentFirst(entries, false);
  return current.length > 1 ? current.sort(newestFirst)[0] : current[0];
}

function newestFirst(a: Metadata, b: Metadata): number {
  const time = (stamp: string | undefined): number => (stamp === undefined ? 0 : Date.parse(stamp));
  return (
    time(b.gyldighetstidspunkt) - time(a.gyldighetstidspunkt) ||
    time(b.ajourholdstidspunkt) - time(a.ajourholdstidspunkt)
  );
}
