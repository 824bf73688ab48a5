import { z } from 'zod';
import { checked } from '../common/input.js';
import { syntheticNumberSchema } from '../persons/builder.js';
import { syntheticNumber } from '../persons/numbers.js';
import { EventLog, FLAWS, type RegisterEvent, type Run } from './event-log.js';

export const feedSwitchesSchema = z.strictObject({
  gaps: z.boolean().describe('Whether sequence numbers are skipped.'),
  repeats: z
    .boolean()
    .describe('Whether each change gets its event twice, and pages begin before the number asked for.'),
  unreadableItems: z.boolean().describe("Whether a garbled item goes before each change's event."),
  types: z
    .enum(['true', 'generic', 'misleading', 'unheard-of'])
    .describe('The type that a change is given: its own, "updated", a routine one, or a new one.'),
  newNumberEventOn: z
    .enum(['old', 'new'])
    .describe('Which number the event names when a number is replaced.'),
  lagMs: z
    .int()
    .min(0)
    .describe(
      'How long after a change a look-up by number gives the person as before. 0 catches up at once.',
    ),
  delivery: z
    .enum(['prompt', 'held', 'announced', 'lost'])
    .describe(
      'Held events come when delivery is prompt again. Announced ones too, but count as the latest. Lost ones never come.',
    ),
  beyondEnd: z
    .enum(['empty', 'not-found', 'refused'])
    .describe('What a page after the latest event is answered with: no events, 404 or 400.'),
  down: z.boolean().describe('Whether pages answer 503, while the rest of the register works.'),
});

/** What neither register specifies about its feed, and what has been seen to go wrong. */
export type FeedSwitches = z.output<typeof feedSwitchesSchema>;

const DEFAULT_SWITCHES: FeedSwitches = {
  gaps: false,
  repeats: false,
  unreadableItems: false,
  types: 'true',
  newNumberEventOn: 'old',
  lagMs: 0,
  delivery: 'prompt',
  beyondEnd: 'empty',
  down: false,
};

const ROUTINE = 'endringIIdentitetsgrunnlag';
const FALSE_TYPES = { generic: 'personErOppdatert', misleading: ROUTINE, 'unheard-of': 'endringINoeNytt' };

export const eventsSchema = z.strictObject({
  count: z.int().min(1).max(1_000_000_000).optional().describe('One for each of the numbers when left out.'),
  numbers: z
    .array(syntheticNumberSchema)
    .min(1)
    .optional()
    .describe('Whom they are about, in turn. People who are not in the register when left out.'),
  type: z.string().min(1).max(100).default(ROUTINE).describe("Under Folkeregisteret's name."),
  flaw: z.enum(FLAWS).optional().describe('Garbles them.'),
});

export type EventsSpec = z.input<typeof eventsSchema>;

export const PAGE_SIZE = 1000;
/** The feed begins with a past that is no longer kept, so a client that starts from 0 is refused, as it would be. */
const FIRST_SEQUENCE = 1_000_000;
const GAP = 7;
const STRANGERS = 2000;

const strangers: string[] = [];

/** Numbers of people born from 1901, which is before anyone in the cast or from the generator. */
function someStrangers(count: number): string[] {
  while (strangers.length < Math.min(count, STRANGERS)) {
    const birthDate = new Date(Date.UTC(1901, 0, 1 + strangers.length)).toISOString().slice(0, 10);
    strangers.push(syntheticNumber({ birthDate, serial: 0 }));
  }
  return strangers.slice(0, count);
}

/** A register's feed of events. It knows no protocol. */
export class Feed {
  #switches = DEFAULT_SWITCHES;
  #log = new EventLog(0);
  /** Pages end here while events are held back. */
  #delivered = 0;
  #garbled = 0;
  /** When the lag was last switched off. Earlier changes stay visible if it is switched on again. */
  #caughtUpAt = 0;

  constructor() {
    this.reset();
  }

  get switches(): Readonly<FeedSwitches> {
    return this.#switches;
  }

  /** The sequence number that the register gives as its latest. */
  get latest(): number {
    return this.#switches.delivery === 'announced' ? this.#log.latest : this.#delivered;
  }

  /** Changes the switches that are given. */
  set(switches: Partial<FeedSwitches>): void {
    this.#switches = checked(feedSwitchesSchema, { ...this.#switches, ...switches }, 'set of feed switches');
    if (switches.lagMs === 0) this.#caughtUpAt = performance.now();
    this.#deliver();
  }

  /** Whether look-ups have yet to show a change that was made at this `performance.now()`. */
  isAheadOfLookUps(changedAt: number): boolean {
    return changedAt >= this.#caughtUpAt && performance.now() - changedAt < this.#switches.lagMs;
  }

  /** Adds events without changing anyone. A million cost no more than one. */
  emit(spec: EventsSpec = {}): void {
    const { count, numbers, type, flaw } = checked(eventsSchema, spec, 'set of events');
    const total = count ?? numbers?.length ?? 1;
    this.#append({ count: total, numbers: numbers ?? someStrangers(total), type, flaw });
  }

  /** The events for a change to these people, as the switches have them. */
  tell(trueType: string, numbers: readonly string[]): void {
    const { types, repeats, unreadableItems, delivery } = this.#switches;
    if (delivery === 'lost' || numbers.length === 0) return;
    const type = types === 'true' ? trueType : FALSE_TYPES[types];
    if (unreadableItems) this.emit({ flaw: FLAWS[this.#garbled++ % FLAWS.length] });
    this.#append({ type, numbers, count: numbers.length * (repeats ? 2 : 1) });
  }

  /** Discards every event so far, held ones too. A cursor that had not reached the end is then too old. */
  expire(): void {
    this.#begin(this.#log.latest);
  }

  /** Numbers events from 1 again, as when a test register is replaced. Every cursor is then beyond the end. */
  rewind(): void {
    this.#begin(0);
  }

  reset(): void {
    this.#switches = DEFAULT_SWITCHES;
    this.#garbled = 0;
    this.#begin(FIRST_SEQUENCE - 1);
  }

  /** The events from `first` on, which is the oldest when left out, or why there is no page. */
  page(
    first = this.#log.discardedUpTo + 1,
    limit = PAGE_SIZE,
  ): RegisterEvent[] | 'down' | 'too-old' | 'not-found' | 'refused' {
    const { down, beyondEnd, repeats } = this.#switches;
    if (down) return 'down';
    if (first <= this.#log.discardedUpTo) return 'too-old';
    if (first > this.#delivered) return beyondEnd === 'empty' ? [] : beyondEnd;
    const again = repeats && limit > 1 ? this.#log.between(first - GAP, first - 1, GAP).slice(-1) : [];
    return [...again, ...this.#log.between(first, this.#delivered, limit - again.length)];
  }

  latestEvent(): RegisterEvent | undefined {
    return this.#log.between(this.latest, this.latest, 1)[0];
  }

  /** A real feed is never empty, so it begins with one event. */
  #begin(discardedUpTo: number): void {
    this.#log = new EventLog(discardedUpTo);
    this.emit();
    this.#delivered = this.#log.latest;
  }

  #append(run: Run): void {
    this.#log.append(run, this.#switches.gaps ? GAP : 1);
    this.#deliver();
  }

  #deliver(): void {
    const { delivery } = this.#switches;
    if (delivery === 'prompt' || delivery === 'lost') this.#delivered = this.#log.latest;
  }
}
