import { z } from 'zod';
import { checked } from '../common/input.js';
import { syntheticNumberSchema } from '../persons/builder.js';
import { numberOf, numbersOf, type PersonDocument } from '../persons/document.js';
import { addressSpecSchema, protectionSchema, today } from '../persons/entries.js';
import { birthSchema, familyAfterBirth } from './births.js';
import { deceased, moved, newNameSchema, protectedAs, renamed, renumbered } from './changes.js';
import type { Feed } from './feed.js';
import type { LookUps } from './look-ups.js';
import { Merges } from './merges.js';
import type { Population } from './population.js';

export const lifeEventSchema = z.discriminatedUnion('type', [
  z.strictObject({ type: z.literal('move'), address: addressSpecSchema.prefault({}) }),
  z.strictObject({ type: z.literal('protect'), level: protectionSchema.default('fortrolig') }),
  z.strictObject({ type: z.literal('change-name'), name: newNameSchema }),
  z
    .strictObject({ type: z.literal('birth'), child: birthSchema.prefault({}) })
    .describe("Sent to a parent's number. The answer is the child."),
  z.strictObject({ type: z.literal('die'), date: z.iso.date().optional() }),
  z.strictObject({ type: z.literal('replace-d-number'), newNumber: syntheticNumberSchema.optional() }),
  z.strictObject({
    type: z.literal('merge'),
    into: syntheticNumberSchema.describe('The number of the record that survives.'),
  }),
  z.strictObject({ type: z.literal('undo-merge') }).describe("Sent to the duplicate's number."),
]);

export type LifeEvent = z.input<typeof lifeEventSchema>;

/** The person whom an event is about, as they are afterwards, and then the others whom it changes. */
type Outcome = [PersonDocument, ...PersonDocument[]];

const EVENT_TYPES = {
  move: 'endringIBostedsadresse',
  protect: 'endringIAdressebeskyttelse',
  'change-name': 'endringINavn',
  die: 'personErDoed',
};

/** Changes people the way the register does: the old entry becomes history, and the feed gets an event. */
export class LifeEvents {
  readonly #population: Population;
  readonly #feed: Feed;
  readonly #lookUps: LookUps;
  readonly #merges = new Merges();

  constructor(population: Population, feed: Feed, lookUps: LookUps) {
    this.#population = population;
    this.#feed = feed;
    this.#lookUps = lookUps;
  }

  /** Returns the number that the person has afterwards, or after a birth the child's. */
  apply(number: string, input: LifeEvent): string {
    const event = checked(lifeEventSchema, input, 'life event');
    const person = this.#population.require(number);
    const [subject, ...others] = this.#outcome(person, number, event);
    const after = numberOf(subject);
    this.#lookUps.lagBehind([number, ...[subject, ...others].flatMap(numbersOf)], () => {
      for (const changed of [...others, subject]) this.#population.put(changed);
    });
    this.#tell(event.type, numberOf(person), after, others.map(numberOf));
    return after;
  }

  clear(): void {
    this.#merges.clear();
  }

  #tell(type: LifeEvent['type'], before: string, after: string, others: string[]): void {
    const feed = this.#feed;
    switch (type) {
      case 'replace-d-number':
        feed.tell('endringIIdentifikasjonsnummer', [
          feed.switches.newNumberEventOn === 'old' ? before : after,
        ]);
        break;
      case 'birth':
        feed.tell('personErOpprettet', [after]);
        feed.tell('endringIFamilierelasjon', others);
        feed.tell('endringIForeldreansvar', others);
        break;
      case 'merge':
        feed.tell('personErOpphoertSomDublett', [before]);
        feed.tell('personErViderefoertSomGjeldendeVedSammenslaaing', [after]);
        break;
      case 'undo-merge':
        feed.tell('personErEndretVedSplitting', [before]);
        feed.tell('personErGjenopprettetVedSplitting', [after]);
        break;
      default:
        feed.tell(EVENT_TYPES[type], [after]);
    }
  }

  #outcome(person: PersonDocument, number: string, event: z.output<typeof lifeEventSchema>): Outcome {
    switch (event.type) {
      case 'move':
        return [moved(person, event.address)];
      case 'protect':
        return [protectedAs(person, event.level)];
      case 'change-name':
        return [renamed(person, event.name)];
      case 'die':
        return [deceased(person, event.date ?? today())];
      case 'replace-d-number':
        return [renumbered(person, event.newNumber, this.#population)];
      case 'birth': {
        const { child, parents } = familyAfterBirth(this.#population, person, event.child);
        return [child, ...parents];
      }
      case 'merge':
        return [this.#merges.merge(person, this.#population.require(event.into))];
      case 'undo-merge': {
        const { restored, survivor } = this.#merges.split(person, number);
        return [restored, survivor];
      }
    }
  }
}
