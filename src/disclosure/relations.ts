import type { Code } from '../person/codes.js';
import type { OpenParty, Party, Relation, RelationPart } from '../person/disclosed-person.js';
import { currentFirst, isCurrent, type Metadata } from '../person/entries.js';
import type { Entry, PersonRecord, UnregisteredPerson } from '../person/person-record.js';
import { allowed, type DisclosureContext } from './context.js';
import { copyOf, METADATA, RELATION_FIELDS, type Fields } from './fields.js';

/** A relation as the register has it, and what is left of it when the other party cannot be named. */
interface Link {
  readonly whole: Relation;
  readonly byRoleOnly?: Relation;
  /** The number of the other party, if they have one. A faulty entry can have two. */
  readonly others: readonly string[];
  /** False when the code that says what the relation is, is missing or unknown. */
  readonly readable: boolean;
}

const OPPOSITE_ROLE: Partial<Record<Code<'familyRole'>, Code<'familyRole'>>> = {
  mor: 'barn',
  far: 'barn',
  medmor: 'barn',
  soesken: 'soesken',
  ektefelleEllerPartner: 'ektefelleEllerPartner',
};

function present(...numbers: (string | undefined)[]): string[] {
  return numbers.filter((number) => number !== undefined);
}

/** For a relation by role only. Its source and cause are dropped, since they can name the other party or the office. */
function datesOf(entry: Metadata): Metadata {
  return copyOf(entry, METADATA);
}

function unregisteredParty(person: UnregisteredPerson | undefined): Party | undefined {
  if (person === undefined) return undefined;
  const { navn: name, foedselsdato: birthDate, kjoenn: sex, statsborgerskap } = person;
  return { name, birthDate, sex, citizenships: present(statsborgerskap) };
}

function familyLink(entry: Entry<'familierelasjon'>): Link {
  const minRolleForPerson =
    entry.minRolleForPerson ?? (entry.relatertPersonsRolle && OPPOSITE_ROLE[entry.relatertPersonsRolle]);
  const party = unregisteredParty(entry.relatertPersonUtenFolkeregisteridentifikator);
  return {
    whole: { part: 'familierelasjon', entry: { ...entry, minRolleForPerson }, party },
    others: present(entry.relatertPerson),
    readable: minRolleForPerson !== undefined,
  };
}

function maritalLink(entry: Entry<'sivilstand'>): Link {
  return {
    whole: { part: 'sivilstand', entry },
    others: present(entry.relatertVedSivilstand),
    readable: entry.sivilstand !== undefined,
  };
}

/**
 * Whether the person with these numbers is the one who has the responsibility, and not the child. The same entry
 * stands in the records of both, and it need not give a number for either of them. If it names two others, as when
 * a number is garbled, the person counts as the holder: no contact is better than a child given as their parent's.
 */
function holdsResponsibility(entry: Entry<'foreldreansvar'>, ownNumbers: readonly string[]): boolean {
  if (entry.ansvarssubjekt !== undefined) return !ownNumbers.includes(entry.ansvarssubjekt);
  if (entry.ansvarlig !== undefined) return ownNumbers.includes(entry.ansvarlig);
  const describesHolder = (entry.ansvarligOrganisasjon ?? entry.ansvarligUtenIdentifikator) !== undefined;
  return !describesHolder && entry.ansvarssubjektUtenIdentifikator !== undefined;
}

function parentalLink(entry: Entry<'foreldreansvar'>, ownNumbers: readonly string[]): Link {
  const own = (number: string | undefined): string | undefined => ownNumbers.find((each) => each === number);
  const organisation = entry.ansvarligOrganisasjon;
  const holder = organisation ? { organisation } : unregisteredParty(entry.ansvarligUtenIdentifikator);
  const child = unregisteredParty(entry.ansvarssubjektUtenIdentifikator);
  const isHolder = holdsResponsibility(entry, ownNumbers);
  return {
    whole: { part: 'foreldreansvar', entry, party: isHolder ? child : holder, isHolder },
    byRoleOnly: {
      part: 'foreldreansvar',
      isHolder,
      entry: {
        ...datesOf(entry),
        ansvar: entry.ansvar,
        ansvarlig: own(entry.ansvarlig),
        ansvarssubjekt: own(entry.ansvarssubjekt),
      },
    },
    others: present(entry.ansvarlig, entry.ansvarssubjekt).filter((number) => !own(number)),
    readable: entry.ansvar !== undefined,
  };
}

