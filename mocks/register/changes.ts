/** What each life event does to one person's document. */
import { DateTime } from 'luxon';
import { z } from 'zod';
import { InputError, textAt } from '../common/input.js';
import {
  ADDRESS_FIELDS,
  currentOf,
  entriesOf,
  isCurrent,
  isDead,
  isVoided,
  numberOf,
  type Entry,
  type ListField,
  type PersonDocument,
} from '../persons/document.js';
import {
  current,
  FORWARDING_BOX_OWNER,
  forwardingBox,
  nameText,
  numberEntry,
  past,
  personName,
  REGISTER_ZONE,
  residence,
  retired,
  today,
  type Address,
  type Protection,
} from '../persons/entries.js';
import { bornOn } from '../persons/family.js';
import { kindOf } from '../persons/numbers.js';
import type { Population } from './population.js';

export const newNameSchema = z.strictObject({
  givenName: nameText.optional(),
  middleName: nameText.nullable().optional(),
  familyName: nameText.optional(),
});

export type NewName = z.input<typeof newNameSchema>;

/** The metadata of an entry that the register makes at this moment. */
export function justNow(): { gyldighetstidspunkt: string; ajourholdstidspunkt: string } {
  const now = DateTime.now().setZone(REGISTER_ZONE).toFormat("yyyy-MM-dd'T'HH:mm:ss.SSSZZ");
  return { gyldighetstidspunkt: now, ajourholdstidspunkt: now };
}

function refuseVoided(person: PersonDocument, what: string): void {
  if (isVoided(person)) throw new InputError(`The identity is voided and cannot ${what}.`, 409);
}

function requireInLifetime(person: PersonDocument, what: string, date: string): void {
  if (date < bornOn(person)) throw new InputError(`${what} cannot be before the person was born.`);
  if (date > today()) throw new InputError(`${what} cannot be in the future.`);
}

/** Ends the current entries of a field, and puts `next` in their place if there is one. */
function superseded(person: PersonDocument, field: ListField, next?: Entry): PersonDocument {
  const { ajourholdstidspunkt: now } = justNow();
  const history = entriesOf(person, field).map((entry) =>
    isCurrent(entry) ? { ...past(entry), ...(!next && { opphoerstidspunkt: now }) } : entry,
  );
  if (!next) return history.length > 0 ? { ...person, [field]: history } : person;
  return {
    ...person,
    [field]: [{ gyldighetstidspunkt: now, ...next, ajourholdstidspunkt: now }, ...history],
  };
}

function ended(person: PersonDocument, fields: readonly ListField[]): PersonDocument {
  return fields.reduce((result, field) => superseded(result, field), person);
}

/** Whoever has a fødselsnummer and comes to live in Norway is resident, and no longer an emigrant. */
function resident(person: PersonDocument): PersonDocument {
  if (currentOf(person, 'status')?.status === 'bosatt') return person;
  const settled = superseded(person, 'status', current({ status: 'bosatt' }));
  const emigration = currentOf(person, 'utflytting');
  if (!emigration) return settled;
  const fraflyttingsland = textAt(emigration, 'tilflyttingsland');
  const home = ended(settled, ['utflytting', 'postadresseIUtlandet']);
  return superseded(home, 'innflytting', current({ ...(fraflyttingsland && { fraflyttingsland }) }));
}

export function moved(person: PersonDocument, address: Address): PersonDocument {
  const level = currentOf(person, 'adressebeskyttelse')?.graderingsnivaa;
  if (isDead(person)) throw new InputError('The person is dead and cannot move.', 409);
  refuseVoided(person, 'move');
  if (level === 'strengtFortrolig') {
    throw new InputError('The register holds no home for a person who is strengtFortrolig.', 409);
  }
  const grading = level === 'fortrolig' ? level : 'ugradert';
  const { movedOn = today() } = address;
  requireInLifetime(person, 'movedOn', movedOn);
  const result = superseded(person, 'bostedsadresse', residence({ grading, ...address, movedOn }));
  return kindOf(numberOf(person)) === 'dNummer' ? result : resident(result);
}

export function protectedAs(person: PersonDocument, level: Protection): PersonDocument {
  const marker = level === 'ugradert' ? undefined : current({ graderingsnivaa: level });
  let result = superseded(person, 'adressebeskyttelse', marker);
  if (level === 'strengtFortrolig') {
    // Former addresses keep their own grade, even an open one, so a client must go by the person's protection
    // level.
    return superseded(ended(result, ADDRESS_FIELDS), 'postadresse', forwardingBox());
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

export function renamed(person: PersonDocument, change: NewName): PersonDocument {
  refuseVoided(person, 'change its name');
  const old = currentOf(person, 'navn');
  const given = change.givenName ?? textAt(old, 'fornavn');
  const family = change.familyName ?? textAt(old, 'etternavn');
  const middle =
    change.middleName === undefined ? textAt(old, 'mellomnavn') : (change.middleName ?? undefined);
  if (!given || !family)
    throw new InputError('The person has no name yet, so give both givenName and familyName.');
  return superseded(person, 'navn', current(personName(given, family, middle)));
}

export function deceased(person: PersonDocument, date: string): PersonDocument {
  if (isDead(person)) throw new InputError('The person is already dead.', 409);
  refuseVoided(person, 'die');
  requireInLifetime(person, 'The date of death', date);
  const homeless = ended(person, ['bostedsadresse', 'deltBosted', 'oppholdsadresse']);
  const result = superseded(homeless, 'status', current({ status: 'doed' }));
  return {
    ...result,
    doedsfall: current({ doedsdato: date, ajourholdstidspunkt: justNow().ajourholdstidspunkt }, date),
  };
}

export function renumbered(
  person: PersonDocument,
  newNumber: string | undefined,
  population: Population,
): PersonDocument {
  if (newNumber && population.find(newNumber)) {
    throw new InputError('Somebody already has the new number. Merge the two instead.', 409);
  }
  if (kindOf(numberOf(person)) !== 'dNummer')
    throw new InputError('The person does not have a D-nummer.', 409);
  if (newNumber && kindOf(newNumber) === 'dNummer')
    throw new InputError('newNumber must be a fødselsnummer.');
  refuseVoided(person, 'get a new number');
  const born = bornOn(person);
  const number =
    newNumber ??
    population.freeNumber({
      birthDate: born ? `${born}-01-01`.slice(0, 10) : undefined,
      sex: currentOf(person, 'kjoenn')?.kjoenn === 'mann' ? 'mann' : 'kvinne',
    });
  return {
    ...(isDead(person) ? person : resident(person)),
    identifikasjonsnummer: [numberEntry(number), ...entriesOf(person, 'identifikasjonsnummer').map(retired)],
  };
}
