/** Numbered events, stored as runs, so that millions of them take no more room than one. */

export interface RegisterEvent {
  sequence: number;
  number: string;
  /** Under Folkeregisteret's name. */
  type: string;
  time: string;
  /** How the item is garbled on its way out. */
  flaw?: Flaw;
}

export const FLAWS = ['no-person', 'no-sequence', 'not-an-object'] as const;
export type Flaw = (typeof FLAWS)[number];

/** `count` events of one type, about each of `numbers` in turn. */
export interface Run {
  type: string;
  numbers: readonly string[];
  count: number;
  flaw?: Flaw;
}

interface NumberedRun extends Run {
  first: number;
  last: number;
  step: number;
  time: string;
}

export class EventLog {
  readonly #runs: NumberedRun[] = [];
  /** Events up to this number are no longer kept. */
  readonly discardedUpTo: number;

  constructor(discardedUpTo: number) {
    this.discardedUpTo = discardedUpTo;
  }

  get latest(): number {
    return this.#runs.at(-1)?.last ?? this.discardedUpTo;
  }

  /** A `step` above 1 leaves gaps. */
  append(run: Run, step: number): void {
    const { latest } = this;
    const time = new Date().toISOString();
    this.#runs.push({ ...run, first: latest + step, last: latest + step * run.count, step, time });
  }

  /** Up to `limit` events, with numbers from `from` to `to`. */
  between(from: number, to: number, limit: number): RegisterEvent[] {
    const events: RegisterEvent[] = [];
    const start = this.#runs.findLastIndex(({ last }) => last < from) + 1;
    for (const { first, step, count, numbers, type, time, flaw } of this.#runs.slice(start, start + limit)) {
      for (let index = Math.max(0, Math.ceil((from - first) / step)); index < count; index++) {
        const sequence = first + index * step;
        if (sequence > to || events.length === limit) return events;
        events.push({ sequence, number: numbers[index % numbers.length] ?? '', type, time, flaw });
      }
    }
    return events;
  }
}
