/** Person's search parameters, each read into a plain criterion. */
import { readDayComparison } from '../../fhir/search/dates.js';
import { r4Parameter, type SearchParameter, type SearchSyntax } from '../../fhir/search/declaration.js';
import { badValue, readBoolean, readCode, readId, readString, readToken } from '../../fhir/search/values.js';
import { OWN } from '../../fhir/urls.js';
import { ADDRESS_KINDS } from '../../person/address-record.js';
import { ADDRESS_FORMS } from '../../person/address-text.js';
import { CODES } from '../../person/codes.js';
import type { NumberRules } from '../../person/identity-number.js';
import { SORT_KEYS } from '../../person/matching.js';
import type { AddressField, NameCriterion, PersonCriterion } from '../../person/query.js';
import { SYSTEMS } from '../../person/systems.js';
import { ADDRESS_USES } from '../common/addresses.js';
import { gender } from '../common/elements.js';
import { GD_CODES } from '../common/urls.js';
import { readIdentityNumber, readText } from '../common/values.js';
import { ADDRESS_TYPES } from './address-extensions.js';
import { DECEASED, STATUS } from './extensions.js';

/** `id` and `active` are about the record that an id leads to, which can be one that was merged away. */
export type Criterion =
  | PersonCriterion
  | { readonly by: 'id'; readonly id: string }
  | { readonly by: 'active'; readonly active: boolean };

type Parameter = SearchParameter<Criterion>;

const GRUNNDATA = 'http://ehelse.no/fhir/SearchParameter/';

function nameParameter(
  name: string,
  part: NameCriterion['part'],
  definition: string,
  documentation: string,
): Parameter {
  const phonetic = name === 'phonetic';
  return {
    name,
    type: 'string',
    modifiers: phonetic ? [] : ['exact'],
    definition,
    documentation,
    read: (value) => ({ by: 'name', part, ...readText(value, { phonetic }) }),
  };
}

function placeParameter(name: string, what: string, field: AddressField): Parameter {
  return {
    name,
    type: 'string',
    modifiers: ['exact'],
    definition: r4Parameter(`individual-${name}`),
    documentation: `${what} of a current residence, shared residence or stay that the caller may see.`,
    read: (value) => ({ by: 'address', field, ...readText(value) }),
  };
}

const anyPostalCode = placeParameter('address-postalcode', 'The postcode', 'postalCode');

