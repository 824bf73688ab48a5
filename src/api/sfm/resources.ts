/** The four resource types of an instance, and the identifiers that its rules go by. */
import type { Organization, Patient, Person, Practitioner } from 'fhir/r4.js';
import { SYSTEMS } from '../../person/systems.js';
import { isUuid } from '../../fhir/validation/primitives.js';

export const SFM_PATH = '/sfm/fhir';
export const SFM_TYPES = ['Organization', 'Person', 'Practitioner', 'Patient'] as const;

export type SfmType = (typeof SFM_TYPES)[number];
export type SfmResource = Organization | Person | Practitioner | Patient;
export type Stored<Resource extends SfmResource = SfmResource> = Resource & {
  readonly id: string;
  readonly meta: { readonly versionId: string };
};

export const SFM_SYSTEMS = {
  sfmId: 'urn:oid:2.16.578.1.12.4.1.4.109',
  herId: 'urn:oid:2.16.578.1.12.4.1.2',
  resh: 'urn:oid:2.16.578.1.12.4.1.4.102',
  localPatientId: 'urn:oid:2.16.578.1.12.4.1.4.14',
} as const;

export const NUMBER_SYSTEMS: readonly string[] = [SYSTEMS.fnr, SYSTEMS.dnr];

const SEARCHED = ['name', 'alias', 'address', 'telecom', 'link'] as const;

export type SearchedElement = (typeof SEARCHED)[number];

/** Identifiers are compared exactly, except that a UUID has no case. */
export function comparable(value: string): string {
  return isUuid(value) ? value.toLowerCase() : value;
}

export function valueOf({ identifier = [] }: SfmResource, system: string): string | undefined {
  const value = identifier.find((each) => each.system === system)?.value;
  return value && comparable(value);
}

/** Every fødselsnummer and D-nummer of a resource, the official one first. */
export function numbersOf(resource: SfmResource): string[] {
  if (resource.resourceType === 'Organization') return [];
  return (resource.identifier ?? [])
    .filter(({ system = '' }) => NUMBER_SYSTEMS.includes(system))
    .sort((a, b) => Number(b.use === 'official') - Number(a.use === 'official'))
    .flatMap(({ value }) => value ?? []);
}

/** The length as JSON of each element that a search may have to read through, by its name. */
export function searchedLengths(resource: SfmResource): [name: SearchedElement, length: number][] {
  const elements: Partial<Record<SearchedElement, unknown>> = resource;
  return SEARCHED.map((name) => [name, elements[name] ? JSON.stringify(elements[name]).length : 0]);
}

export function versionPath(type: string, id: string, version: string | number): string {
  return `${type}/${id}/_history/${version}`;
}
