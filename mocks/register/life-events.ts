import { DateTime } from 'luxon';
import { z } from 'zod';
import { checked, InputError, textAt } from '../common/input.js';
import { syntheticNumberSchema } from '../persons/builder.js';
import {
  ADDRESS_FIELDS,
  currentOf,
  entriesOf,
  isCurrent,
  isDead,
  numberOf,
  numbersOf,
  type Entry,
  type ListField,
  type PersonDocument,
} from '../persons/document.js';
import {
  addressSpecSchema,
  current,
  FORWARDING_BOX_OWNER,
  forwardingBox,
  nameText,
  numberEntry,
  past,
  personName,
  protectionSchema,
  REGISTER_ZONE,
  residence,
  retired,
  type Address,
  type Protection,
} from '../persons/entries.js';
import { kindOf, syntheticNumber } from '../persons/numbers.js';
import type { Feed } from './feed.js';
import type { LookUps } from './look-ups.js';
import type { Population } from './population.js';

export const newNameSchema = z.strictObject({
  givenName: nameText.optional(),
  middleName: nameText.nullable().optional(),
  familyName: nameText.optional(),
});

export const lifeEventSchema = z.discriminatedUnion('type', [
  z.strictObject({ type: z.literal('move'), address: addressSpecSchema.prefault({}) }),
  z.strictObject({ type: z.literal('protect'), level: protectionSchema.default('fortrolig') }),
  z.strictObject({ type: z.literal('change-name'), name: newNameSchema }),
  z.strictObject({ type: z.literal('die'), date: z.iso.date().optional() }),
  z.strictObject({ type: z.literal('replace-d-number'), newNumber: syntheticNumberSchema.optional() }),
  z.strictObject({
    type: z.literal('merge'),
    into: syntheticNumberSchema.describe('The number of the record that survives.'),
  }),
  z.strictObject({ type: z.literal('undo-merge') }).describe("Sent to the duplicate's number."),
]);

export type LifeEvent = z.input<typeof lifeEventSchema>;
export type NewName = z.input<typeof newNameSchema>;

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
  readonly #duplicates = new Map<string, PersonDocument>();

  constructor(population: Population, feed: Feed, lookUps: LookUps) {
    this.#population = population;
    this.#feed = feed;
    this.#lookUps = lookUps;
  }

  /** Returns the number that the person has afterwards. */
  apply(number: string, input: LifeEvent): string {
    const event = checked(lifeEventSchema, input, 'life event');
    const person = this.#population.require(number);
    const after = this.#lookUps.lagBehind(event.type === 'merge' ? [number, event.into] : [number], () => {
      const changed = this.#outcome(person, number, event);
      this.#population.put(changed);
      return numberOf(changed);
    });
    this.#tell(event.type, numberOf(person), after);
    return after;
  }

  clear(): void {
    this.#duplicates.clear();
  }

  #tell(type: LifeEvent['type'], before: string, after: string): void {
    const feed = this.#feed;
    switch (type) {
      case 'replace-d-number':
        feed.tell('endringIIdentifikasjonsnummer', [
          feed.switches.newNumberEventOn === 'old' ? before : after,
        ]);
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

  #outcome(person: PersonDocument, number: string, event: z.output<typeof lifeEventSchema>): PersonDocument {
    switch (event.type) {
      case 'move':
        return moved(person, event.address);
      case 'protect':
        return protectedAs(person, event.level);
      case 'change-name':
        return renamed(person, event.name);
      case 'die':
        return deceased(person, event.date ?? today());
      case 'replace-d-number':
        if (event.newNumber && this.#population.find(event.newNumber)) {
          throw new InputError('Somebody already has the new number. Merge the two instead.', 409);
        }
        return renumbered(person, event.newNumber);
      case 'merge':
        return this.#merged(person, this.#population.require(event.into));
      case 'undo-merge':
        return this.#splitFrom(person, number);
    }
  }

  #merged(duplicate: PersonDocument, survivor: PersonDocument): PersonDocument {
    if (duplicate === survivor) throw new InputError('Those two numbers are already one person.', 409);
    this.#duplicates.set(numberOf(duplicate), duplicate);
    const inherited = entriesOf(duplicate, 'identifikasjonsnummer').map(retired);
    return {
      ...survivor,
      identifikasjonsnummer: [...entriesOf(survivor, 'identifikasjonsnummer'), ...inherited],
    };
  }

  #splitFrom(survivor: PersonDocument, number: string): PersonDocument {
    if (numberOf(survivor) === number) {
      throw new InputError("That number is in use. A merge is undone with the duplicate's number.", 409);
    }
    // If the merge was before the sandbox started, the duplicate's record is unknown, so it starts as a copy
    // of the survivor.
    const restored = this.#duplicates.get(number) ?? {
      ...survivor,
      identifikasjonsnummer: [numberEntry(number)],
    };
    this.#duplicates.delete(number);
    const returned = numbersOf(restored);
    const kept = entriesOf(survivor, 'identifikasjonsnummer').filter(
      (entry) => !returned.includes(textAt(entry, 'foedselsEllerDNummer') ?? ''),
    );
    this.#population.put({ ...survivor, identifikasjonsnummer: kept });
    return restored;
  }
}

