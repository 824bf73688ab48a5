/** What SFM's four profiles, and its server, ask beyond base R4. profiles/ publishes the same rules. */
import type { Extension, HumanName, Organization, Patient, Person, Practitioner } from 'fhir/r4.js';
import { readNumber, type NumberRules } from '../../person/identity-number.js';
import { isOrganisationNumber } from '../../person/organisation-number.js';
import { Problem } from '../../platform/problem.js';
import { SYSTEMS } from '../../person/systems.js';
import { Faults } from '../../fhir/validation/faults.js';
import { isUuid } from '../../fhir/validation/primitives.js';
import { OBSERVATION_VALUE } from '../../fhir/urls.js';
import { GD, GD_CODES, MIDDLE_NAME } from '../common/urls.js';
import {
  NUMBER_SYSTEMS,
  numbersOf,
  searchedLengths,
  SFM_SYSTEMS,
  valueOf,
  type SfmResource,
} from './resources.js';

const MOST_IDENTIFIERS = 100;
/** A search reads an element in one stretch, during which no other request is served. */
const MOST_SEARCHED_CHARACTERS = 50_000;
const ORGANISATION_TYPE = `${GD_CODES}sfm-type-of-organization`;
const ORGANISATION_TYPES = ['1', '2', '3', '4', '5', '6', '7', '8', '99'];

/** The identifiers that a resource has at most one of, and what their values look like. */
const SINGLE = new Map<string, readonly [holds: (value: string) => boolean, expected: string]>([
  [
    SYSTEMS.organisation,
    [isOrganisationNumber, 'an organisation number: nine digits, with a right check digit'],
  ],
  [SYSTEMS.hpr, [(value) => /^\d{1,9}$/.test(value), 'an HPR number of at most nine digits']],
  [SFM_SYSTEMS.sfmId, [isUuid, 'a UUID']],
  // With leading zeros, one HER-id could be held by two instances.
  [SFM_SYSTEMS.herId, [(value) => /^[1-9]\d{0,9}$/.test(value), 'a HER-id: digits, with no leading zero']],
  [SFM_SYSTEMS.resh, [(value) => /^\d{1,10}$/.test(value), 'a RESH id, in digits']],
  [SFM_SYSTEMS.localPatientId, [(value) => value !== '', 'given']],
]);

function numberFaultText(system: string, value: string, rules: NumberRules): string | undefined {
  try {
    return readNumber({ system, value }, rules, '') === value ? undefined : 'must be digits alone.';
  } catch (error) {
    if (error instanceof Problem) return error.message.trim();
    throw error;
  }
}

function checkIdentifiers(
  { resourceType, identifier = [] }: SfmResource,
  rules: NumberRules,
  faults: Faults,
): void {
  if (identifier.length > MOST_IDENTIFIERS)
    return faults.add(`${resourceType}.identifier`, `may have at most ${MOST_IDENTIFIERS} entries.`);
  for (const [index, { system = '', value = '' }] of identifier.entries()) {
    const path = `${resourceType}.identifier[${index}]`;
    const single = SINGLE.get(system);
    const isNumber = NUMBER_SYSTEMS.includes(system);
    const fault = isNumber
      ? numberFaultText(system, value, rules)
      : single && !single[0](value) && `must be ${single[1]}.`;
    if (fault) faults.add(`${path}.value`, fault);
    if (single && identifier.findIndex((each) => each.system === system) < index)
      faults.add(path, `is a second identifier with the system ${system}. Give at most one.`);
    if (system === SYSTEMS.sharedHelpNumber) faults.add(path, 'is a help number, which SFM does not take.');
  }
}

function checkFullName({ family, given }: HumanName, path: string, faults: Faults): void {
  if (family === undefined) faults.add(`${path}.family`, 'is required.');
  if (!given?.[0]) faults.add(`${path}.given`, 'is required.');
}

const A_NUMBER = `fødselsnummer (${SYSTEMS.fnr}) or D-nummer (${SYSTEMS.dnr})`;

function checkPerson(person: Person, faults: Faults): void {
  if (numbersOf(person).length !== 1) faults.add('Person.identifier', `must have exactly one ${A_NUMBER}.`);
  if (person.name === undefined) faults.add('Person.name', 'is required.');
  for (const [index, name] of person.name?.entries() ?? []) {
    const path = `Person.name[${index}]`;
    checkFullName(name, path, faults);
    if (name.given && name.given.length > 1)
      faults.add(`${path}.given`, `may have one entry. A middle name goes in the extension ${MIDDLE_NAME}.`);
  }
}

function checkPractitioner(practitioner: Practitioner, faults: Faults): void {
  const numbers = numbersOf(practitioner).length;
  if (numbers > 1 || (numbers === 0 && valueOf(practitioner, SYSTEMS.hpr) === undefined))
    faults.add(
      'Practitioner.identifier',
      `must have one ${A_NUMBER}, an HPR number (${SYSTEMS.hpr}), or both.`,
    );
  const [name, another] = practitioner.name ?? [];
  if (name) checkFullName(name, 'Practitioner.name[0]', faults);
  if (another) faults.add('Practitioner.name', 'may have one entry.');
}

