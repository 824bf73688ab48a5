/** One instance's resources. Only this and name-index.ts read or write them, and every statement is keyed by the instance. */
import { randomUUID } from 'node:crypto';
import type { Meta } from 'fhir/r4.js';
import { sql, type RawBuilder, type SelectQueryBuilder } from 'kysely';
import { chunks } from '../../platform/concurrency.js';
import { SYSTEMS } from '../../person/systems.js';
import { toJson } from '../../fhir/formats/decimals.js';
import { fromStoredJson } from '../../fhir/formats/json-reader.js';
import { OWN } from '../../fhir/urls.js';
import { ROWS_PER_STATEMENT } from '../../platform/database/batched.js';
import type { Db, Tables } from '../../platform/database/tables.js';
import type { SfmResourceRow } from './tables.js';
import { NameIndex } from './name-index.js';
import type { NameQuery } from './names.js';
import { targetOf } from './reference-targets.js';
import { valueOf, versionPath, type SfmResource, type SfmType, type Stored } from './resources.js';
import { idTerm, termsOf } from './terms.js';

const OWNER_SYSTEM = `${OWN}CodeSystem/sfm-instance`;

export type ResourceRow = SfmResourceRow;

/** A version that has not been fetched yet. */
export interface Listed {
  readonly path: string;
  readonly size: number;
}

/** Each list is met by any one of its values, and all lists must be met. */
export interface Filter {
  readonly terms?: readonly (readonly string[])[];
  readonly active?: readonly (readonly boolean[])[];
  readonly names?: readonly (readonly NameQuery[])[];
}

export function listed({ type, id, version, size }: ResourceRow): Listed {
  return { path: versionPath(type, id, version), size };
}

export class Instance {
  readonly #db: Db;
  readonly id: string;
  /** The API's public URL. */
  readonly base: string;

  /** To change anything, `db` must be a transaction that holds the instance's lock, or that creates the instance. */
  constructor(db: Db, id: string, base: string) {
    this.#db = db;
    this.id = id;
    this.base = base;
  }

  names(type: SfmType): NameIndex {
    return new NameIndex(this.#db, this.id, type);
  }

  #resources(type: SfmType, { active = [] }: Filter): SelectQueryBuilder<Tables, 'sfm_resources', object> {
    let query = this.#db
      .selectFrom('sfm_resources')
      .where('instance_id', '=', this.id)
      .where('type', '=', type);
    for (const anyOf of active)
      query = query.where(
        'active',
        'in',
        anyOf.map((each): 0 | 1 => (each ? 1 : 0)),
      );
    return query;
  }

