/** The instances as the operator sees them. It names no person, and so is not audited. */
import type { Organization } from 'fhir/r4.js';
import type { Db } from '../../platform/database/tables.js';
import { Instance } from './instance.js';
import { SFM_SYSTEMS } from './resources.js';
import type { SfmInstanceRow } from './tables.js';

export interface InstanceOverview {
  readonly sfmIds: readonly string[];
  /** The `orgnr_parent` of the token that created it. */
  readonly organisation: string;
  /** That of its first Organization. */
  readonly name: string | null;
  readonly supplier: string | null;
  readonly herIds: readonly string[];
  readonly activeSuperusers: number;
  readonly patients: number;
  readonly created: string;
  readonly retired: string | null;
}

export interface OverviewFilter {
  /** The number that an instance was created under, or that one of its Organizations has. */
  readonly organisation?: string;
  readonly herId?: string;
}

async function overviewOf(
  db: Db,
  row: SfmInstanceRow,
  held: (system: string) => string[],
): Promise<InstanceOverview> {
  const instance = new Instance(db, row.id, '');
  const [first] = await instance.rows('Organization', {}, { after: 0, limit: 1 });
  return {
    sfmIds: held(SFM_SYSTEMS.sfmId),
    organisation: row.organisation,
    name: (first && (await instance.current<Organization>(first)).name) ?? null,
    supplier: row.supplier,
    herIds: held(SFM_SYSTEMS.herId),
    activeSuperusers: await instance.count('Person', { active: [[true]] }),
    patients: await instance.count('Patient', {}),
    created: row.created_at,
    retired: row.retired_at,
  };
}

/** Oldest first. */
export async function listInstances(
  db: Db,
  { organisation, herId }: OverviewFilter,
): Promise<InstanceOverview[]> {
  let query = db.selectFrom('sfm_instances').selectAll().orderBy('created_at').orderBy('id');
  if (organisation !== undefined) {
    const units = db
      .selectFrom('sfm_resources')
      .select('instance_id')
      .where((row) => row.and({ type: 'Organization', unit_number: organisation }));
    query = query.where((row) => row.or([row('organisation', '=', organisation), row('id', 'in', units)]));
  }
  if (herId !== undefined) {
    const holder = db
      .selectFrom('sfm_holdings')
      .select('instance_id')
      .where((row) => row.and({ system: SFM_SYSTEMS.herId, value: herId }));
    query = query.where('id', 'in', holder);
  }

  const rows = await query.execute();
  const holdings = new Map<string, string[]>();
  for (const { instance_id, system, value } of await db
    .selectFrom('sfm_holdings')
    .selectAll()
    .orderBy('value')
    .execute()) {
    const key = `${instance_id} ${system}`;
    holdings.set(key, [...(holdings.get(key) ?? []), value]);
  }
  const overviews: InstanceOverview[] = [];
  for (const row of rows)
    overviews.push(await overviewOf(db, row, (system) => holdings.get(`${row.id} ${system}`) ?? []));
  return overviews;
}
