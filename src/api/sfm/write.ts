/** The one way that a resource gets into an instance, for superusers, the bootstrap and the operator alike. */
import { randomUUID } from 'node:crypto';
import type { Organization } from 'fhir/r4.js';
import type { Item } from '../../lookup/release.js';
import type { Principal } from '../../access/caller.js';
import { OWN } from '../../fhir/urls.js';
import { Finder } from './finder.js';
import { changeReason, storedItem } from './items.js';
import type { Incoming } from './incoming.js';
import type { Instance } from './instance.js';
import { relinkPersons, withRoleLinks } from './links.js';
import { applyOrganizationRules } from './organisation-rules.js';
import { checkUnique } from './people-rules.js';
import { checkReferences } from './references.js';
import { numbersOf, type SfmResource, type SfmType, type Stored } from './resources.js';

export interface Saved {
  readonly item: Item & { readonly resource: Stored };
  /** The Persons whose links it changed, and the earlier version if it had a number that this one has not. */
  readonly changed: readonly Item[];
}

async function applyRules(
  instance: Instance,
  resource: SfmResource,
  { id, finder, previous }: { id: string; finder: Finder; previous?: Stored },
): Promise<SfmResource> {
  if (resource.resourceType === 'Organization')
    return applyOrganizationRules(instance, resource, {
      id,
      finder,
      previous: previous as Stored<Organization> | undefined,
    });
  await checkUnique(instance, resource, previous);
  return resource.resourceType === 'Person' ? withRoleLinks(instance, resource) : resource;
}

export interface WriteOptions {
  readonly previous?: Stored;
  /** The id of the resource, if it is new and has been given one already. */
  readonly id?: string;
  /** The types of the resources that the same change creates, by id. They can be referred to before they are stored. */
  readonly coming?: ReadonlyMap<string, SfmType>;
  /** That of the change, if this is one of its several steps. */
  readonly finder?: Finder;
  /** For the audit log, where it is not a plain create or update. */
  readonly reason?: string;
}

export async function write(
  instance: Instance,
  { clientId }: Principal,
  { resource, references }: Incoming,
  {
    previous,
    id = previous?.id ?? randomUUID(),
    coming,
    finder = new Finder(instance),
    reason,
  }: WriteOptions = {},
): Promise<Saved> {
  // By way of UTF-8, since encodeURIComponent throws on half a surrogate pair.
  const source = `${OWN}client/${encodeURIComponent(Buffer.from(clientId).toString())}`;
  await checkReferences(instance, resource, references, coming);
  const saved = await instance.save(
    await applyRules(instance, resource, { id, finder, previous }),
    source,
    previous,
    id,
  );
  const relinked =
    saved.resourceType === 'Person' ? [] : await relinkPersons(instance, finder, saved, source, previous);
  // An update that takes a number off a resource concerns that number's holder too.
  const lost = previous && numbersOf(previous).some((number) => !numbersOf(saved).includes(number));
  const replaced = lost ? [storedItem('sfm-replaced', previous, instance.base)] : [];
  return {
    item: { ...storedItem(reason ?? changeReason(saved, previous), saved, instance.base), resource: saved },
    changed: [
      ...replaced,
      ...relinked.map((person) => storedItem(reason ?? 'sfm-relinked', person, instance.base)),
    ],
  };
}