  /**
   * What the indexes of terms and names find, or nothing if the filter uses neither. `id` gives a hit's resource.
   *
   * This is not a join, since PostgreSQL may then search the index once for each of the instance's resources. It does
   * so when its statistics are older than the instance, which it then takes to be empty.
   */
  #hits(type: SfmType, filter: Filter): { from: RawBuilder<unknown>; id: RawBuilder<string> } | undefined {
    const { terms = [], names = [], active = [] } = filter;
    const own = this.#db
      .selectFrom('sfm_terms')
      .select('seq')
      .where('instance_id', '=', this.id)
      .where('type', '=', type);
    const lists = [
      ...terms.map((anyOf) => own.where('term', 'in', anyOf)),
      ...names.map((anyOf) => this.names(type).finding(anyOf)),
    ].map((list) => sql`select distinct seq from ${list} as list`);
    if (lists.length === 0) return undefined;
    const id = sql<string>`${this.#resources(type, filter).select('id').where('seq', '=', sql.ref<number>('hits.seq'))}`;
    const isLeft = active.length > 0 ? sql`${id} is not null` : sql`true`;
    return { from: sql`(${sql.join(lists, sql` intersect `)}) as hits where ${isLeft}`, id };
  }

  /** Oldest first. */
  rows(
    type: SfmType,
    filter: Filter = {},
    window?: { after: number; limit: number },
  ): Promise<ResourceRow[]> {
    const hits = this.#hits(type, filter);
    if (hits === undefined) {
      const query = this.#resources(type, filter).selectAll().orderBy('seq');
      return (window ? query.where('seq', '>', window.after).limit(window.limit) : query).execute();
    }
    const inWindow = window ? sql`and seq > ${window.after} order by seq limit ${window.limit}` : sql``;
    // The ids are this instance's already. To name it again would let PostgreSQL read through all its resources.
    const ids = sql<string>`(select ${hits.id} from (select seq from ${hits.from} ${inWindow}) as hits)`;
    return this.#db.selectFrom('sfm_resources').selectAll().where('id', 'in', ids).orderBy('seq').execute();
  }

  async count(type: SfmType, filter: Filter): Promise<number> {
    const from =
      this.#hits(type, filter)?.from ?? sql`${this.#resources(type, filter).select('seq')} as hits`;
    const { rows } = await sql<{ total: number }>`select count(*) as total from ${from}`.execute(this.#db);
    return rows[0]?.total ?? 0;
  }

  withAnyOf(type: SfmType, terms: readonly string[]): Promise<ResourceRow[]> {
    return terms.length === 0 ? Promise.resolve([]) : this.rows(type, { terms: [terms] });
  }

  async row(type: SfmType, id: string): Promise<ResourceRow | undefined> {
    return (await this.withAnyOf(type, [idTerm(id)]))[0];
  }

  async rowsById(ids: readonly string[]): Promise<Map<string, ResourceRow>> {
    const rows = new Map<string, ResourceRow>();
    for (const chunk of chunks([...new Set(ids)], ROWS_PER_STATEMENT)) {
      const query = this.#db
        .selectFrom('sfm_resources')
        .selectAll()
        .where('instance_id', '=', this.id)
        .where('id', 'in', chunk);
      for (const row of await query.execute()) rows.set(row.id, row);
    }
    return rows;
  }

  #versions(paths: readonly string[]): SelectQueryBuilder<Tables, 'sfm_versions', object> {
    return this.#db.selectFrom('sfm_versions').where('instance_id', '=', this.id).where('path', 'in', paths);
  }

  /** Those of the versions that exist, in the order asked. */
  async list(paths: readonly string[]): Promise<Listed[]> {
    if (paths.length === 0) return [];
    return inOrder(paths, await this.#versions(paths).select(['path', 'size']).execute());
  }

  /** As `list`, with their content. */
  async load(paths: readonly string[]): Promise<Stored[]> {
    if (paths.length === 0) return [];
    const rows = await this.#versions(paths).select(['path', 'body']).execute();
    return inOrder(paths, rows).map(({ body }) => fromStoredJson(body) as Stored);
  }

  async current<Resource extends SfmResource>(row: ResourceRow): Promise<Stored<Resource>> {
    const [resource] = await this.load([listed(row).path]);
    if (resource === undefined) throw new Error('A resource has lost its current version');
    return resource as Stored<Resource>;
  }

  /** Stores a first version under a new id, or the version after `previous`. `source` is who wrote it. */
  async save(
    resource: SfmResource,
    source: string,
    previous?: Stored,
    id: string = previous?.id ?? randomUUID(),
  ): Promise<Stored> {
    const { resourceType: type, id: _sent, meta, ...content } = resource;
    const version = Number(previous?.meta.versionId ?? 0) + 1;
    const stored = {
      resourceType: type,
      id,
      meta: this.#stamped(meta, version, source),
      ...content,
    } as Stored;
    const body = toJson(stored);
    const seq = previous ? (await this.row(type, id))?.seq : await this.#nextSeq(type);
    if (seq === undefined) throw new Error('The previous version is not of this instance');

    const key = { instance_id: this.id, type, seq };
    const organization = stored.resourceType === 'Organization' ? stored : undefined;
    const state = {
      version,
      size: body.length,
      active: stored.active === true ? 1 : 0,
      unit_number: (organization && valueOf(organization, SYSTEMS.organisation)) ?? null,
      part_of: targetOf(organization?.partOf?.reference, this.base)?.id ?? null,
    } as const;
    await this.#db
      .insertInto('sfm_resources')
      .values({ ...key, id, indexed_version: 0, ...state })
      .onConflict((conflict) => conflict.columns(['instance_id', 'type', 'seq']).doUpdateSet(state))
      .execute();
    await this.#db
      .insertInto('sfm_versions')
      .values({ instance_id: this.id, path: versionPath(type, id, version), size: body.length, body })
      .execute();
    if (previous) {
      await this.#db
        .deleteFrom('sfm_terms')
        .where((row) => row.and(key))
        .where('term', 'in', termsOf(previous))
        .execute();
    }
    await this.#db
      .insertInto('sfm_terms')
      .values(termsOf(stored).map((term) => ({ ...key, term })))
      .execute();
    await this.names(type).put(new Map([[seq, stored]]));
    return stored;
  }

  /** Makes an SFM-id or HER-id this instance's, unless another has it. Of two at once, the table's key picks one. */
  async hold(system: string, value: string): Promise<boolean> {
    await this.#db
      .insertInto('sfm_holdings')
      .values({ system, value, instance_id: this.id })
      .onConflict((conflict) => conflict.doNothing())
      .execute();
    const own = this.#db
      .selectFrom('sfm_holdings')
      .select('value')
      .where((row) => row.and({ system, value, instance_id: this.id }));
    return (await own.executeTakeFirst()) !== undefined;
  }

  async release(system: string, value: string): Promise<void> {
    await this.#db
      .deleteFrom('sfm_holdings')
      .where((row) => row.and({ system, value, instance_id: this.id }))
      .execute();
  }

  async #nextSeq(type: SfmType): Promise<number> {
    const last = await this.#resources(type, {})
      .select('seq')
      .orderBy('seq', 'desc')
      .limit(1)
      .executeTakeFirst();
    return (last?.seq ?? 0) + 1;
  }

  /** The client's own labels, tags and profiles stay. An owner label is the server's alone to give. */
  #stamped(sent: Meta | undefined, version: number, source: string): Meta {
    const labels = sent?.security?.filter(({ system }) => system !== OWNER_SYSTEM) ?? [];
    return {
      ...sent,
      versionId: String(version),
      lastUpdated: new Date().toISOString(),
      source,
      security: [...labels, { system: OWNER_SYSTEM, code: this.id }],
    };
  }
}

function inOrder<Row extends { path: string }>(paths: readonly string[], rows: readonly Row[]): Row[] {
  const byPath = new Map(rows.map((row) => [row.path, row]));
  return paths.flatMap((path) => byPath.get(path) ?? []);
}
