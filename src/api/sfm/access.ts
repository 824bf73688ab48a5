/** Which instance a token opens. It is decided anew for every request, and again inside every change. */
import type { Caller, User } from '../../access/caller.js';
import { Problem } from '../../platform/problem.js';
import { SYSTEMS } from '../../person/systems.js';
import { isUuid } from '../../fhir/validation/primitives.js';
import type { CallerContext } from '../endpoint.js';
import type { Db } from '../../platform/database/tables.js';
import type { SfmInstanceRow } from './tables.js';
import type { Provisioning } from './context.js';
import { Instance, type ResourceRow } from './instance.js';
import { RegisterChecks } from './register-checks.js';
import { SFM_SYSTEMS, type SfmType } from './resources.js';
import { identifierTerm, numberTerm } from './terms.js';

/** The first claim that is present decides, in the order of `SFM_ID_CLAIMS`: NHN prefers the journal id to the SFM-id. */
export function sfmIdOf({ sfmClaims }: Caller): string {
  const [id] = Object.values(sfmClaims);
  if (id === undefined)
    throw new Problem(
      'sfm-id-missing',
      'The token has no journal id or SFM-id. Ask HelseID for one with it.',
    );
  if (typeof id === 'string' && isUuid(id)) return id.toLowerCase();
  throw new Problem('sfm-id-invalid', "The token's journal id or SFM-id must be a UUID.");
}

export function userOf({ user }: Caller): User {
  if (user === undefined) throw new Error('A provisioning route let a machine in');
  return user;
}

export function instanceHolding(db: Db, sfmId: string): Promise<SfmInstanceRow | undefined> {
  return db
    .selectFrom('sfm_holdings')
    .innerJoin('sfm_instances', 'sfm_instances.id', 'sfm_holdings.instance_id')
    .selectAll('sfm_instances')
    .where('system', '=', SFM_SYSTEMS.sfmId)
    .where('value', '=', sfmId)
    .executeTakeFirst();
}

export function lockOf(instanceId: string): string {
  return `sfm instance ${instanceId}`;
}

type Refusal =
  | 'sfm-id-unknown'
  | 'sfm-instance-retired'
  | 'sfm-other-supplier'
  | 'sfm-other-organisation'
  | 'sfm-person-unknown'
  | 'sfm-person-inactive';

/** One answer for every refusal, so that it tells nothing of an instance or who is in it. */
export function noAccess(auditReason: Refusal): Problem {
  return new Problem(
    'sfm-no-access',
    "The token's SFM-id, supplier, organisation and user do not together name an active superuser. Ask a superuser to add you, or POST an Organization to set up a new instance.",
    { auditReason },
  );
}

/** The Organizations that the token speaks for: those with its child number, or else those with its parent's. */
async function ownOrganisations(
  instance: Instance,
  { childOrganisation, organisation }: Caller,
): Promise<ResourceRow[]> {
  const numbers = childOrganisation === undefined ? [organisation] : [childOrganisation, organisation];
  const rows = await instance.withAnyOf(
    'Organization',
    numbers.map((number) => identifierTerm(SYSTEMS.organisation, number)),
  );
  const children = rows.filter(({ unit_number }) => unit_number === childOrganisation);
  return children.length > 0 ? children : rows;
}

/** A request, with every number that its user is known by. The token's own comes first. */
export interface Visitor {
  readonly context: CallerContext;
  readonly numbers: readonly string[];
  readonly register: RegisterChecks;
}

/** A Person with the first of the numbers decides alone, so that deactivating it shuts its holder out. */
export async function standingOf(
  instance: Instance,
  [own = '', ...others]: readonly string[],
): Promise<'active' | 'inactive' | 'unknown'> {
  const direct = await instance.withAnyOf('Person', [numberTerm(own)]);
  const persons = direct.length > 0 ? direct : await instance.withAnyOf('Person', others.map(numberTerm));
  if (persons.length === 0) return 'unknown';
  return persons.some(({ active }) => active) ? 'active' : 'inactive';
}

async function instanceOrRefusal(
  { base }: Provisioning,
  db: Db,
  { context: { principal: caller, facts }, numbers }: Visitor,
): Promise<Instance | Refusal> {
  const row = await instanceHolding(db, sfmIdOf(caller));
  if (row === undefined) return 'sfm-id-unknown';
  facts.note({ sfmInstance: row.id });
  const instance = new Instance(db, row.id, base);

  if (row.retired_at) return 'sfm-instance-retired';
  // A multi-tenant client picks its own journal id, so the id alone proves nothing.
  if (row.supplier !== (caller.supplier ?? null)) return 'sfm-other-supplier';
  if (row.organisation !== caller.organisation && (await ownOrganisations(instance, caller)).length === 0)
    return 'sfm-other-organisation';

  const standing = await standingOf(instance, numbers);
  return standing === 'active' ? instance : `sfm-person-${standing}`;
}

/**
 * Someone whom the token's number does not let in may be a superuser under another of their numbers. The register is
 * asked whatever the refusal was, or a slow answer or an outage would tell an unknown user from an unknown instance.
 * Its answer is not stored, so that access ends if it parts two numbers that it had joined by mistake.
 */
export async function admit(
  provisioning: Provisioning,
  context: CallerContext,
): Promise<{ visitor: Visitor; access: Instance | Refusal }> {
  const { store, lookups } = provisioning;
  const { number } = userOf(context.principal);
  const register = new RegisterChecks(lookups, context);
  const visitor = { context, register, numbers: [number] };
  const access = await instanceOrRefusal(provisioning, store.db, visitor);
  if (access instanceof Instance) return { visitor, access };

  await register.ask([number]);
  const recognised = {
    ...visitor,
    numbers: [...new Set([number, ...(register.living(number)?.numbers ?? [])])],
  };
  if (recognised.numbers.length === 1) return { visitor, access };
  return { visitor: recognised, access: await instanceOrRefusal(provisioning, store.db, recognised) };
}

/** Units can share their organisation's number, and then the uppermost one decides. */
function isActive(organisations: readonly ResourceRow[]): boolean {
  const ids = new Set(organisations.map(({ id }) => id));
  return organisations.some(({ active, part_of }) => active && !ids.has(part_of ?? ''));
}

export async function requireRightTo(instance: Instance, caller: Caller, type: SfmType): Promise<void> {
  if (type !== 'Patient' || isActive(await ownOrganisations(instance, caller))) return;
  throw new Problem(
    'sfm-organisation-inactive',
    "Patients need an active Organization with the token's organisation number. Put yours back with active set to true.",
  );
}

/** The caller's instance, if they may read this type of resource in it. */
export async function instanceToRead(
  provisioning: Provisioning,
  context: CallerContext,
  type: SfmType,
): Promise<Instance> {
  const { access } = await admit(provisioning, context);
  if (typeof access === 'string') throw noAccess(access);
  await requireRightTo(access, context.principal, type);
  return access;
}

/** One change at a time in an instance, by someone who is still a superuser when their turn comes. */
export async function instanceToChange(
  provisioning: Provisioning,
  trx: Db,
  visitor: Visitor,
): Promise<Instance> {
  const row = await instanceHolding(trx, sfmIdOf(visitor.context.principal));
  if (row) await provisioning.store.lock(trx, lockOf(row.id));
  const access = await instanceOrRefusal(provisioning, trx, visitor);
  if (typeof access === 'string') throw noAccess(access);
  return access;
}
