/** What a PostgreSQL role must be allowed, to serve and to migrate. On SQLite, whoever can write the file may do both. */
import { sql } from 'kysely';
import { SetupError } from './failures.js';
import type { Db, Tables } from './tables.js';

type Right = 'select' | 'insert' | 'update' | 'delete';

const ADD: readonly Right[] = ['select', 'insert'];
const ALL: readonly Right[] = [...ADD, 'update', 'delete'];

/**
 * What `serve` and the commands do with each table. The compiler asks for a line for each new one. An insert with
 * `on conflict do update` needs `update`, and so does a select with `for update`.
 */
export const NEEDED_RIGHTS: Readonly<Record<keyof Tables, readonly Right[]>> = {
  migrations: ['select'],
  used_proofs: [...ADD, 'delete'],
  forgotten_proofs: [...ADD, 'delete'],
  cursors: ALL,
  rate_limits: ALL,
  audit_log: ADD,
  audit_checkpoints: ADD,
  audit_verifications: ADD,
  person_ids: ADD,
  person_id_numbers: ADD,
  relation_ids: ADD,
  relation_id_numbers: ADD,
  retired_ids: ADD,
  sfm_instances: [...ADD, 'update'],
  sfm_holdings: [...ADD, 'delete'],
  sfm_resources: [...ADD, 'update'],
  sfm_versions: ADD,
  sfm_terms: [...ADD, 'delete'],
  sfm_names: [...ADD, 'delete'],
  recorded_organisations: [...ADD, 'delete'],
  officer_days: ALL,
  officer_lists: [...ADD, 'delete'],
  officer_bookmark: [...ADD, 'update'],
  watch_lists: ALL,
  watch_members: ALL,
  watch_aliases: ALL,
  watch_changes: ALL,
  watch_bookmarks: ALL,
  watch_queue: ALL,
  watch_feed: ALL,
};

/** A role that has had no grants lacks rights on every table. */
const MOST_TABLES_NAMED = 4;

function lacks(role: string, what: string): SetupError {
  return new SetupError(
    `does not grant the role ${role} ${what}`,
    `As the owner of its tables, run freg-fhir db migrate --grant ${role}`,
  );
}

/** A role that may not use a schema is told that its tables do not exist, so the database would pass for empty. */
async function requireSchemaUsage(db: Db): Promise<void> {
  const { rows } = await sql<{ role: string; schema: string }>`
    select current_user as role, relnamespace::regnamespace::text as schema from pg_class
    where relname = 'sfm_instances' and to_regclass('sfm_instances') is null and current_schema() is null
      and not has_schema_privilege(relnamespace, 'usage')`.execute(db);
  if (rows[0]) throw lacks(rows[0].role, `usage on the schema ${rows[0].schema}`);
}

/** Names the rights that `serve` lacks. Tables that a pending migration will make are passed over. */
export async function requireDataRights(db: Db): Promise<void> {
  await requireSchemaUsage(db);
  const { rows } = await sql<{ role: string; missing: string }>`
    select current_user as role, string_agg(privilege, ', ') || ' on ' || needed.key as missing
    from json_each(${JSON.stringify(NEEDED_RIGHTS)}) as needed, json_array_elements_text(needed.value) as privilege
    where not has_table_privilege(to_regclass(needed.key), privilege)
    group by needed.key order by needed.key`.execute(db);
  if (rows[0] === undefined) return;
  const named = rows.slice(0, MOST_TABLES_NAMED).map(({ missing }) => missing);
  const others = rows.length - named.length;
  throw lacks(
    rows[0].role,
    named.join('; ') + (others > 0 ? `; and rights on ${others} more of its tables` : ''),
  );
}

/**
 * Only the tables' owner migrates. Another role might get through a migration that only adds a table, but would then own
 * that table, and stop the real owner's next migration.
 */
