/** A FHIR answer in plain words, for the console's cards and the `lookup` command alike. */
import type {
  Address,
  Bundle,
  Element,
  Extension,
  HumanName,
  Identifier,
  OperationOutcome,
  Person,
  RelatedPerson,
  Resource,
} from 'fhir/r4.js';

export interface Fact {
  label: string;
  value: string;
}

export interface PersonSummary {
  id: string;
  name: string;
  /** The code of the protection label. */
  level: string;
  /** Whether the person is shielded from this caller. */
  redacted: boolean;
  addresses: Fact[];
  facts: Fact[];
}

export interface AnswerSummary {
  status: number;
  persons: PersonSummary[];
  relations: Fact[];
  /** The texts of every OperationOutcome in the answer. */
  notes: string[];
}

const LEVEL_NAMES: Record<string, string> = {
  ugradert: 'Not protected',
  fortrolig: 'Fortrolig (code 7)',
  strengtFortrolig: 'Strengt fortrolig (code 6)',
};

const NUMBER_NAMES: Record<string, string> = {
  'urn:oid:2.16.578.1.12.4.1.4.1': 'Fødselsnummer',
  'urn:oid:2.16.578.1.12.4.1.4.2': 'D-nummer',
};

const ADDRESS_NAMES: Record<string, string> = {
  Bostedsadresse: 'Residence',
  DeltBosted: 'Shared residence',
  Oppholdsadresse: 'Stay',
  Kontaktadresse: 'Postal address',
  KontaktadresseIUtlandet: 'Postal address abroad',
  PreferertKontaktadresse: 'Preferred address',
};

/** A label, the Person extension, and the parts of it to show. */
const EXTENSION_FACTS: [string, string, ...string[]][] = [
  ['Status', 'gd-person-status', 'fregPersonStatus'],
  ['Died', 'gd-deceased', 'deceasedDate'],
  ['Place of birth', 'gd-birth', 'placeOfBirth', 'landOfBirth'],
  ['Born at', 'gd-birth-in-norway', 'organizationName'],
  ['Citizenship', 'gd-person-citizenship', 'code'],
  ['Retained citizenship', 'gd-person-citizenship-retention', 'retentionStatus'],
  ['Migration', 'gd-migration', 'migrationPattern', 'migrationCountry', 'migrationDate'],
  ['Residence permit', 'gd-residence-permit', 'residencePermitType'],
  ['Identity document', 'gd-identity-document', 'identityDocumentType', 'countryOfIssue'],
  ['Sami language', 'gd-sami-language', 'language'],
  ['Estate contact', 'gd-residue-contact', 'address'],
];

export const levelName = (level: string): string => LEVEL_NAMES[level] ?? level;

export function summarise(status: number, body: unknown): AnswerSummary {
  return {
    status,
    persons: resourcesIn<Person>(body, 'Person').map(summarisePerson),
    relations: resourcesIn<RelatedPerson>(body, 'RelatedPerson').flatMap(relationFacts),
    notes: resourcesIn<OperationOutcome>(body, 'OperationOutcome')
      .flatMap(({ issue }) => issue)
      .map(({ details, diagnostics, code }) => details?.text ?? diagnostics ?? code),
  };
}

/** The resources of one type, whether the answer is a Bundle or a single resource. */
export function resourcesIn<Type extends Resource>(body: unknown, type: Type['resourceType']): Type[] {
  const entries = (body as Bundle<Resource> | undefined)?.entry ?? [
    { resource: body as Resource | undefined },
  ];
  return entries
    .map(({ resource }) => resource)
    .filter((resource): resource is Type => resource?.resourceType === type);
}

function summarisePerson(person: Person): PersonSummary {
  const labels = person.meta?.security ?? [];
  const [name, ...formerNames] = person.name ?? [];
  const facts = [
    {
      label: 'Warning',
      value: named(person.modifierExtension, 'gd-fake-identity').length > 0 ? 'False identity' : '',
    },
    { label: 'Record', value: person.active === false ? 'Not active' : '' },
    ...(person.identifier ?? []).map(identifierFact),
    ...formerNames.map((former) => ({ label: 'Former name', value: nameText(former) })),
    { label: 'Born', value: joined([person.birthDate, person.gender]) },
    ...EXTENSION_FACTS.flatMap(([label, url, ...parts]) =>
      named(person.extension, url).map((extension) => ({
        label: valueAt(extension, 'gd-fregmetadata', 'currentInfo') === 'false' ? `${label}, former` : label,
        value:
          joined(parts.map((part) => valueAt(extension, part))) ||
          (url === 'gd-deceased' ? 'Date unknown' : ''),
      })),
    ),
  ];
  return {
    id: person.id ?? '',
    name: name ? nameText(name) : 'No name',
    level: labels.find(({ system }) => system?.endsWith('/gd-address-confidentiality'))?.code ?? 'No label',
    redacted: labels.some(({ code }) => code === 'REDACTED'),
    addresses: (person.address ?? []).map(addressFact),
    facts: facts.filter(({ value }) => value !== ''),
  };
}

