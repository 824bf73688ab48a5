/** What the answer to a change holds: https://hl7.org/fhir/R4/http.html#ops */
import type { FhirResource, OperationOutcome } from 'fhir/r4.js';
import { outcomeOfNotices } from './outcome.js';
import type { FhirRequest } from './route.js';

const PREFERENCES = ['minimal', 'representation', 'OperationOutcome'] as const;

export type ReturnPreference = (typeof PREFERENCES)[number];

export function returnPreferenceOf({ headers }: Pick<FhirRequest, 'headers'>): ReturnPreference | undefined {
  const wanted = /(?:^|[\s,;])return\s*=\s*"?(\w+)/i.exec(String(headers.prefer))?.[1]?.toLowerCase();
  return PREFERENCES.find((preference) => preference.toLowerCase() === wanted);
}

export function appliedHeader(preference: ReturnPreference | undefined): Record<string, string> | undefined {
  return preference && { 'Preference-Applied': `return=${preference}` };
}

/** Such as `Patient/1/_history/2`. */
export function versionedPathOf({ resourceType, id, meta }: FhirResource): string {
  return `${resourceType}/${id}${meta?.versionId === undefined ? '' : `/_history/${meta.versionId}`}`;
}

export function outcomeOfChange(resource: FhirResource): OperationOutcome {
  return outcomeOfNotices([
    { reason: 'stored', text: `The resource is stored as ${versionedPathOf(resource)}.` },
  ]);
}
