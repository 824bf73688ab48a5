/** References from one entry of a transaction to another. */
import type { Organization } from 'fhir/r4.js';
import { faultAt } from '../../fhir/validation/faults.js';
import type { Incoming } from './incoming.js';
import { targetOf } from './reference-targets.js';
import type { SfmResource, SfmType } from './resources.js';
import type { Target } from './targets.js';

/** Persons come last, so that each is stored with its links to the others. */
const ORDER: readonly SfmType[] = ['Organization', 'Practitioner', 'Patient', 'Person'];

function withReferences(value: unknown, replace: (reference: string) => string): unknown {
  if (Array.isArray(value)) return value.map((each) => withReferences(each, replace));
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, each]) => [
      key,
      key === 'reference' && typeof each === 'string' ? replace(each) : withReferences(each, replace),
    ]),
  );
}

function resolverOf(targets: readonly Target[]): (reference: string) => string {
  const paths = new Map(targets.map(({ step, id }) => [step.entry?.fullUrl, `${step.type}/${id}`]));
  return (reference) => paths.get(reference) ?? reference;
}

/** The step's resource, with `Type/id` in place of each reference to an entry's `fullUrl`. */
export function resolvedIncoming({ step }: Target, targets: readonly Target[]): Incoming {
  if (step.entry === undefined) return step.incoming;
  const resolve = resolverOf(targets);
  const references = step.incoming.references.map((found) => ({
    ...found,
    reference: resolve(found.reference),
  }));
  const loose = references.find(({ reference }) => reference.startsWith('urn:uuid:'));
  if (loose)
    throw faultAt('reference-not-found', loose.path, 'must be the fullUrl of an entry in this Bundle.');
  return { resource: withReferences(step.incoming.resource, resolve) as SfmResource, references };
}

/** The order of the entries has no meaning in FHIR. A unit is stored after the Organization that it is part of. */
export function inStoringOrder(targets: readonly Target[], base: string): Target[] {
  const resolve = resolverOf(targets);
  const parents = new Map(
    targets.map(({ id, step }) => {
      const { partOf } = step.incoming.resource as Pick<Organization, 'partOf'>;
      return [id, targetOf(resolve(partOf?.reference ?? ''), base)?.id];
    }),
  );
  function depthOf({ id }: Target): number {
    let depth = 0;
    // A cycle ends the count here, and is refused when it is stored.
    for (let at = parents.get(id); at !== undefined && depth < targets.length; at = parents.get(at)) depth++;
    return depth;
  }
  const rank = ({ step }: Target): number => ORDER.indexOf(step.type);
  return targets.toSorted((a, b) => rank(a) - rank(b) || depthOf(a) - depthOf(b));
}
