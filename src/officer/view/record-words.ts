/** An audit record in words. It uses only what the record's AuditEvent shows its own organisation. */
import type { Organisation } from '../../access/organisations.js';
import { dataGiven, type DataKind } from '../../audit/data-given.js';
import { publicReasonOf, type OUTCOMES } from '../../audit/outcomes.js';
import { isDamaged, type AuditRecord } from '../../audit/record.js';
import type { OfficerVisit } from '../visit.js';
import type { Text } from './texts.js';
import type { Wording } from './wording.js';

export const KINDS: Record<DataKind, { name: Text; meaning: Text }> = {
  basic: {
    name: ['grunnopplysninger', 'basic data'],
    meaning: [
      'Noe eller alt av navn, fødselsnummer, fødsel, kjønn, status, statsborgerskap og adresser som ikke er skjermet.',
      'Some or all of name, identity number, birth, sex, status, citizenship and addresses that are not protected.',
    ],
  },
  'protected-address': {
    name: ['fortrolig adresse', 'confidential address'],
    meaning: [
      'En skjermet adresse, gitt til en ansatt med særskilt tilgang.',
      'A protected address, given to an employee with special access.',
    ],
  },
  relations: {
    name: ['relasjoner', 'relations'],
    meaning: ['Familie, foreldreansvar eller vergemål.', 'Family, parental responsibility or guardianship.'],
  },
  confidential: {
    name: ['taushetsbelagte opplysninger', 'confidential data'],
    meaning: [
      'For eksempel oppholdstillatelse, utenlandsk id, legitimasjon eller bruk av samisk språk.',
      'Such as a residence permit, a foreign id, identity documents or use of a Sami language.',
    ],
  },
};

const SFM_CHANGE: Text = ['Endret i reseptmodulen (SFM)', 'Changed in the prescribing module (SFM)'];
const TERMS: Text = ['Virksomhetens tilgang ble endret', "The organisation's access was changed"];

/** Every outcome that an organisation can see. One that a later release wrote is shown by its code. */
export const EVENTS: Partial<Record<string, Text>> = {
  disclosed: ['Slått opp', 'Looked up'],
  'not-returned': ['Omfattet av et søk, men ikke vist', 'Part of a search, but not shown'],
  'unknown-number': ['Nummeret var ukjent i registeret', 'The register did not know the number'],
  'no-match': ['Søk uten treff', 'A search without a match'],
  counted: ['Søk som bare ga et antall', 'A search that gave only a count'],
  'named-as-relative': ['Nevnt som slektning', 'Named as a relative'],
  'named-as-estate-contact': ['Nevnt som kontakt for et dødsbo', 'Named as the contact for an estate'],
  'named-as-true-identity': ['Nevnt som rett identitet', 'Named as the true identity'],
  'named-in-resource': ['Nevnt i opplysninger om noe annet', 'Named in data about something else'],
  'audit-read': ['Loggen ble lest', 'The log was read'],
  'audit-reviewed': ['Et oppslag ble gjennomgått', 'A look-up was reviewed'],
  'audit-record-damaged': [
    'Posten er skadet, og viser ikke hva som skjedde',
    'The record is damaged, and does not show what happened',
  ],
  'register-check': [
    'Nummeret ble kontrollert for reseptmodulen (SFM)',
    'The number was checked for the prescribing module (SFM)',
  ],
  'sfm-read': ['Lest i reseptmodulen (SFM)', 'Read in the prescribing module (SFM)'],
  'sfm-created': ['Registrert i reseptmodulen (SFM)', 'Registered in the prescribing module (SFM)'],
  'sfm-bootstrap': ['Reseptmodulen (SFM) ble satt opp', 'The prescribing module (SFM) was set up'],
  'sfm-updated': SFM_CHANGE,
  'sfm-activated': SFM_CHANGE,
  'sfm-deactivated': SFM_CHANGE,
  'sfm-replaced': SFM_CHANGE,
  'sfm-relinked': SFM_CHANGE,
  'sfm-superuser-restored': SFM_CHANGE,
  'sfm-supplier-changed': SFM_CHANGE,
  'sfm-retired': ['Reseptmodulen (SFM) ble stengt', 'The prescribing module (SFM) was closed'],
  'sfm-reopened': ['Reseptmodulen (SFM) ble åpnet igjen', 'The prescribing module (SFM) was opened again'],
  'watch-added': ['Satt på en liste for varsel om endringer', 'Put on a list for notice of changes'],
  'watch-removed': ['Tatt av en liste for varsel om endringer', 'Taken off a list for notice of changes'],
  'watch-list-created': ['En varslingsliste ble laget', 'A watch list was made'],
  'watch-list-read': ['En varslingsliste ble lest', 'A watch list was read'],
  'watch-list-changed': ['En varslingsliste ble endret', 'A watch list was changed'],
  'watch-list-erased': ['En varslingsliste ble slettet', 'A watch list was erased'],
  'organisation-added': TERMS,
  'organisation-changed': TERMS,
  'organisation-removed': TERMS,
  'organisations-file-dropped': TERMS,
  'officer-added': ['Ført opp som personvernombud', 'Named as a privacy officer'],
  'officer-removed': ['Fjernet som personvernombud', 'Removed as a privacy officer'],
} satisfies Partial<Record<keyof typeof OUTCOMES, Text>>;

