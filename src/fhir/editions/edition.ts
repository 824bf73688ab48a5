/** Everything inside the service is R4. Another edition is a conversion that is applied as the answer is written. */
import type { FhirResource } from 'fhir/r4.js';
import { elementsOfType } from './definitions.js';
import type { Elements } from './element-names.js';

export interface Edition {
  /** Such as `STU3`. */
  readonly name: string;
  /** Goes before the API's path, such as `/r5`. */
  readonly prefix: string;
  /** As a CapabilityStatement has it. */
  readonly fhirVersion: string;
  /** The formats that it answers in. */
  readonly mediaTypes: { readonly json: string; readonly xml: string; readonly turtle?: string };
  /** Must keep every security label and modifier extension. */
  readonly fromR4: (resource: FhirResource) => object;
  /** The elements of a resource type that `fromR4` gives, in the order that XML needs. */
  readonly elementsOf: (type: string) => Elements;
}

export const JSON_AND_XML = { json: 'application/fhir+json', xml: 'application/fhir+xml' };
export const TURTLE = 'text/turtle';

export const R4: Edition = {
  name: 'R4',
  prefix: '',
  fhirVersion: '4.0.1',
  mediaTypes: { ...JSON_AND_XML, turtle: TURTLE },
  fromR4: (resource) => resource,
  elementsOf: elementsOfType,
};

/** An API in one edition. */
export interface Base {
  readonly edition: Edition;
  /** Its public URL, such as `https://example.org/r5/fhir`. */
  readonly url: string;
}

/** R4's base comes first. `path` is the API's. */
export function basesOf(publicUrl: string, path: string, others: readonly Edition[] = []): Base[] {
  return [...new Set([R4, ...others])].map((edition) => ({
    edition,
    url: publicUrl + edition.prefix + path,
  }));
}
