/** What a Person, Practitioner or Patient must agree with in its instance. */
import { Problem } from '../../platform/problem.js';
import { SYSTEMS } from '../../person/systems.js';
import type { Instance } from './instance.js';
import { numbersOf, SFM_SYSTEMS, valueOf, type SfmResource, type Stored } from './resources.js';
import { identifierTerm, numberTerm } from './terms.js';

/** The identifier, besides identity numbers, that no two resources of a type may share. */
const OWN_SYSTEM: Readonly<Record<string, string>> = {
  Practitioner: SYSTEMS.hpr,
  Patient: SFM_SYSTEMS.localPatientId,
};

function uniqueTermsOf(resource: SfmResource): string[] {
  const system = OWN_SYSTEM[resource.resourceType];
  const value = system && valueOf(resource, system);
  return [...numbersOf(resource).map(numberTerm), ...(value ? [identifierTerm(system, value)] : [])];
}

/** Only what an update adds is checked, since earlier releases let Patients share a local id. */
export async function checkUnique(
  instance: Instance,
  resource: SfmResource,
  previous?: Stored,
): Promise<void> {
  const { resourceType: type } = resource;
  const held = previous ? uniqueTermsOf(previous) : [];
  const added = uniqueTermsOf(resource).filter((term) => !held.includes(term));
  const [other] = await instance.withAnyOf(type, added);
  if (other === undefined) return;
  throw new Problem(
    'number-exists',
    `${type}/${other.id} already has this ${type === 'Patient' ? 'number or local id' : 'number'}. Update that one, also to make it active again.`,
  );
}