const today = (): string => DateTime.now().setZone(REGISTER_ZONE).toFormat('yyyy-MM-dd');

/** Ends the current entries of a field, and puts `next` in their place if there is one. */
function superseded(person: PersonDocument, field: ListField, next?: Entry): PersonDocument {
  const now = new Date().toISOString();
  const history = entriesOf(person, field).map((entry) =>
    isCurrent(entry) ? past(entry, next ? undefined : today()) : entry,
  );
  if (!next) return history.length > 0 ? { ...person, [field]: history } : person;
  return {
    ...person,
    [field]: [{ gyldighetstidspunkt: now, ...next, ajourholdstidspunkt: now }, ...history],
  };
}

function moved(person: PersonDocument, address: Address): PersonDocument {
  const level = currentOf(person, 'adressebeskyttelse')?.graderingsnivaa;
  if (isDead(person)) throw new InputError('The person is dead and cannot move.', 409);
  if (level === 'strengtFortrolig') {
    throw new InputError('The register holds no home for a person who is strengtFortrolig.', 409);
  }
  const grading = level === 'fortrolig' ? level : 'ugradert';
  return superseded(person, 'bostedsadresse', residence({ grading, movedOn: today(), ...address }));
}

function protectedAs(person: PersonDocument, level: Protection): PersonDocument {
  const marker = level === 'ugradert' ? undefined : current({ graderingsnivaa: level });
  let result = superseded(person, 'adressebeskyttelse', marker);
  if (level === 'strengtFortrolig') {
    // Former addresses keep their own grade, even an open one, so a client must go by the person's protection
    // level.
    for (const field of ADDRESS_FIELDS) result = superseded(result, field);
    return superseded(result, 'postadresse', forwardingBox());
  }
  if (textAt(currentOf(result, 'postadresse'), 'postboksadresse', 'postbokseier') === FORWARDING_BOX_OWNER) {
    result = superseded(result, 'postadresse');
  }
  const regraded = ADDRESS_FIELDS.filter((field) => field in result).map((field) => [
    field,
    entriesOf(result, field).map((entry) =>
      entry.adressegradering === 'klientadresse' ? entry : { ...entry, adressegradering: level },
    ),
  ]);
  return { ...result, ...(Object.fromEntries(regraded) as PersonDocument) };
}

function renamed(person: PersonDocument, change: NewName): PersonDocument {
  const old = currentOf(person, 'navn');
  const given = change.givenName ?? textAt(old, 'fornavn');
  const family = change.familyName ?? textAt(old, 'etternavn');
  const middle =
    change.middleName === undefined ? textAt(old, 'mellomnavn') : (change.middleName ?? undefined);
  if (!given || !family)
    throw new InputError('The person has no name yet, so give both givenName and familyName.');
  return superseded(person, 'navn', current(personName(given, family, middle)));
}

function deceased(person: PersonDocument, date: string): PersonDocument {
  if (isDead(person)) throw new InputError('The person is already dead.', 409);
  const result = superseded(superseded(person, 'bostedsadresse'), 'status', current({ status: 'doed' }));
  return {
    ...result,
    doedsfall: current({ doedsdato: date, ajourholdstidspunkt: new Date().toISOString() }, date),
  };
}

function renumbered(person: PersonDocument, newNumber: string | undefined): PersonDocument {
  if (kindOf(numberOf(person)) !== 'dNummer')
    throw new InputError('The person does not have a D-nummer.', 409);
  if (newNumber && kindOf(newNumber) === 'dNummer')
    throw new InputError('newNumber must be a fødselsnummer.');
  const number =
    newNumber ??
    syntheticNumber({
      birthDate: textAt(currentOf(person, 'foedsel'), 'foedselsdato'),
      sex: currentOf(person, 'kjoenn')?.kjoenn === 'mann' ? 'mann' : 'kvinne',
    });
  return {
    ...(isDead(person) ? person : superseded(person, 'status', current({ status: 'bosatt' }))),
    identifikasjonsnummer: [numberEntry(number), ...entriesOf(person, 'identifikasjonsnummer').map(retired)],
  };
}
