/** A Person on its way out, and how the audit log words it. */
import type { Patient, Person } from 'fhir/r4.js';
import type { Role } from '../../audit/entries.js';
import { numbersIn } from '../../audit/numbers-in.js';
import { nonEmpty } from '../../fhir/optional.js';
import type { Item } from '../../lookup/release.js';
import type { Part } from '../../person/person-record.js';
import type { FoundPerson } from '../../person/query.js';
import { GD, PATIENT_CITIZENSHIP } from '../common/urls.js';
import { FALSE_IDENTITY, namesTrueIdentity } from './extensions.js';
import { FOREIGN_SYSTEM } from './identifiers.js';
import { toGdPerson } from './mapping.js';

const TRUE_IDENTITY = 'rettIdentitet';

const KIND_BY_EXTENSION = new Map(
  Object.entries({
    'gd-person-status': 'status',
    'gd-deceased': 'doedsfall',
    'gd-birth': 'foedsel',
    'gd-birth-in-norway': 'foedselINorge',
    'gd-person-citizenship': 'statsborgerskap',
    'gd-residence-permit': 'opphold',
    'gd-person-citizenship-retention': 'bibehold',
    'gd-identity-control': 'identitetsgrunnlag',
    'gd-identity-document': 'legitimasjonsdokument',
    'gd-sami-language': 'brukAvSamiskSpraak',
    'gd-residue-contact': 'kontaktinformasjonForDoedsbo',
    'gd-fake-identity': 'falskIdentitet',
  } satisfies Record<string, Part>).map(([name, kind]) => [GD + name, kind]),
).set(PATIENT_CITIZENSHIP, 'statsborgerskap');

/**
 * The kinds of data that a Person holds, by the register's names for them. An extension that is not listed above
 * is named by its URL, so a new one cannot be sent without the log saying so.
 */
export function kindsIn(person: Person | Patient): string[] {
  const { extension = [], modifierExtension = [], identifier = [] } = person;
  const kinds = [
    person.name && 'navn',
    person.gender && 'kjoenn',
    person.birthDate && 'foedsel',
    ...[...extension, ...modifierExtension].map(({ url, extension: parts }) => {
      if (url !== `${GD}gd-migration`) return KIND_BY_EXTENSION.get(url) ?? url;
      return parts?.some(({ valueCode }) => valueCode === 'emigration') ? 'utflytting' : 'innflytting';
    }),
    ...identifier
      .filter(({ system }) => system === FOREIGN_SYSTEM)
      .map(({ type }) =>
        /^(utlendingsmyndighetenes|DUF)/i.test(type?.coding?.[0]?.code ?? '')
          ? 'utlendingsmyndighetenesIdentifikasjonsnummer'
          : 'utenlandskPersonidentifikasjon',
      ),
    modifierExtension.some(namesTrueIdentity) ? TRUE_IDENTITY : undefined,
    person.address && 'adresse',
  ];
  return [...new Set(kinds)].filter((kind) => kind !== undefined);
}

/** The extensions that can name someone else by number. */
const ROLES = [
  { url: FALSE_IDENTITY, reason: 'named-as-true-identity', released: [TRUE_IDENTITY] },
  {
    url: `${GD}gd-residue-contact`,
    reason: 'named-as-estate-contact',
    released: ['kontaktinformasjonForDoedsbo'],
  },
];

/** Someone can be both the true identity and a contact for the estate, and is then recorded as both. */
export function rolesIn(
  { extension = [], modifierExtension = [] }: Person | Patient,
  number: string,
  reference: string,
): Role[] | undefined {
  const naming = [...extension, ...modifierExtension].filter((each) =>
    numbersIn(each, new Set([number])).has(number),
  );
  const roles = ROLES.filter(({ url }) => naming.some((each) => each.url === url));
  return nonEmpty(roles.map(({ reason, released }) => ({ reason, reference, released })));
}

export function personItem(found: FoundPerson, source: string, history: boolean): Item {
  const reference = `Person/${found.id}`;
  return {
    resource: toGdPerson(found, source, history),
    describe: (sent) => ({
      subject: found.person.number,
      reason: 'disclosed',
      reference,
      released: kindsIn(sent as Person),
      roleOf: (number) => rolesIn(sent as Person, number, reference),
    }),
  };
}
