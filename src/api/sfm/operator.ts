/** What only the service's operator can do. No route leads here. */
import { randomUUID } from 'node:crypto';
import type { Person } from 'fhir/r4.js';
import type { Operator } from '../../access/caller.js';
import type { EntitlementOf } from '../../access/organisations.js';
import { UNLIMITED } from '../../access/rate-limit.js';
import { factsOfOperator, type RequestContext } from '../../access/request-context.js';
import type { Change } from '../../fhir/rest/draft.js';
import { recordFailure, release, type WayOut } from '../../lookup/release.js';
import { asProblem, Problem } from '../../platform/problem.js';
import type { Written } from '../endpoint.js';
import { instanceHolding, lockOf } from './access.js';
import type { Provisioning } from './context.js';
import { Instance } from './instance.js';
import { scan } from './pages.js';
import { RegisterChecks } from './register-checks.js';
import { comparable, SFM_SYSTEMS, valueOf } from './resources.js';
import { humanName, newSuperuser, type NameParts } from './superusers.js';
import { numberTerm } from './terms.js';
import { write } from './write.js';

export interface Order {
  readonly sfmId: string;
  /** Who runs the command, in their own words. */
  readonly operator: string;
  /** The case or ticket that asked for it. */
  readonly reference?: string;
}

export interface OperatorParts extends Provisioning, WayOut {
  readonly entitlementOf: EntitlementOf;
}

/**
 * Makes a change to an instance, and gives the id of the resource that it stored, if any. It is recorded under the
 * instance's own organisation, so that its privacy officer sees it.
 */
async function asOperator(
  parts: OperatorParts,
  { sfmId, operator: name, reference }: Order,
  {
    command,
    resourceType,
    onRetired = false,
  }: { command: string; resourceType: string; onRetired?: boolean },
  prepare: (
    instanceId: string,
    context: RequestContext<Operator>,
  ) => Promise<Change<Written>> | Change<Written>,
): Promise<string | undefined> {
  const row = await instanceHolding(parts.db, comparable(sfmId));
  const principal: Operator = {
    kind: 'operator',
    clientId: 'operator',
    name,
    reference,
    organisation: row?.organisation,
  };
  const request = {
    requestId: randomUUID(),
    interaction: 'operation',
    resourceType,
    route: `sfm ${command}`,
  } as const;
  const facts = factsOfOperator(principal, request);
  const context = {
    principal,
    facts,
    allowance: UNLIMITED,
    stopIfAbandoned: () => undefined,
    gateway: parts.entitlementOf(row?.organisation).gateway,
  };
  try {
    if (row === undefined) throw new Problem('sfm-id-unknown', 'No instance has this SFM-id.');
    facts.note({ sfmInstance: row.id });
    const change = await prepare(row.id, context);
    return await release(parts, context, async (trx) => {
      await parts.store.lock(trx, lockOf(row.id));
      const isRetired = Boolean((await instanceHolding(trx, comparable(sfmId)))?.retired_at);
      if (isRetired && !onRetired)
        throw new Problem('already-retired', 'This instance is retired. sfm reopen undoes that.');
      if (onRetired && !isRetired) throw new Problem('not-retired', 'This instance is not retired.');
      const { item, changed } = await change(trx);
      return { items: item ? [item] : [], changed, finish: ([resource]) => resource?.id };
    });
  } catch (error) {
    await recordFailure(parts, context, asProblem(error));
    throw error;
  }
}

/** Makes the instance's Person with this number active, or creates one if there is none. Gives the Person's id. */
export function restoreSuperuser(
  parts: OperatorParts,
  order: Order & NameParts & { number: string },
): Promise<string | undefined> {
  const { lookups, base } = parts;
  return asOperator(
    parts,
    order,
    { command: 'restore-superuser', resourceType: 'Person' },
    async (instanceId, context) => {
      const name = humanName(order);
      await new RegisterChecks(lookups, context).require({ number: order.number, names: name && [name] });
      return async (trx) => {
        const instance = new Instance(trx, instanceId, base);
        const [row] = await instance.withAnyOf('Person', [numberTerm(order.number)]);
        const previous = row && (await instance.current<Person>(row));
        if (previous?.active)
          throw new Problem('already-superuser', 'This person is an active superuser already.');
        if (!previous && !name)
          throw new Problem(
            'name-missing',
            'This person is new to the instance. Give --given-name and --family-name.',
          );

        const resource = previous ? { ...previous, active: true } : newSuperuser(order.number, name);
        const options = { previous, reason: 'sfm-superuser-restored' };
        return write(instance, context.principal, { resource, references: [] }, options);
      };
    },
  );
}

/** From then on only tokens with this supplier, or with `undefined` only tokens without one, open the instance. */
export async function changeSupplier(
  parts: OperatorParts,
  order: Order,
  supplier: string | undefined,
): Promise<void> {
  const command = `change-supplier ${supplier ?? 'none'}`;
  await asOperator(
    parts,
    order,
    { command, resourceType: 'Organization' },
    (instanceId, { facts }) =>
      async (trx) => {
        await trx
          .updateTable('sfm_instances')
          .set({ supplier: supplier ?? null })
          .where('id', '=', instanceId)
          .execute();
        facts.defaultReason = 'sfm-supplier-changed';
        return {};
      },
  );
}

async function herIdsOf(instance: Instance): Promise<string[]> {
  const herIds = new Set<string | undefined>();
  for await (const { resource } of scan(instance, 'Organization', {}))
    herIds.add(valueOf(resource, SFM_SYSTEMS.herId));
  return [...herIds].filter((herId) => herId !== undefined);
}

/**
 * Shuts everyone out, and gives the HER-ids that other instances can now take. Nothing is deleted. The SFM-ids stay
 * taken, so that a client that still has the mistyped one cannot found a new instance with it.
 */
export async function retire(parts: OperatorParts, order: Order): Promise<string[]> {
  const freed: string[] = [];
  await asOperator(
    parts,
    order,
    { command: 'retire', resourceType: 'Organization' },
    (id, { facts }) =>
      async (trx) => {
        const instance = new Instance(trx, id, parts.base);
        freed.push(...(await herIdsOf(instance)));
        for (const herId of freed) await instance.release(SFM_SYSTEMS.herId, herId);
        await trx
          .updateTable('sfm_instances')
          .set({ retired_at: new Date().toISOString() })
          .where('id', '=', id)
          .execute();
        facts.defaultReason = 'sfm-retired';
        return {};
      },
  );
  return freed;
}

/** Undoes `retire`, unless another instance has taken one of the HER-ids since. */
export async function reopen(parts: OperatorParts, order: Order): Promise<void> {
  const about = { command: 'reopen', resourceType: 'Organization', onRetired: true };
  await asOperator(parts, order, about, (id, { facts }) => async (trx) => {
    const instance = new Instance(trx, id, parts.base);
    for (const herId of await herIdsOf(instance)) {
      if (await instance.hold(SFM_SYSTEMS.herId, herId)) continue;
      throw new Problem(
        'identifier-taken',
        `Another instance now has the HER-id ${herId}. sfm list shows which.`,
      );
    }
    await trx.updateTable('sfm_instances').set({ retired_at: null }).where('id', '=', id).execute();
    facts.defaultReason = 'sfm-reopened';
    return {};
  });
}
