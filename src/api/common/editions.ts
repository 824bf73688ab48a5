/** The editions besides R4 in which Person and Patient are served. */
import type { Extension, Person } from 'fhir/r4.js';
import { DSTU2 } from '../../fhir/editions/dstu2.js';
import type { Edition } from '../../fhir/editions/edition.js';
import { r5, type Death } from '../../fhir/editions/r5.js';
import { STU3 } from '../../fhir/editions/stu3.js';
import type { Maybe } from '../../fhir/optional.js';
import { DECEASED, STATUS } from '../person/extensions.js';
import { FREG_METADATA } from './elements.js';

function part(host: Maybe<Person | Extension>, url: string): Maybe<Extension> {
  return host?.extension?.find((each) => each.url === url);
}

function isCurrentlyDead(status: Maybe<Extension>): boolean {
  const isCurrent = part(part(status, FREG_METADATA), 'currentInfo')?.valueBoolean === true;
  return isCurrent && part(status, 'fregPersonStatus')?.valueCode === 'doed';
}

/**
 * The register can tell of a death by the status alone, and the status in force is the first one. No subset trims
 * either extension away, so a dead person never reads as alive.
 */
function deathOf(person: Person): Death {
  const death = part(person, DECEASED);
  const date = part(death, 'deceasedDate')?.valueDate;
  if (date !== undefined) return { deceasedDateTime: date };
  return death !== undefined || isCurrentlyDead(part(person, STATUS)) ? { deceasedBoolean: true } : {};
}

export const OTHER_EDITIONS: readonly Edition[] = [r5(deathOf), STU3, DSTU2];
