/** The Persons that the server itself makes. */
import type { HumanName, Person } from 'fhir/r4.js';
import { systemOfNumber } from '../../person/identity-number.js';
import { isText } from '../../fhir/validation/primitives.js';
import { MIDDLE_NAME } from '../common/urls.js';

export interface NameParts {
  readonly givenName?: string;
  readonly middleName?: string;
  readonly familyName?: string;
}

/** Absent unless it has the two parts that the profile asks for. */
export function humanName({
  givenName = '',
  middleName = '',
  familyName = '',
}: NameParts): HumanName | undefined {
  if (!isText(givenName) || !isText(familyName)) return undefined;
  const extension = isText(middleName) ? [{ url: MIDDLE_NAME, valueString: middleName }] : undefined;
  return { extension, family: familyName, given: [givenName] };
}

export function newSuperuser(number: string, name: HumanName | undefined, organizationId?: string): Person {
  return {
    resourceType: 'Person',
    identifier: [{ use: 'official', system: systemOfNumber(number), value: number }],
    name: name && [name],
    managingOrganization:
      organizationId === undefined ? undefined : { reference: `Organization/${organizationId}` },
    active: true,
  };
}