const LEVELS: Partial<Record<string, Text>> = {
  fortrolig: ['Fortrolig', 'Confidential'],
  strengtFortrolig: ['Strengt fortrolig', 'Strictly confidential'],
};

/** A client's id is matched first and kept, since it can hold a run of digits by chance. */
const ID_OR_NUMBER = /([\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12})|\d(?:[\s\p{Pd}./_]{0,3}\d){10,}/giu;

/** Some systems put an identity number where a name belongs, and it must not reach a letter that way. */
export function withoutNumbers(name: string): string {
  return name.replace(ID_OR_NUMBER, (_, id: string | undefined) => id ?? '…');
}

export function whoDid(
  { t }: Wording,
  { user, clientId, clientName }: Pick<AuditRecord, 'user' | 'clientId' | 'clientName'>,
): string {
  if (user === undefined) {
    const name = withoutNumbers(clientName ?? clientId);
    return t(clientId === 'operator' ? 'byOperator' : 'bySystem', { name });
  }
  return withoutNumbers(
    (user.name ?? t('nameless')) + (user.hprNumber === undefined ? '' : ` (HPR\u00a0${user.hprNumber})`),
  );
}

export const inThrees = (number: string): string => number.replace(/\d{3}(?=\d)/g, '$&\u00a0');

/** With the hyphen, a spreadsheet takes it for text and keeps a leading zero. */
export const readableNumber = (number = ''): string => number.replace(/^\d{6}(?=\d)/, '$&-');

export function organisationName({ t }: Wording, { name, number }: Organisation): string {
  return name ?? t('organisationNumber', { number: inThrees(number) });
}

/** Only the organisation's own entry is asked, or a token could be used to learn the names of other customers. */
export function unitOf(visit: OfficerVisit, { childOrganisation: unit }: AuditRecord): string {
  const { organisation, t } = visit;
  if (unit === undefined || unit === organisation.number) return organisationName(visit, organisation);
  return (
    organisation.units?.find(({ number }) => number === unit)?.name ??
    t('unitNumber', { number: inThrees(unit) })
  );
}

export function eventOf({ t }: Wording, record: AuditRecord): string {
  if (record.outcome !== '0' && !isDamaged(record)) return t(record.outcome === '4' ? 'refused' : 'failed');
  const reason = publicReasonOf(record);
  const text = EVENTS[reason];
  return text ? t(text) : reason;
}

/** For the officer, who can look a refusal's code up in the manual. */
export function eventWithCode(wording: Wording, record: AuditRecord): string {
  return eventOf(wording, record) + (record.outcome === '0' ? '' : ` (${publicReasonOf(record)})`);
}

export function kindsOf({ t }: Wording, record: AuditRecord): string {
  return dataGiven(record)
    .map((kind) => t(KINDS[kind].name))
    .join(', ');
}

export function protectionOf({ t }: Wording, { level = 'ugradert' }: AuditRecord): string {
  const text = LEVELS[level];
  return text ? t(text) : level === 'ugradert' ? '' : level;
}