export async function requireRightToMigrate(db: Db, pending: readonly string[]): Promise<void> {
  const { rows } = await sql<{ role: string; owner: string | null; may_create: boolean | null }>`
    select current_user as role, has_schema_privilege(current_schema(), 'create') as may_create, (
      select min(relowner::regrole::text) from pg_class
      where oid in (select to_regclass(name) from unnest(${Object.keys(NEEDED_RIGHTS)}::text[]) as name)
        and not pg_has_role(relowner, 'usage')
    ) as owner`.execute(db);
  const [found] = rows;
  if (found === undefined || (found.may_create && found.owner === null)) return;
  const need = pending.length > 0 ? `needs ${namesOf(pending)}` : 'is up to date';
  throw new SetupError(
    `${need}, and the role ${found.role} may not ${found.owner ? 'change its' : 'create'} tables`,
    `Run freg-fhir db migrate as ${found.owner ?? 'a role that has the right create on the schema'}.`,
  );
}

/**
 * A superuser or a member of the owner's role passes for the owner, but would own the tables that it makes, and so
 * shut the owner out. It takes the owner's role for the time of `work`.
 */
export async function asOwner<T>(trx: Db, work: () => Promise<T>): Promise<T> {
  const { rows } = await sql<{ owner: string; earlier: string }>`
    select pg_get_userbyid(relowner) as owner, current_setting('role') as earlier from pg_class
    where oid = to_regclass('migrations') and pg_get_userbyid(relowner) <> current_user
      and has_schema_privilege(relowner, relnamespace, 'create')`.execute(trx);
  const [roles] = rows;
  if (roles === undefined) return work();
  await sql`select set_config('role', ${roles.owner}, true)`.execute(trx);
  const result = await work();
  await sql`select set_config('role', ${roles.earlier}, true)`.execute(trx);
  return result;
}

/** The roles that have been given the right to add to the audit log, which only the service has a use for. */
export async function serviceRoles(db: Db): Promise<string[]> {
  const { rows } = await sql<{ role: string }>`
    select distinct rolname as role from pg_class, aclexplode(relacl) join pg_roles on pg_roles.oid = grantee
    where pg_class.oid = to_regclass('audit_log') and privilege_type = 'INSERT' and grantee <> relowner
    order by rolname`.execute(db);
  return rows.map(({ role }) => role);
}

/** Only the tables' owner can do this. It takes no right away. */
export async function grantDataRights(trx: Db, role: string): Promise<void> {
  const { rows } = await sql<{ schema: string; has_usage: boolean; may_grant: boolean }>`
    select nspname as schema, has_schema_privilege(pg_roles.oid, pg_namespace.oid, 'usage') as has_usage,
      has_schema_privilege(pg_namespace.oid, 'usage with grant option') as may_grant
    from pg_roles, pg_namespace join pg_class on relnamespace = pg_namespace.oid
    where rolname = ${role} and pg_class.oid = to_regclass('migrations')`.execute(trx);
  const [found] = rows;
  if (found === undefined)
    throw new SetupError(`has no role ${role}`, 'Make it first, with create role. Nothing was changed.');
  if (!found.has_usage) {
    // PostgreSQL answers a grant that it does not carry out with a mere warning.
    if (!found.may_grant)
      throw new SetupError(
        `does not grant the role ${role} usage on the schema ${found.schema}`,
        "Have the schema's owner grant it first. Nothing was changed.",
      );
    await sql`grant usage on schema ${sql.id(found.schema)} to ${sql.id(role)}`.execute(trx);
  }
  for (const [table, rights] of Object.entries(NEEDED_RIGHTS))
    await sql`grant ${sql.raw(rights.join(', '))} on ${sql.id(table)} to ${sql.id(role)}`.execute(trx);
}

export function namesOf(migrations: readonly string[]): string {
  if (migrations.length === 1) return `the migration ${migrations[0]}`;
  return `the migrations ${migrations[0]} to ${migrations.at(-1)}`;
}