function identifierFact({ system = '', use, value = '' }: Identifier): Fact {
  const label = NUMBER_NAMES[system] ?? 'Other identifier';
  return { label: use === 'old' ? `${label}, former` : label, value };
}

function addressFact(address: Address): Fact {
  const type = valueAt(address, 'gd-address-metadata', 'fregAddressType');
  const grade = valueAt(address, 'gd-address-metadata', 'confidentiality');
  return {
    label: joined([
      ADDRESS_NAMES[type] ?? 'Address',
      address.use === 'old' ? 'former' : '',
      grade === 'ugradert' ? '' : grade,
    ]),
    value: addressText(address),
  };
}

function addressText(address: Address): string {
  const property = (part: string): string => valueAt(address, 'no-basis-propertyinformation', part);
  const farm = joined([property('cadastralUnitNumber'), property('propertyUnitNumber')], '/');
  const text = joined([
    valueAt(address, 'gd-box-address', 'postBoxOwner'),
    ...(address.line ?? []),
    farm && `gnr/bnr ${farm}`,
    joined([address.postalCode, address.city], ' '),
    address.country,
  ]);
  return (
    text ||
    joined(['Unknown', property('municipality') && `in municipality ${property('municipality')}`], ' ')
  );
}

function relationFacts(relation: RelatedPerson): Fact[] {
  const name = relation.name?.[0];
  const number = relation.identifier?.[0]?.value;
  const party = joined([name && nameText(name), number], ' ');
  return (relation.relationship ?? []).map((relationship) => {
    const { system = '', code } = relationship.coding?.[0] ?? {};
    const fact = (label: string, kind: string | undefined, link: string): Fact => ({
      label,
      value: joined([kind, party], link),
    });
    if (system.endsWith('marital-status')) return fact('Marital status', code, ', with ');
    if (system.endsWith('guardiantype')) return fact('Guardianship', code, ', held by ');
    if (system.endsWith('parental-responsibility')) {
      const subject = (part: string): string => valueAt(relationship, 'gd-parental', part);
      const child = subject('subjectOfResponsibility') || subject('subjectOfResponsibilityNoId');
      return fact('Parental responsibility', code, child === (number ?? party) ? ', for ' : ', held by ');
    }
    // We show the relative's role, as readers expect. The relation's own coding gives the role of the person
    // looked up.
    return fact('Family', valueAt(relationship, 'gd-family-relation', 'roleOfRelatedPersonInstance'), ': ');
  });
}

function nameText(name: HumanName): string {
  return joined([...(name.given ?? []), valueAt(name, 'no-basis-middlename'), name.family], ' ');
}

export function named(extensions: Extension[] = [], name: string): Extension[] {
  return extensions.filter(({ url }) => url === name || url.endsWith(`/${name}`));
}

/** Follows nested extensions by the last part of their URLs, and gives their values as text. */
export function valueAt(element: Element, ...path: string[]): string {
  const found = path.reduce<Element[]>(
    (parents, name) => parents.flatMap((at) => named(at.extension, name)),
    [element],
  );
  return joined(
    (found as Extension[]).map((extension) => {
      const coding = extension.valueCoding ?? extension.valueCodeableConcept?.coding?.[0];
      const primitive = extension.valueInteger ?? extension.valueBoolean;
      if (extension.valueAddress) return addressText(extension.valueAddress);
      if (extension.valueHumanName) return nameText(extension.valueHumanName);
      return (
        extension.valueString ??
        extension.valueCode ??
        extension.valueDate ??
        coding?.code ??
        primitive?.toString()
      );
    }),
  );
}

function joined(parts: (string | undefined)[], separator = ', '): string {
  return parts.filter(Boolean).join(separator);
}
