/** Stores the steps of one change, in an instance that is locked for it. */
import { isModifiedSince, staleVersion } from '../../fhir/rest/preconditions.js';
import { requireRightTo, type Visitor } from './access.js';
import { inStoringOrder, resolvedIncoming } from './entry-references.js';
import { Finder } from './finder.js';
import type { Instance } from './instance.js';
import { storedItem } from './items.js';
import { requireRow } from './reads.js';
import type { Stored } from './resources.js';
import { forStep, type Step } from './steps.js';
import { checkNumberKept } from './superuser-rules.js';
import { checkFoundAgain, targetsOf, type Target, type TargetRules } from './targets.js';
import { write, type Saved } from './write.js';

export interface Applied extends Saved {
  readonly step: Step;
  readonly status: 200 | 201;
  /** The version before. A conditional create that finds its resource stores nothing, and has that one here. */
  readonly previous?: Stored;
}

/** Gives what each step did, in the order of the steps. */
export async function applySteps(
  instance: Instance,
  visitor: Visitor,
  steps: readonly Step[],
  rules: TargetRules,
): Promise<Applied[]> {
  const caller = visitor.context.principal;
  const finder = new Finder(instance);
  const targets = await targetsOf(instance, finder, steps, rules);
  const coming = new Map(
    targets.flatMap(({ id, step, exists }) => (exists ? [] : [[id, step.type] as const])),
  );

  async function apply(target: Target): Promise<Applied> {
    const { step, id, exists } = target;
    // Checked in each step, since an earlier one can have activated the Organization.
    await requireRightTo(instance, caller, step.type);
    const previous = exists ? await instance.current(await requireRow(instance, step.type, id)) : undefined;
    if (previous && step.method === 'POST') {
      const item = { ...storedItem('sfm-read', previous, instance.base), resource: previous };
      return { step, status: 200, previous, item, changed: [] };
    }
    if (previous && isModifiedSince(step.ifUnmodifiedSince, previous.meta.lastUpdated))
      throw staleVersion(step.type, previous.meta.versionId);
    const incoming = resolvedIncoming(target, targets);
    if (previous?.resourceType === 'Person') checkNumberKept(incoming.resource, previous, visitor);
    const reason = id === rules.firstId ? 'sfm-bootstrap' : undefined;
    const saved = await write(instance, caller, incoming, { id, previous, coming, finder, reason });
    return { ...saved, step, status: previous ? 200 : 201, previous };
  }

  const applied = new Map<Target, Applied>();
  for (const target of inStoringOrder(targets, instance.base))
    applied.set(target, await forStep(target.step, () => apply(target)));
  for (const target of targets) await forStep(target.step, () => checkFoundAgain(finder, target));
  return targets.flatMap((target) => applied.get(target) ?? []);
}
