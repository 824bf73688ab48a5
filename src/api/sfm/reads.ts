/** Read, history and search. */
import { Problem } from '../../platform/problem.js';
import type { ParsedSearch } from '../../fhir/search/parse.js';
import type { CallerContext } from '../endpoint.js';
import { instanceToRead } from './access.js';
import type { Provisioning } from './context.js';
import { prepareNameIndex } from './indexing.js';
import { Instance, type ResourceRow } from './instance.js';
import { findPage, loadFirst, planOf, type ResourcePage, type PageWanted } from './pages.js';
import { versionPath, type SfmType, type Stored } from './resources.js';
import type { SfmCriterion } from './search-parameters.js';

/** Another instance's resource is not found, in the same words as one that does not exist. */
export async function requireRow(instance: Instance, type: SfmType, id: string): Promise<ResourceRow> {
  const row = await instance.row(type, id);
  if (row) return row;
  throw new Problem(
    'resource-not-found',
    `This instance has no ${type} with this id. Ids are given by POST.`,
  );
}

/** The current version, unless another is named. */
export async function read(
  provisioning: Provisioning,
  context: CallerContext,
  type: SfmType,
  id: string,
  version?: string,
): Promise<Stored> {
  const instance = await instanceToRead(provisioning, context, type);
  const row = await requireRow(instance, type, id);
  const isPossible = version === undefined || /^\d{1,9}$/.test(version);
  const [resource] = await instance.load(isPossible ? [versionPath(type, id, version ?? row.version)] : []);
  if (resource === undefined)
    throw new Problem('version-not-found', `This ${type} has the versions 1 to ${row.version}.`);
  return resource;
}

/** Newest first. */
export async function history(
  provisioning: Provisioning,
  context: CallerContext,
  type: SfmType,
  id: string,
  { count, anchor }: PageWanted,
): Promise<ResourcePage> {
  const instance = await instanceToRead(provisioning, context, type);
  const { version: total } = await requireRow(instance, type, id);
  const newest = anchor ?? total;
  const paths = Array.from({ length: Math.min(count, newest) }, (_, back) =>
    versionPath(type, id, newest - back),
  );
  const matches = await loadFirst(instance, await instance.list(paths));
  return { matches, total, more: newest > matches.length, anchor: newest - matches.length };
}

export async function search(
  provisioning: Provisioning,
  context: CallerContext,
  type: SfmType,
  { clauses, controls }: ParsedSearch<SfmCriterion>,
  wanted: PageWanted,
): Promise<ResourcePage> {
  const { id, base } = await instanceToRead(provisioning, context, type);
  const instance = new Instance(provisioning.store.searches, id, base);
  const isByName = clauses.some(({ anyOf }) => anyOf.some(({ name }) => name));
  const plan = planOf(clauses, isByName ? await prepareNameIndex(provisioning, instance, type) : 'unused');
  return findPage(instance, type, plan, wanted, controls.total !== 'none' || wanted.count === 0);
}
