import type { Patient, Person } from 'fhir/r4.js';
import { converter } from './convert.js';
import { elementsOfType } from './definitions.js';
import { JSON_AND_XML, type Edition } from './edition.js';
import { elementNamed, type Elements } from './element-names.js';
import { noProfile } from './rules.js';

export type Death = Pick<Patient, 'deceasedBoolean' | 'deceasedDateTime'>;

let personElements: Elements | undefined;

/** R5's Person has taken elements from Patient, and its order. */
function elementsOfPerson(): Elements {
  const own = elementsOfType('Person');
  const isAdded = (stem: string): boolean => ['deceased', 'maritalStatus', 'communication'].includes(stem);
  return elementsOfType('Patient').flatMap(
    (element) => elementNamed(own, element.name) ?? (isAdded(element.choice ?? element.name) ? element : []),
  );
}

/** R4's Person can tell of a death only in an extension of some profile, which `deathOf` reads. */
export function r5(deathOf: (person: Person) => Death): Edition {
  return {
    name: 'R5',
    prefix: '/r5',
    fhirVersion: '5.0.0',
    mediaTypes: JSON_AND_XML,
    fromR4: converter({
      Meta: [noProfile],
      Person: [(person) => void Object.assign(person, deathOf(person as unknown as Person))],
    }),
    elementsOf: (type) =>
      type === 'Person' ? (personElements ??= elementsOfPerson()) : elementsOfType(type),
  };
}