function guardianLink(entry: Entry<'vergemaalEllerFremtidsfullmakt'>): Link {
  const { foedselsEllerDNummer, navn, navnFoedselsdato, omfang, omfangetErInnenPersonligOmraade } =
    entry.verge ?? {};
  const party: Party = {
    name: navnFoedselsdato?.personnavn ?? navn,
    birthDate: navnFoedselsdato?.foedselsdato,
    sex: navnFoedselsdato?.kjoenn,
    citizenships: navnFoedselsdato?.statsborgerskap,
  };
  const part = 'vergemaalEllerFremtidsfullmakt';
  const verge = { omfang, omfangetErInnenPersonligOmraade };
  return {
    whole: { part, entry, party: (navn ?? navnFoedselsdato) ? party : undefined },
    byRoleOnly: { part, entry: { ...datesOf(entry), vergemaaltype: entry.vergemaaltype, verge } },
    others: present(foedselsEllerDNummer),
    readable: entry.vergemaaltype !== undefined,
  };
}

type Relations = Pick<PersonRecord, 'identifikasjonsnummer' | RelationPart>;

function linksOf(record: Relations, history: boolean): Link[] {
  const ownNumbers = record.identifikasjonsnummer.map((entry) => entry.foedselsEllerDNummer);
  return [
    ...currentFirst(record.familierelasjon, history).map(familyLink),
    ...currentFirst(record.sivilstand, history).map(maritalLink),
    ...currentFirst(record.foreldreansvar, history).map((entry) => parentalLink(entry, ownNumbers)),
    ...currentFirst(record.vergemaalEllerFremtidsfullmakt, history).map(guardianLink),
  ];
}

function allowedRelations(record: PersonRecord, context: DisclosureContext): Relations {
  const copy = <T extends Metadata>(entries: T[] | undefined, fields: Fields<T>): T[] | undefined =>
    entries?.map((entry) => allowed(entry, fields, context));
  return {
    identifikasjonsnummer: record.identifikasjonsnummer,
    familierelasjon: copy(record.familierelasjon, RELATION_FIELDS.familierelasjon),
    sivilstand: copy(record.sivilstand, RELATION_FIELDS.sivilstand),
    foreldreansvar: copy(record.foreldreansvar, RELATION_FIELDS.foreldreansvar),
    vergemaalEllerFremtidsfullmakt: copy(
      record.vergemaalEllerFremtidsfullmakt,
      RELATION_FIELDS.vergemaalEllerFremtidsfullmakt,
    ),
  };
}

export function numbersOfRelatives(record: PersonRecord, history: boolean): string[] {
  return linksOf(record, history).flatMap((link) => link.others);
}

/** The caller's legal basis is checked by the policy, before this. */
export function discloseRelations(
  record: PersonRecord,
  history: boolean,
  context: DisclosureContext,
): { relations: Relation[]; relatives: OpenParty[]; incomplete: boolean } {
  const relations: Relation[] = [];
  const relatives: OpenParty[] = [];
  const { familierelasjon, sivilstand, foreldreansvar, vergemaalEllerFremtidsfullmakt } = record;
  // An entry that does not say whether it is current may be the one that matters.
  const hasUnflagged = [familierelasjon, sivilstand, foreldreansvar, vergemaalEllerFremtidsfullmakt].some(
    (entries) => entries?.some(({ erGjeldende }) => erGjeldende === undefined),
  );
  let incomplete = context.shielded || hasUnflagged;
  for (const { whole, byRoleOnly, others, readable } of linksOf(
    allowedRelations(record, context),
    history && !context.shielded,
  )) {
    // An entry with two other parties does not say what either of them is to this person.
    const namesNobody = context.shielded || others.length > 1;
    const parties = namesNobody ? [undefined] : others.map((number) => context.openParty(number));
    if (readable && !parties.includes(undefined)) {
      relations.push(parties[0] ? { ...whole, party: { ...whole.party, registered: parties[0] } } : whole);
      relatives.push(...parties.filter((party) => party !== undefined));
      continue;
    }
    incomplete = true;
    if (readable && byRoleOnly) {
      relations.push(byRoleOnly);
    }
  }
  relations.sort((a, b) => Number(isCurrent(b.entry)) - Number(isCurrent(a.entry)));
  return { relations, relatives, incomplete };
}