const parameters = (numbers: NumberRules): Parameter[] => [
  {
    name: '_id',
    type: 'token',
    definition: r4Parameter('Resource-id'),
    documentation: 'An id from an earlier answer.',
    read: (value) => ({ by: 'id', id: readId(value) }),
  },
  {
    name: 'identifier',
    type: 'token',
    definition: r4Parameter('Person-identifier'),
    documentation:
      'A current or former fødselsnummer or D-nummer, as system|value or a bare value. Send it in a POST body.',
    read: (value) => ({ by: 'number', number: readIdentityNumber(value, numbers) }),
  },
  nameParameter('name', 'any', r4Parameter('Person-name'), 'Words of the given, middle or family name.'),
  nameParameter('given', 'given', `${GRUNNDATA}gd-Person-given`, 'Words of the given name.'),
  nameParameter(
    'middlename',
    'middle',
    'http://hl7.no/fhir/SearchParameter/no-basis-middlename',
    'Words of the middle name.',
  ),
  nameParameter('family', 'family', `${GRUNNDATA}gd-Person-family`, 'Words of the family name.'),
  nameParameter(
    'phonetic',
    'any',
    r4Parameter('individual-phonetic'),
    'As name, and also spellings that sound alike in Norwegian.',
  ),
  {
    name: 'birthdate',
    type: 'date',
    definition: r4Parameter('individual-birthdate'),
    documentation: 'The registered birth date, which need not be the one in the number.',
    read: (value) => ({ by: 'birth-date', days: readDayComparison(value) }),
  },
  {
    name: 'gender',
    type: 'token',
    definition: r4Parameter('individual-gender'),
    documentation: 'The registered sex: male or female.',
    read(value) {
      const wanted = readCode(
        value,
        ['male', 'female', 'other', 'unknown'],
        'http://hl7.org/fhir/administrative-gender',
      );
      return { by: 'sex', sex: CODES.sex.find((sex) => gender(sex) === wanted) };
    },
  },
  {
    name: 'active',
    type: 'token',
    definition: `${OWN}SearchParameter/person-active`,
    documentation: 'Void records are found only with false. A false identity is found either way.',
    read: (value) => ({ by: 'active', active: readBoolean(value) }),
  },
  {
    name: 'deceased',
    type: 'token',
    definition: `${OWN}SearchParameter/person-deceased`,
    documentation: 'Whether the person is registered as dead. Without it both are found.',
    read: (value) => ({ by: 'deceased', deceased: readBoolean(value) }),
  },
  {
    name: 'death-date',
    type: 'date',
    definition: `${OWN}SearchParameter/person-death-date`,
    documentation: 'The registered date of death.',
    read: (value) => ({ by: 'death-date', days: readDayComparison(value) }),
  },
  placeParameter('address', 'Any text', 'any'),
  placeParameter('address-city', 'The town', 'city'),
  placeParameter('address-state', 'The region, abroad,', 'state'),
  placeParameter('address-country', 'The two-letter country code', 'country'),
  {
    ...anyPostalCode,
    read(value) {
      const postalCode = readString(value);
      if (!/^\d{4}$/.test(postalCode)) return anyPostalCode.read(value);
      return { by: 'postal-code', postalCode };
    },
  },
  {
    name: 'municipality',
    type: 'token',
    definition: `${GRUNNDATA}gd-address-municipality`,
    documentation:
      'The four-digit municipality number of a current residence, shared residence or stay that the caller may see.',
    read(value) {
      const { system, value: municipality } = readToken(value);
      if (!/^\d{4}$/.test(municipality) || (system && system !== SYSTEMS.municipality)) {
        throw badValue(
          value,
          `must be four digits, such as 0301, with the system ${SYSTEMS.municipality} or none.`,
        );
      }
      return { by: 'municipality', municipality };
    },
  },
  {
    name: 'address-use',
    type: 'token',
    definition: r4Parameter('individual-address-use'),
    documentation: 'home or temp, on a current address.',
    read(value) {
      const use = readCode(value, ['home', 'temp'], 'http://hl7.org/fhir/address-use');
      return { by: 'address-kind', kinds: ADDRESS_KINDS.filter((kind) => ADDRESS_USES[kind] === use) };
    },
  },
  {
    name: 'gdaddresstype',
    type: 'token',
    definition: `${GRUNNDATA}gd-Address-type`,
    documentation: 'The fregAddressType of a current address.',
    read(value) {
      const type = readCode(value, Object.values(ADDRESS_TYPES), `${GD_CODES}gd-address-type`);
      return { by: 'address-kind', kinds: ADDRESS_KINDS.filter((kind) => ADDRESS_TYPES[kind] === type) };
    },
  },
  {
    name: 'addresscontenttype',
    type: 'token',
    definition: `${GRUNNDATA}gd-Address-contenttype`,
    documentation: 'The fregAddressContentType of a current address.',
    read: (value) => ({
      by: 'address-form',
      form: readCode(value, ADDRESS_FORMS, `${GD_CODES}gd-address-contenttype`),
    }),
  },
];

export function personSyntax(numbers: NumberRules): SearchSyntax<Criterion> {
  return {
    type: 'Person',
    parameters: parameters(numbers),
    sorts: SORT_KEYS,
    revIncludes: ['RelatedPerson:patient'],
    history: true,
    subset: {
      summary: ['name', 'telecom', 'gender', 'birthDate', 'managingOrganization'],
      always: ['identifier', 'active', 'link'],
      alwaysExtensions: [STATUS, DECEASED],
    },
  };
}
