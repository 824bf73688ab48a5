/** Creates, updates and transactions. A body is read only once its sender has been let in. */
import type { Change } from '../../fhir/rest/draft.js';
import type { Transacted } from '../../fhir/rest/endpoint.js';
import { noteNamed } from '../../lookup/named.js';
import type { Item } from '../../lookup/release.js';
import type { Db } from '../../platform/database/tables.js';
import type { CallerContext } from '../endpoint.js';
import { admit, instanceToChange, noAccess, requireRightTo } from './access.js';
import { applySteps } from './apply.js';
import { bootstrap, checkSupplier, isFounding, type Founded } from './bootstrap.js';
import type { Provisioning } from './context.js';
import type { Instance } from './instance.js';
import type { SfmType } from './resources.js';
import type { Step } from './steps.js';
import { checkAnswers, numbersToAsk, questionsOf, type Questions } from './superuser-rules.js';

export interface ChangeRequest {
  readonly context: CallerContext;
  /** Absent for a transaction, which can have any. */
  readonly type?: SfmType;
  /** Whether it is of a kind that can create an Organization, and with that an instance. */
  readonly canFound: boolean;
  readonly readSteps: () => Promise<Step[]>;
}

/** A change that is made in its transaction, and still lacks the register's word. */
interface Unconfirmed {
  readonly instance: Instance;
  readonly result: Transacted<Item>;
  readonly questions: Questions;
}

class Rehearsed<Result> extends Error {
  readonly result: Result;

  constructor(result: Result) {
    super('A rehearsal is rolled back');
    this.result = result;
  }
}

/** Runs a change, and takes it back. */
async function rehearse<Result>(db: Db, change: Change<Result>): Promise<Result> {
  try {
    return await db.transaction().execute(async (trx) => Promise.reject(new Rehearsed(await change(trx))));
  } catch (error) {
    if (error instanceof Rehearsed) return error.result as Result;
    throw error;
  }
}

/** A condition can name someone who is in no resource. Each entry leaves a record, and costs a point. */
async function noteAndCharge(
  { lookups, numbers }: Provisioning,
  { facts, allowance, principal }: CallerContext,
  steps: readonly Step[],
): Promise<void> {
  const values = steps.flatMap(({ condition }) => condition?.parameters ?? []);
  if (values.length > 0)
    await noteNamed(lookups, facts, values, { numbers, scopes: principal.scopes, mostIds: 0 });
  await allowance.chargeUpTo(Math.max(steps.length, facts.named.size));
}

export async function prepareChange(
  provisioning: Provisioning,
  { context, type, canFound, readSteps }: ChangeRequest,
): Promise<Change<Transacted<Item>>> {
  const { visitor, access } = await admit(provisioning, context);
  if (typeof access === 'string') {
    // This check comes first, so that a supplier who may not create instances cannot tell which SFM-ids are in use.
    if (canFound) checkSupplier(provisioning, context.principal);
    if (!canFound || access !== 'sfm-id-unknown') throw noAccess(access);
  } else if (type) await requireRightTo(access, context.principal, type);

  const steps = await readSteps();
  await noteAndCharge(provisioning, context, steps);
  let found: Change<Founded | undefined> | undefined;
  if (typeof access === 'string') {
    if (!isFounding(steps)) throw noAccess(access);
    found = await bootstrap(provisioning, visitor, steps);
  }

  async function make(trx: Db): Promise<Unconfirmed> {
    // If another request took the SFM-id first, this one counts as coming from a caller whose SFM-id is known.
    const founded = await found?.(trx);
    const instance = founded?.instance ?? (await instanceToChange(provisioning, trx, visitor));
    const rules = { requiresIfMatch: provisioning.requiresIfMatch, firstId: founded?.organizationId };
    const entries = await applySteps(instance, visitor, founded?.steps ?? steps, rules);
    const changed = [...(founded ? [founded.founder] : []), ...entries.flatMap((each) => each.changed)];
    return {
      instance,
      result: { entries, changed },
      questions: await questionsOf(instance, visitor, entries),
    };
  }

  // The register cannot be asked while locks are held, so a change to Persons is tried first to learn what to ask. That
  // also keeps a request that is bound to fail from being used as a look-up.
  if (steps.some((step) => step.type === 'Person'))
    await visitor.register.ask(numbersToAsk((await rehearse(provisioning.store.db, make)).questions));

  return async (trx) => {
    const { instance, result, questions } = await make(trx);
    await checkAnswers(instance, visitor, questions);
    context.facts.note({ sfmInstance: instance.id });
    return result;
  };
}
