/** A list on its way out. It gives its title and size, and never its members. */
import type { List } from 'fhir/r4.js';
import type { Item } from '../../lookup/release.js';
import type { ListRow } from '../../watch/tables.js';
import { OWN_EXTENSION } from '../common/urls.js';

export function listItem({ id, title, size, created_at }: ListRow, reason: string): Item {
  const resource: List = {
    resourceType: 'List',
    id,
    extension: [{ url: `${OWN_EXTENSION}list-size`, valueUnsignedInt: size }],
    status: 'current',
    mode: 'working',
    title: title ?? undefined,
    date: created_at,
  };
  return { resource, describe: () => ({ reason, reference: `List/${id}` }) };
}
