/** The first request of a new customer, which makes the instance, its Organization and its first superuser. */
import { randomUUID } from 'node:crypto';
import type { HumanName, Organization } from 'fhir/r4.js';
import type { Caller } from '../../access/caller.js';
import { currentEntry } from '../../person/entries.js';
import { Problem } from '../../platform/problem.js';
import { SYSTEMS } from '../../person/systems.js';
import type { Item } from '../../lookup/release.js';
import type { Change } from '../../fhir/rest/draft.js';
import type { Db } from '../../platform/database/tables.js';
import { sfmIdOf, userOf, type Visitor } from './access.js';
import type { Provisioning } from './context.js';
import { Instance } from './instance.js';
import { withSfmId } from './organisation-rules.js';
import { SFM_SYSTEMS, valueOf } from './resources.js';
import type { Step } from './steps.js';
import { humanName, newSuperuser } from './superusers.js';
import { write } from './write.js';

export const INSTANCES_PER_HOUR = 100;
const HOUR_MS = 3_600_000;

export function checkSupplier({ suppliers }: Provisioning, { supplier, organisation }: Caller): void {
  if (suppliers === '*' || suppliers.has(supplier ?? organisation)) return;
  throw new Problem(
    'sfm-supplier-not-allowed',
    "The token's supplier, or its organisation if it has none, may not create instances. Ask this service's operator.",
  );
}

function checkFounding(organization: Organization, { organisation, childOrganisation }: Caller): void {
  const number = valueOf(organization, SYSTEMS.organisation);
  if (organization.partOf === undefined && (number === organisation || number === childOrganisation)) return;
  throw new Problem(
    'sfm-organisation-mismatch',
    "The first Organization of an instance must have no partOf, and the token's orgnr_parent or orgnr_child as its organisation number.",
  );
}

/** Counted in the database, so the limit holds across restarts and replicas, and a refusal uses none of it. */
async function checkInstanceLimit(db: Db, { clientId }: Caller): Promise<void> {
  const limiting = await db
    .selectFrom('sfm_instances')
    .select('created_at')
    .where('client_id', '=', clientId)
    .orderBy('created_at', 'desc')
    .limit(1)
    .offset(INSTANCES_PER_HOUR - 1)
    .executeTakeFirst();
  const waitMs = limiting ? Date.parse(limiting.created_at) + HOUR_MS - Date.now() : 0;
  if (waitMs <= 0) return;
  throw new Problem(
    'sfm-instance-limit',
    `A client may create ${INSTANCES_PER_HOUR} instances an hour. Wait for the time in Retry-After.`,
    { retryAfterSeconds: Math.ceil(waitMs / 1000) },
  );
}

async function founderName({ context, register }: Visitor): Promise<HumanName | undefined> {
  const user = userOf(context.principal);
  await register.require({ number: user.number });
  const name = currentEntry(register.living(user.number)?.parts.navn);
  return (
    humanName(user) ??
    humanName({ givenName: name?.fornavn, middleName: name?.mellomnavn, familyName: name?.etternavn })
  );
}

/** An instance with its first superuser. Its first Organization is still to be stored, by the first of `steps`. */
export interface Founded {
  readonly instance: Instance;
  readonly founder: Item;
  readonly organizationId: string;
  readonly steps: readonly Step[];
}

type FoundingSteps = [Step & { incoming: { resource: Organization } }, ...Step[]];

export function isFounding(steps: Step[]): steps is FoundingSteps {
  return steps[0]?.type === 'Organization' && steps[0].id === undefined;
}

/** The change gives nothing if another request took the SFM-id first. */
export async function bootstrap(
  { store, base }: Provisioning,
  visitor: Visitor,
  [first, ...others]: FoundingSteps,
): Promise<Change<Founded | undefined>> {
  const caller = visitor.context.principal;
  const sfmId = sfmIdOf(caller);
  checkFounding(first.incoming.resource, caller);
  const resource = withSfmId(first.incoming.resource, sfmId, "must have the token's SFM-id, or none.");
  const steps = [{ ...first, incoming: { ...first.incoming, resource } }, ...others];
  await checkInstanceLimit(store.db, caller);
  const name = await founderName(visitor);

  return async (trx) => {
    await store.lock(trx, `sfm client ${caller.clientId}`);
    const instance = new Instance(trx, randomUUID(), base);
    if (!(await instance.hold(SFM_SYSTEMS.sfmId, sfmId))) return undefined;
    await checkInstanceLimit(trx, caller);
    await trx
      .insertInto('sfm_instances')
      .values({
        id: instance.id,
        supplier: caller.supplier ?? null,
        organisation: caller.organisation,
        client_id: caller.clientId,
        created_at: new Date().toISOString(),
      })
      .execute();
    const organizationId = randomUUID();
    const incoming = { resource: newSuperuser(userOf(caller).number, name, organizationId), references: [] };
    const { item: founder } = await write(instance, caller, incoming, { reason: 'sfm-bootstrap' });
    return { instance, founder, organizationId, steps };
  };
}
