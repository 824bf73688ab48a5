/** Which resource each step is about. All are decided on the instance as it was, before any is stored. */
import { randomUUID } from 'node:crypto';
import { isAmong, staleVersion } from '../../fhir/rest/preconditions.js';
import { Problem } from '../../platform/problem.js';
import type { Finder } from './finder.js';
import type { Instance, ResourceRow } from './instance.js';
import { requireRow } from './reads.js';
import { forStep, type Step } from './steps.js';

export interface Target {
  readonly step: Step;
  /** A new resource gets its id here, so that the other steps can refer to it. */
  readonly id: string;
  readonly exists: boolean;
}

export interface TargetRules {
  readonly requiresIfMatch: boolean;
  /** In a new instance, the id that the first step's Organization is to have. */
  readonly firstId?: string;
}

async function rowOf(instance: Instance, finder: Finder, step: Step): Promise<ResourceRow | undefined> {
  const { method, type, id, condition, incoming } = step;
  if (id !== undefined) return requireRow(instance, type, id);
  const [row, another] = condition ? await finder.find(type, condition) : [];
  if (another)
    throw new Problem(
      'several-matches',
      `The condition finds more than one ${type}. Narrow it, or update by id.`,
    );
  if (method === 'PUT' && incoming.resource.id !== undefined && incoming.resource.id !== row?.id)
    throw new Problem(
      'id-mismatch',
      `${type}.id must be left out, or be that of the ${type} that the condition finds.`,
    );
  return row;
}

function checkVersion(
  { type, ifMatch, ifNoneMatch }: Step,
  row: ResourceRow | undefined,
  rules: TargetRules,
): void {
  if (row === undefined) {
    if (ifMatch === undefined) return;
    throw new Problem('version-stale', `The condition finds no ${type}. Leave If-Match out to create one.`);
  }
  const version = String(row.version);
  if (ifMatch && !isAmong(ifMatch, version)) throw staleVersion(type, version);
  if (ifNoneMatch && isAmong(ifNoneMatch, version))
    throw new Problem(
      'resource-exists',
      `${type}/${row.id} is at version ${version}, which If-None-Match rules out.`,
    );
  if (rules.requiresIfMatch && (ifMatch === undefined || ifMatch === '*'))
    throw new Problem(
      'if-match-missing',
      `This service needs If-Match on an update. Read ${type}/${row.id}, and send its ETag with the change.`,
    );
}

export async function targetsOf(
  instance: Instance,
  finder: Finder,
  steps: readonly Step[],
  rules: TargetRules,
): Promise<Target[]> {
  const targets: Target[] = [];
  for (const [at, step] of steps.entries()) {
    await forStep(step, async () => {
      const row = await rowOf(instance, finder, step);
      if (step.method === 'PUT') checkVersion(step, row, rules);
      if (row) finder.countAsRead(row);
      const earlier = targets.find(({ id }) => id === row?.id);
      if (earlier)
        throw new Problem(
          'entries-overlap',
          `It is about the same resource as ${earlier.step.entry?.path}. Join the two.`,
        );
      const id = row?.id ?? (at === 0 ? rules.firstId : undefined) ?? randomUUID();
      targets.push({ step, id, exists: row !== undefined });
    });
  }
  return targets;
}

/** After the resource is created, its condition must find it and no other. Otherwise a retry would not be safe. */
export async function checkFoundAgain(finder: Finder, { step, id, exists }: Target): Promise<void> {
  if (exists || step.condition === undefined) return;
  const found = await finder.find(step.type, step.condition);
  if (found.length > 1)
    throw new Problem(
      'entries-overlap',
      "Its condition also finds another entry's resource. Narrow it, or join the two.",
    );
  if (found[0]?.id !== id)
    throw new Problem(
      'condition-invalid',
      `The condition does not find the ${step.type} that was sent, so a retry would create another. Make the two agree.`,
    );
}
