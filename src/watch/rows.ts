import { chunks } from '../platform/concurrency.js';
import { ROWS_PER_STATEMENT } from '../platform/database/batched.js';

/** Runs a statement for each slice of the items, and none if there are no items. Gives the rows of them all. */
export async function inSlices<Item, Row>(
  items: readonly Item[],
  statement: (slice: Item[]) => { execute(): Promise<Row[]> },
): Promise<Row[]> {
  const rows: Row[] = [];
  for (const slice of chunks(items, ROWS_PER_STATEMENT)) rows.push(...(await statement(slice).execute()));
  return rows;
}

export function groupedBy<Item, Key>(items: readonly Item[], keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}
