/** The extensions of gd-Person. An entry that lacks what its profile requires is left out. */
import type { Extension } from 'fhir/r4.js';
import { deathOf, falseIdentityOf, type DisclosedPerson } from '../../person/disclosed-person.js';
import { currentEntry, currentFirst, isCurrent, type Metadata } from '../../person/entries.js';
import type { Entry } from '../../person/person-record.js';
import { GD, GD_CODES } from '../common/urls.js';
import { nonEmpty, type Maybe } from '../../fhir/optional.js';
import {
  boolean,
  citizenshipCode,
  code,
  coding,
  date,
  dateTime,
  gender,
  group,
  groupWith,
  integer,
  MASKED,
  name,
  period,
  registerMetadata,
  string,
} from '../common/elements.js';
import { estateContact } from './estate-contact.js';

export const STATUS = `${GD}gd-person-status`;
export const DECEASED = `${GD}gd-deceased`;
export const FALSE_IDENTITY = `${GD}gd-fake-identity`;
const DESCRIPTION = `${GD}gd-identifying-information`;

/** Three of the profiles want the metadata inside one more extension. */
function wrappedMetadata(entry: Metadata): Maybe<Extension> {
  return group('fregMetadata', [registerMetadata(entry)]);
}

function status(entry: Entry<'status'>): Maybe<Extension> {
  return groupWith(STATUS, [code('fregPersonStatus', entry.status)], [registerMetadata(entry)]);
}

/** A death without date or metadata is still a death, so the extension is never left empty. */
function deceased(entry: Entry<'doedsfall'>): Maybe<Extension> {
  return group(DECEASED, [
    date('deceasedDate', entry.doedsdato),
    registerMetadata({ ...entry, erGjeldende: true }),
  ]);
}

function birth(entry: Entry<'foedsel'>): Maybe<Extension> {
  return groupWith(
    `${GD}gd-birth`,
    [date('birthYear', entry.foedselsaar ?? entry.foedselsdato?.slice(0, 4))],
    [
      string('landOfBirth', entry.foedeland),
      string('placeOfBirth', entry.foedested),
      string('placeOfBirthDistrict', entry.foedekommuneINorge),
      wrappedMetadata(entry),
    ],
  );
}

function birthInNorway(entry: Entry<'foedselINorge'>): Maybe<Extension> {
  return group(`${GD}gd-birth-in-norway`, [
    integer('multipleBirthInteger', entry.rekkefoelgenummer),
    string('organizationName', entry.foedselsinstitusjonsnavn),
    wrappedMetadata(entry),
  ]);
}

type Move = Entry<'innflytting'> & Entry<'utflytting'> & { readonly pattern: 'migration' | 'emigration' };

function migration(move: Move): Maybe<Extension> {
  return group(`${GD}gd-migration`, [
    code('migrationPattern', move.pattern),
    code('migrationCountry', move.fraflyttingsland ?? move.tilflyttingsland),
    string('migrationCity', move.fraflyttingsstedIUtlandet ?? move.tilflyttingsstedIUtlandet),
    date('migrationDate', move.utflyttingsdato),
    registerMetadata(move),
  ]);
}

function citizenship(entry: Entry<'statsborgerskap'>): Maybe<Extension> {
  return groupWith(
    `${GD}gd-person-citizenship`,
    [citizenshipCode(entry.statsborgerskap)],
    [period('period', entry.ervervsdato), registerMetadata(entry)],
  );
}

function residencePermit(entry: Entry<'opphold'>): Maybe<Extension> {
  return groupWith(
    `${GD}gd-residence-permit`,
    [coding('residencePermitType', `${GD_CODES}gd-person-residencepermittype`, entry.oppholdstillatelse)],
    [period('period', entry.oppholdFra, entry.oppholdTil), registerMetadata(entry)],
  );
}

function retention(entry: Entry<'bibehold'>): Maybe<Extension> {
  return groupWith(
    `${GD}gd-person-citizenship-retention`,
    [code('retentionStatus', entry.bibeholdstatus)],
    [date('retentionDate', entry.datoForBibehold), registerMetadata(entry)],
  );
}

function identityControl(entry: Entry<'identitetsgrunnlag'>): Maybe<Extension> {
  return groupWith(
    `${GD}gd-identity-control`,
    [code('fregIdentityControlStatus', entry.identitetsgrunnlagstatus)],
    [registerMetadata(entry)],
  );
}

