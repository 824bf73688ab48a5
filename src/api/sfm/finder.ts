import { Problem } from '../../platform/problem.js';
import type { Instance, ResourceRow } from './instance.js';
import { scan, type Plan } from './pages.js';
import type { SfmType } from './resources.js';

/** A change reads while the instance is locked, and on SQLite the whole database. */
const MOST_CHARACTERS_READ = 16 * 1024 * 1024;

/** A row without its resource takes about as long to read as this many characters. */
const CHARACTERS_PER_ROW = 100;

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
  async find(type: SfmType, { filter, matches }: Plan): Promise<ResourceRow[]> {
    if (matches === undefined) return this.#instance.rows(type, filter, { after: 0, limit: 2 });
    const found: ResourceRow[] = [];
    for await (const { row, resource } of scan(this.#instance, type, filter)) {
      this.countAsRead(row);
      if (matches(resource) && found.push(row) === 2) break;
    }
    return found;
  }
}
