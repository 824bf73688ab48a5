import { Problem } from '../../platform/problem.js';
import type { Instance, ResourceRow } from './instance.js';
import { scan, type Plan } from './pages.js';
import type { SfmType } from './resources.js';

/** A change reads while the instance is locked, and on SQLite the whole database. */
const MOST_CHARACTERS_READ = 16 * 1024 * 1024;

/** A row without its resource takes about as long to read as this many characters. */
const CHARACTERS_PER_ROW = 100;

/** To look for one typed word in a character takes about as long as to read this many. */
const CHARACTERS_PER_COST = 50;

/** This much matching is covered by a resource's own size, so that ordinary names cost nothing more. */
const ORDINARY_COST = 1000;

/** Finds the resources of one change, within a limit on how much it reads for them all. */
export class Finder {
  readonly #instance: Instance;
  #charactersRead = 0;

  constructor(instance: Instance) {
    this.#instance = instance;
  }

  countAsRead({ size }: Pick<ResourceRow, 'size'>): void {
    this.#charactersRead += size;
    if (this.#charactersRead <= MOST_CHARACTERS_READ) return;
    throw new Problem(
      'change-too-costly',
      'This change has to read too much. Put an identifier in each condition, or send fewer entries.',
    );
  }

  async allRows(type: SfmType): Promise<ResourceRow[]> {
    const rows = await this.#instance.rows(type);
    this.countAsRead({ size: rows.length * CHARACTERS_PER_ROW });
    return rows;
  }

  /** At most two, which is enough to tell one match from several. */
  async find(type: SfmType, { filter, matches, costOf }: Plan): Promise<ResourceRow[]> {
    if (matches === undefined) return this.#instance.rows(type, filter, { after: 0, limit: 2 });
    // The index of names only narrows what `matches` is tried on, and is left out while it lacks some resources.
    const isIndexed = filter.names?.length && (await this.#instance.names(type).unindexed(1)).length === 0;
    const usable = isIndexed ? filter : { ...filter, names: [] };
    const found: ResourceRow[] = [];
    for await (const { row, resource } of scan(this.#instance, type, usable)) {
      const extraCost = Math.max(0, (costOf?.(resource) ?? 0) - ORDINARY_COST);
      this.countAsRead({ size: row.size + extraCost * CHARACTERS_PER_COST });
      if (matches(resource) && found.push(row) === 2) break;
    }
    return found;
  }
}