function checkPatient(patient: Patient, faults: Faults): void {
  const numbers = patient.identifier?.filter(({ system = '' }) => NUMBER_SYSTEMS.includes(system)) ?? [];
  if (numbers.length === 0 && valueOf(patient, SFM_SYSTEMS.localPatientId) === undefined)
    faults.add(
      'Patient.identifier',
      `must have a ${A_NUMBER}, or a local id (${SFM_SYSTEMS.localPatientId}).`,
    );
  if (numbers.length > 0 && numbers.filter(({ use }) => use === 'official').length !== 1)
    faults.add(
      'Patient.identifier',
      'must have exactly one fødselsnummer or D-nummer whose use is official.',
    );
  const [name, another] = patient.name ?? [];
  if (another || !(name?.family ?? name?.given?.[0] ?? name?.text))
    faults.add('Patient.name', 'must have exactly one name.');
}

interface ExtensionShape {
  readonly required: boolean;
  readonly value?: 'valueString' | 'valueDateTime';
  readonly parts?: Readonly<Record<string, ExtensionShape>>;
}

const TEXT = { required: true, value: 'valueString' } as const;
const EPJ_INFO = `${GD}sfm-epjinfo`;
const EPJ_INFO_SHAPE: ExtensionShape = {
  required: false,
  parts: {
    systeminfo: {
      required: true,
      parts: {
        systemcode: TEXT,
        systemname: TEXT,
        version: TEXT,
        updatetime: { required: true, value: 'valueDateTime' },
      },
    },
    // SFM spells it with one p.
    operationsuplierinfo: {
      required: false,
      parts: {
        servicevendorname: TEXT,
        contactemail: TEXT,
        contactphone: TEXT,
        contactname: { ...TEXT, required: false },
      },
    },
  },
};

function checkExtension(
  host: { extension?: Extension[] },
  url: string,
  shape: ExtensionShape,
  hostPath: string,
  faults: Faults,
): void {
  const found = [...(host.extension?.entries() ?? [])].filter(([, each]) => each.url === url);
  if (found.length > 1 || (found.length === 0 && shape.required))
    return faults.add(
      `${hostPath}.extension`,
      `must have ${shape.required ? 'exactly' : 'at most'} one ${url}.`,
    );
  for (const [index, extension] of found) {
    const path = `${hostPath}.extension[${index}]`;
    if (shape.value && extension[shape.value] === undefined) faults.add(path, `must have a ${shape.value}.`);
    for (const [name, part] of Object.entries(shape.parts ?? {}))
      checkExtension(extension, name, part, path, faults);
  }
}

function checkOrganization(organization: Organization, faults: Faults): void {
  const { name, type = [], partOf, extension } = organization;
  if (valueOf(organization, SYSTEMS.organisation) === undefined)
    faults.add('Organization.identifier', `must have an organisation number (${SYSTEMS.organisation}).`);
  if (name === undefined) faults.add('Organization.name', 'is required.');

  const codes = type[0]?.coding?.filter(({ system }) => system === ORGANISATION_TYPE) ?? [];
  const isKnown = codes.length > 0 && codes.every(({ code = '' }) => ORGANISATION_TYPES.includes(code));
  if (type.length > 1 || (type.length === 1 && !isKnown))
    faults.add(
      'Organization.type',
      `may have one entry, coded ${ORGANISATION_TYPES.join(', ')} in ${ORGANISATION_TYPE}.`,
    );

  checkExtension(organization, EPJ_INFO, EPJ_INFO_SHAPE, 'Organization', faults);
  if (partOf && extension?.some(({ url }) => url === EPJ_INFO))
    faults.add('Organization.extension', `may have ${EPJ_INFO} only on an organisation without partOf.`);
}

/** Takes a resource that is valid by base R4. */
export function checkProfile(resource: SfmResource, rules: NumberRules): void {
  const faults = new Faults('profile-broken');
  const { resourceType, active, meta } = resource;
  if (active === undefined) faults.add(`${resourceType}.active`, 'is required.');
  if (meta?.tag?.some(({ system, code }) => system === OBSERVATION_VALUE && code === 'SUBSETTED'))
    faults.add(
      `${resourceType}.meta.tag`,
      'says that elements were left out. Read the whole resource, and send that.',
    );
  for (const [name, length] of searchedLengths(resource)) {
    if (length > MOST_SEARCHED_CHARACTERS)
      faults.add(
        `${resourceType}.${name}`,
        `may be at most ${MOST_SEARCHED_CHARACTERS} characters long as JSON.`,
      );
  }
  checkIdentifiers(resource, rules, faults);

  if (resourceType === 'Organization') checkOrganization(resource, faults);
  else if (resourceType === 'Person') checkPerson(resource, faults);
  else if (resourceType === 'Practitioner') checkPractitioner(resource, faults);
  else checkPatient(resource, faults);
  faults.throwIfAny();
}