function identityDocument(entry: Entry<'legitimasjonsdokument'>): Maybe<Extension> {
  return groupWith(
    `${GD}gd-identity-document`,
    [
      string('identityDocumentType', entry.identifikasjonsdokumenttype),
      code('countryOfIssue', entry.utstederland),
    ],
    [
      string('identityDocumentNumber', entry.identifikasjonsdokumentnummer),
      string('nameOfIssuer', entry.utstedernavn),
      period('validPeriod', entry.gyldigFra, entry.gyldigTil),
      string('documentControlStatus', entry.dokumentkontroll?.dokumentkontrollstatus),
      dateTime('documentControlTimestamp', entry.dokumentkontroll?.dokumentkontrolltidspunkt),
      registerMetadata(entry),
    ],
  );
}

function samiLanguage(entry: Entry<'brukAvSamiskSpraak'>): Maybe<Extension> {
  const [first, ...more] = (entry.spraak ?? []).map((language) => code('language', language));
  return groupWith(`${GD}gd-sami-language`, [first], [...more, registerMetadata(entry)]);
}

export function personExtensions(person: DisclosedPerson, history: boolean): Maybe<Extension[]> {
  const { parts } = person;
  const each = <T extends Metadata>(entries: Maybe<T[]>): T[] => currentFirst(entries, history);
  const inForce = currentEntry(parts.status);
  const statuses = each(parts.status).sort((a, b) => Number(b === inForce) - Number(a === inForce));
  const death = deathOf(person);
  const born = currentEntry(parts.foedsel);
  const bornInNorway = currentEntry(parts.foedselINorge);
  const moves: Move[] = [
    ...each(parts.innflytting).map((entry) => ({ ...entry, pattern: 'migration' as const })),
    ...each(parts.utflytting).map((entry) => ({ ...entry, pattern: 'emigration' as const })),
  ].sort((a, b) => Number(isCurrent(b)) - Number(isCurrent(a)));

  return nonEmpty([
    ...statuses.map(status),
    death && deceased(death),
    born && birth(born),
    bornInNorway && birthInNorway(bornInNorway),
    ...moves.map(migration),
    ...each(parts.statsborgerskap).map(citizenship),
    ...each(parts.opphold).map(residencePermit),
    ...each(parts.bibehold).map(retention),
    ...each(parts.identitetsgrunnlag).map(identityControl),
    ...each(parts.legitimasjonsdokument).map(identityDocument),
    ...each(parts.brukAvSamiskSpraak).map(samiLanguage),
    ...each(parts.kontaktinformasjonForDoedsbo).map(estateContact),
  ]);
}

/**
 * The profile wants one of a number, a description and `identityUnknown`. A true identity that is withheld is
 * not unknown, so that element comes with its value masked. It reads the same when the register says nothing.
 */
function maskedIdentity(): Extension {
  return { url: 'identityUnknown', _valueBoolean: { extension: [MASKED] } };
}

export function namesTrueIdentity({ url, extension = [] }: Extension): boolean {
  return (
    url === FALSE_IDENTITY && extension.some((part) => part.url === 'identifier' || part.url === DESCRIPTION)
  );
}

/** A modifier, so that a client which does not understand it must refuse the resource. */
export function falseIdentity(person: DisclosedPerson): Maybe<Extension> {
  const entry = falseIdentityOf(person);
  if (entry === undefined) return undefined;
  const described = entry.rettIdentitetVedOpplysninger;
  const [citizen = 'XUK', ...otherCitizenships] = described?.statsborgerskap ?? [];
  const trueIdentity =
    string('identifier', entry.rettIdentitetVedIdentifikasjonsnummer) ??
    groupWith(
      DESCRIPTION,
      [name('name', described?.personnavn)],
      [
        date('birthDate', described?.foedselsdato),
        code('gender', gender(described?.kjoenn)),
        ...[citizen, ...otherCitizenships].map((country) => code('citizenship', country)),
      ],
    ) ??
    (entry.rettIdentitetErUkjent ? boolean('identityUnknown', true) : maskedIdentity());
  return group(FALSE_IDENTITY, [boolean('fregIsFake', true), trueIdentity, wrappedMetadata(entry)]);
}
