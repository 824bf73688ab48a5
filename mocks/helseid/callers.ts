import { checked, InputError } from '../common/input.js';
import { administrator, colleague } from '../persons/cast/staff.js';
import { syntheticNumber } from '../persons/numbers.js';
import { attestationClaims, callerSpecSchema, organisations, type CallerSpec, type User } from './claims.js';

export type NamedCaller = CallerSpec & { description: string };

const clinic = { clientId: 'c11e0000-0000-4000-8000-000000000001', organisation: organisations.clinic };
const recordSystem = {
  clientId: 'c11e0000-0000-4000-8000-000000000002',
  organisation: organisations.clinic,
  childOrganisation: organisations.clinicUnit,
};
const sfmClient = {
  ...recordSystem,
  clientId: 'c11e0000-0000-4000-8000-000000000003',
  supplier: organisations.supplier,
  journalId: '10a70000-0000-4000-8000-000000000001',
  scopes: ['sfm.provision'],
};

export function staff(givenName: string, familyName: string, birthDate: string, hprNumber?: string): User {
  const pid = syntheticNumber({ birthDate, serial: 0 });
  return { pid, name: `${givenName} ${familyName}`, givenName, familyName, ...(hprNumber && { hprNumber }) };
}

function castMember({ number, givenName, familyName }: typeof administrator): User {
  return { pid: number, name: `${givenName} ${familyName}`, givenName, familyName };
}

export const named = {
  clinic: {
    description: "A clinic's machine, with the right to look up.",
    ...clinic,
    scopes: ['person.read'],
  },
  watcher: {
    description: "A clinic's machine that keeps its patients current with a watch list.",
    clientId: 'c11e0000-0000-4000-8000-000000000005',
    organisation: organisations.clinic,
    scopes: ['person.read', 'person.watch'],
  },
  clinician: {
    description: 'A clinician with the right to look up.',
    ...recordSystem,
    scopes: ['person.read'],
    user: staff('Lise', 'Legesen', '1981-01-11', '900000011'),
  },
  'clinician-legal': {
    description: 'A clinician with a legal basis for confidential data.',
    ...recordSystem,
    scopes: ['person.read', 'person.legal-basis'],
    user: staff('Hilde', 'Hjemmelsen', '1978-02-12', '900000012'),
  },
  'clinician-protected': {
    description: 'A clinician who may see protected addresses.',
    ...recordSystem,
    scopes: ['person.read', 'person.protected-address'],
    user: staff('Vigdis', 'Vernesen', '1975-03-13', '900000013'),
  },
  'clinician-full': {
    description: 'A clinician with both of those rights, and a trust-framework attestation.',
    ...recordSystem,
    scopes: ['person.read', 'person.legal-basis', 'person.protected-address'],
    user: staff('Oda', 'Overlegesen', '1972-04-14', '900000014'),
    claims: attestationClaims(),
  },
  'privacy-officer': {
    description: "The clinic's privacy officer, who may read its audit log.",
    ...recordSystem,
    scopes: ['audit.read'],
    user: staff('Pia', 'Personvernsen', '1983-05-15'),
  },
  'other-clinic': {
    description: "Another organisation's machine, with the right to look up.",
    clientId: 'c11e0000-0000-4000-8000-000000000004',
    organisation: organisations.otherClinic,
    scopes: ['person.read'],
  },
  administrator: {
    description: 'An administrator who may set up an SFM instance.',
    ...sfmClient,
    user: castMember(administrator),
  },
  colleague: {
    description: "The administrator's colleague, with the same supplier and journal id.",
    ...sfmClient,
    user: castMember(colleague),
  },
} satisfies Record<string, NamedCaller>;

export type CallerName = keyof typeof named;
export type Caller = CallerName | CallerSpec;

export const callers: Readonly<Record<CallerName, NamedCaller>> = named;
export const callerNames = Object.keys(callers) as CallerName[];

export function specOf(caller: Caller): CallerSpec {
  if (typeof caller !== 'string') return checked(callerSpecSchema, caller, 'caller');
  if (Object.hasOwn(callers, caller)) return callers[caller];
  throw new InputError(
    `There is no caller named ${JSON.stringify(caller)}. Use one of: ${callerNames.join(', ')}.`,
  );
}
