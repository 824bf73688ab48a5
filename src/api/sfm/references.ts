/** A reference that leads into this API must stay within the caller's instance. */
import type { Reference } from 'fhir/r4.js';
import { Faults } from '../../fhir/validation/faults.js';
import type { FoundReference } from '../../fhir/validation/validate.js';
import type { Instance } from './instance.js';
import { leadsElsewhere, targetOf } from './reference-targets.js';
import type { SfmResource } from './resources.js';

/** The references that give an instance its shape, and so can be neither external, contained nor by identifier. */
function structuralReferences(resource: SfmResource): [path: string, reference: Reference][] {
  switch (resource.resourceType) {
    case 'Organization':
      return resource.partOf ? [['Organization.partOf', resource.partOf]] : [];
    case 'Person':
      return resource.link?.map(({ target }, index) => [`Person.link[${index}].target`, target]) ?? [];
    case 'Patient':
      return resource.link?.map(({ other }, index) => [`Patient.link[${index}].other`, other]) ?? [];
    case 'Practitioner':
      return [];
  }
}

/** The same words for another instance's resource as for one that does not exist. */
const NOT_HERE = 'must refer to a resource of this instance, as Type/id.';

export async function checkReferences(
  instance: Instance,
  resource: SfmResource,
  references: readonly FoundReference[],
  coming: ReadonlyMap<string, string> = new Map(),
): Promise<void> {
  const { base } = instance;
  const faults = new Faults('reference-not-found');
  for (const [path, { reference }] of structuralReferences(resource)) {
    if (targetOf(reference, base) === undefined) faults.add(path, NOT_HERE);
  }
  faults.throwIfAny();

  const inward = references
    .filter(({ reference }) => !leadsElsewhere(reference, base))
    .map((found) => ({ ...found, target: targetOf(found.reference, base) }));
  const rows = await instance.rowsById(inward.flatMap(({ target }) => target?.id ?? []));
  for (const { path, types, target } of inward) {
    const row = target && (rows.get(target.id) ?? { type: coming.get(target.id), version: 1 });
    if (target && types && !types.includes(target.type))
      faults.add(path, `must refer to one of: ${types.join(', ')}.`);
    else if (!row || row.type !== target.type || Number(target.version ?? 1) > row.version)
      faults.add(path, NOT_HERE);
  }
  faults.throwIfAny();
}
