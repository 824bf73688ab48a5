import { z } from 'zod';
import { numberOf, numbersOf, type PersonDocument } from '../persons/document.js';
import type { AddressSpec, Protection } from '../persons/entries.js';
import type { Birth } from './births.js';
import { CallLog, type RegisterCall } from './call-log.js';
import type { NewName } from './changes.js';
import { Faults, type Fault, type FaultSpec } from './faults.js';
import { Feed } from './feed.js';
import { LifeEvents, type LifeEvent } from './life-events.js';
import { LookUps } from './look-ups.js';
import { Population } from './population.js';

export const quirksSchema = z.strictObject({
  hyphenSplitsWords: z.boolean().describe('Whether a search for ÅS finds PRØVE-ÅS.'),
  bulkResolvesRetiredNumbers: z.boolean().describe('Whether a bulk look-up finds people by a former number.'),
  bulkReportsMisses: z
    .boolean()
    .describe('Whether a bulk look-up gives an error item for a miss, or leaves it out.'),
});

/** What the real register's documentation leaves open. A client should work either way. */
export type Quirks = z.output<typeof quirksSchema>;

const DEFAULT_QUIRKS: Quirks = {
  hyphenSplitsWords: true,
  bulkResolvesRetiredNumbers: false,
  bulkReportsMisses: false,
};

/** The state of a mock register, and the methods by which a test changes it. It knows no protocol. */
export class Register {
  readonly population = new Population();
  readonly feed = new Feed();
  readonly lookUps = new LookUps(this.population, this.feed);
  readonly faults = new Faults();
  readonly callLog = new CallLog();
  readonly quirks: Quirks = { ...DEFAULT_QUIRKS };
  readonly #lifeEvents = new LifeEvents(this.population, this.feed, this.lookUps);
  readonly #initial: readonly PersonDocument[];

  /** The documents are not copied, since there may be very many. Leave them unchanged. */
  constructor(persons: readonly PersonDocument[]) {
    this.#initial = [...persons];
    this.population.add(this.#initial);
  }

  /** The latest calls received, oldest first. */
  get calls(): RegisterCall[] {
    return this.callLog.calls;
  }

  get fault(): Fault | undefined {
    return this.faults.active;
  }

  /** Whether this very document was among those that the register was filled with. */
  startedWith(document: PersonDocument): boolean {
    return this.#initial.includes(document);
  }

  /** Refuses a number that is taken or not synthetic. The rest of a document may be as odd as you like. */
  add(...documents: PersonDocument[]): void {
    this.addAll(structuredClone(documents));
  }

  /** As `add`, but the documents are not copied. */
  addAll(documents: readonly PersonDocument[]): void {
    const numbers = documents.map(numberOf);
    this.lookUps.lagBehind(numbers, () => this.population.add(documents));
    this.feed.tell('personErOpprettet', numbers);
  }

  /** Takes the place of whoever has the document's numbers, if anyone does. */
  replace(document: PersonDocument): void {
    const number = numberOf(document);
    this.lookUps.lagBehind(numbersOf(document), () => this.population.put(structuredClone(document)));
    this.feed.tell('personErOppdatert', [number]);
  }

  remove(number: string): void {
    const person = this.population.require(number);
    this.lookUps.lagBehind([number], () => this.population.remove(person));
    this.feed.tell('personErOpphoert', [numberOf(person)]);
  }

  /** A copy of the person with this current or former number. */
  get(number: string): PersonDocument | undefined {
    return structuredClone(this.population.find(number));
  }

  setFault(fault: FaultSpec | undefined): void {
    this.faults.set(fault);
  }

  /** Any life event, as data. Returns the number that the person has afterwards. */
  apply(number: string, event: LifeEvent): string {
    return this.#lifeEvents.apply(number, event);
  }

  move(number: string, address?: AddressSpec): void {
    this.apply(number, { type: 'move', address });
  }

  /** `ugradert` lifts the protection. */
  protect(number: string, level: Protection = 'fortrolig'): void {
    this.apply(number, { type: 'protect', level });
  }

  changeName(number: string, name: NewName): void {
    this.apply(number, { type: 'change-name', name });
  }

  /** Gives this parent a child, and returns the child's number. */
  birth(parent: string, child?: Birth): string {
    return this.apply(parent, { type: 'birth', child });
  }

  die(number: string, date?: string): void {
    this.apply(number, { type: 'die', date });
  }

  /** Returns the new fødselsnummer. */
  replaceDNumber(dNumber: string, newNumber?: string): string {
    return this.apply(dNumber, { type: 'replace-d-number', newNumber });
  }

  merge(duplicate: string, survivor: string): void {
    this.apply(duplicate, { type: 'merge', into: survivor });
  }

  undoMerge(duplicate: string): void {
    this.apply(duplicate, { type: 'undo-merge' });
  }

  reset(): void {
    this.population.clear();
    this.population.add(this.#initial);
    this.#lifeEvents.clear();
    this.feed.reset();
    this.lookUps.clear();
    this.faults.set(undefined);
    this.callLog.clear();
    Object.assign(this.quirks, DEFAULT_QUIRKS);
  }
}
