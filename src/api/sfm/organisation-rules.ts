/** What an Organization must agree with: its earlier version, the instance's others, and other instances' ids. */
import type { Organization } from 'fhir/r4.js';
import { Problem } from '../../platform/problem.js';
import { SYSTEMS } from '../../person/systems.js';
import { faultAt } from '../../fhir/validation/faults.js';
import type { Finder } from './finder.js';
import type { ResourceRow, Instance } from './instance.js';
import { nameQueryOf } from './names.js';
import { targetOf } from './reference-targets.js';
import { comparable, SFM_SYSTEMS, valueOf, type Stored } from './resources.js';
import { identifierTerm } from './terms.js';

/** Adds the SFM-id that an Organization must have if it has none, and refuses any other. */
export function withSfmId(organization: Organization, sfmId: string, refusal: string): Organization {
  const sent = valueOf(organization, SFM_SYSTEMS.sfmId);
  if (sent === sfmId) return organization;
  if (sent !== undefined) throw faultAt('sfm-id-mismatch', 'Organization.identifier', refusal);
  const identifier = [...(organization.identifier ?? []), { system: SFM_SYSTEMS.sfmId, value: sfmId }];
  return { ...organization, identifier };
}

function withLastingIds(organization: Organization, previous: Organization): Organization {
  if (valueOf(organization, SYSTEMS.organisation) !== valueOf(previous, SYSTEMS.organisation)) {
    const remedy = 'Create a new Organization, activate it, and then deactivate this one.';
    throw faultAt(
      'identifier-changed',
      'Organization.identifier',
      `must keep its organisation number. ${remedy}`,
    );
  }
  const sfmId = valueOf(previous, SFM_SYSTEMS.sfmId);
  return sfmId === undefined ? organization : withSfmId(organization, sfmId, 'must keep its SFM-id.');
}

type Unit = Pick<ResourceRow, 'id' | 'unit_number' | 'part_of'>;

/** Checks the instance's whole tree as it would become, since moving one unit also moves those below it. */
function checkTree(units: readonly Unit[]): void {
  const parents = new Map(units.map(({ id, part_of }) => [id, part_of]));
  const tops = new Map<string, string>();

  function topOf(start: string): string {
    const passed = new Set<string>();
    let at = start;
    for (let parent = parents.get(at); parent && !tops.has(at); parent = parents.get(at)) {
      if (passed.has(at))
        throw faultAt('part-of-cycle', 'Organization.partOf', 'must not lead back to this Organization.');
      passed.add(at);
      at = parent;
    }
    const top = tops.get(at) ?? at;
    for (const id of passed) tops.set(id, top);
    return top;
  }

  const topOfNumber = new Map<string | null, string>();
  for (const { id, unit_number } of units) {
    const top = topOf(id);
    if ((topOfNumber.get(unit_number) ?? top) !== top) {
      const text =
        'Two Organizations of an instance may have the same organisation number only when partOf joins them.';
      throw new Problem('organisation-exists', `${text} Search by identifier to find the other one.`);
    }
    topOfNumber.set(unit_number, top);
  }
}

/** What tells units apart, besides an SFM-id. */
function likenessOf({ name = '', identifier = [], partOf }: Organization, base: string): string {
  const identifiers = identifier
    .filter(({ system }) => system !== SFM_SYSTEMS.sfmId)
    .map(({ system = '', value = '' }) => `${system}|${comparable(value)}`);
  const parent = targetOf(partOf?.reference, base)?.id;
  return JSON.stringify([name.normalize('NFC').trim().toLowerCase(), parent, identifiers.sort()]);
}

/** Stops a create that is sent twice. Earlier releases stored such twins, so an update that keeps its likeness passes. */
async function checkNoTwin(
  instance: Instance,
  finder: Finder,
  organization: Organization,
  previous?: Organization,
): Promise<void> {
  const { base } = instance;
  const likeness = likenessOf(organization, base);
  if (previous && likenessOf(previous, base) === likeness) return;
  const sfmId = valueOf(organization, SFM_SYSTEMS.sfmId);
  const number = identifierTerm(SYSTEMS.organisation, valueOf(organization, SYSTEMS.organisation) ?? '');
  // A unit with an SFM-id of its own is a twin only of one with the same.
  const terms = [[number], ...(sfmId ? [[identifierTerm(SFM_SYSTEMS.sfmId, sfmId)]] : [])];
  const byName = nameQueryOf({ text: organization.name ?? '', mode: 'exact' });
  const [twin] = await finder.find('Organization', {
    filter: { terms, names: byName?.words.length ? [[byName]] : [] },
    matches: (other) => likenessOf(other as Organization, base) === likeness,
  });
  if (twin === undefined) return;
  throw new Problem(
    'organisation-exists',
    `Organization/${twin.id} has the same name, identifiers and partOf. Update that one, or give this one a name of its own.`,
  );
}

async function hold(
  instance: Instance,
  system: string,
  value: string | undefined,
  name: string,
): Promise<void> {
  if (value === undefined || (await instance.hold(system, value))) return;
  throw new Problem(
    'identifier-taken',
    `This ${name} cannot be used in this instance. Check it, or use another.`,
  );
}

/** Gives the Organization as it is to be stored, and takes its SFM-id and HER-id for the instance. */
export async function applyOrganizationRules(
  instance: Instance,
  sent: Organization,
  { id, finder, previous }: { id: string; finder: Finder; previous?: Stored<Organization> },
): Promise<Organization> {
  const organization = previous ? withLastingIds(sent, previous) : sent;
  const unit: Unit = {
    id,
    unit_number: valueOf(organization, SYSTEMS.organisation) ?? null,
    part_of: targetOf(organization.partOf?.reference, instance.base)?.id ?? null,
  };
  const isOther = (row: ResourceRow): boolean => row.id !== id;
  const othersWith = async (herId: string): Promise<ResourceRow[]> =>
    (await instance.withAnyOf('Organization', [identifierTerm(SFM_SYSTEMS.herId, herId)])).filter(isOther);

  checkTree([unit, ...(await finder.allRows('Organization')).filter(isOther)]);
  const herId = valueOf(organization, SFM_SYSTEMS.herId);
  if (herId && (await othersWith(herId)).some(({ unit_number }) => unit_number === unit.unit_number))
    throw new Problem(
      'organisation-exists',
      'Units that share an organisation number must have different HER-ids.',
    );
  if (herId === undefined) await checkNoTwin(instance, finder, organization, previous);

  await hold(instance, SFM_SYSTEMS.sfmId, valueOf(organization, SFM_SYSTEMS.sfmId), 'SFM-id');
  await hold(instance, SFM_SYSTEMS.herId, herId, 'HER-id');
  const formerHerId = previous && valueOf(previous, SFM_SYSTEMS.herId);
  if (formerHerId && formerHerId !== herId && (await othersWith(formerHerId)).length === 0)
    await instance.release(SFM_SYSTEMS.herId, formerHerId);
  return organization;
}
