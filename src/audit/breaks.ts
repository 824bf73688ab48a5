/** What can be wrong with the chain, and how an operator is told. */

export interface Break {
  readonly kind: 'changed' | 'missing' | 'inserted' | 'unknown-key';
  readonly first: number;
  readonly last: number;
}

function inWords({ kind, first, last }: Break): string {
  const [records, is, has] =
    first === last ? [`Record ${first}`, 'is', 'has'] : [`Records ${first} to ${last}`, 'are', 'have'];
  return {
    changed: `${records} ${has} been changed or forged.`,
    missing: `${records} ${is} missing, so record ${last + 1} cannot be checked.`,
    inserted: `${records} ${has} been put in from outside.`,
    'unknown-key': `${records} ${has} a key that is not in SERVICE_KEY. List every key that has been in use, newest first.`,
  }[kind];
}

/** The breaks that have been met, in order. Neighbours of one kind are one, so a lost key does not give a million lines. */
export class Breaks {
  readonly #all: Break[] = [];

  add(found: Break): void {
    const previous = this.#all.at(-1);
    if (previous?.kind === found.kind && previous.last + 1 === found.first)
      this.#all[this.#all.length - 1] = { ...previous, last: found.last };
    else this.#all.push(found);
  }

  get lines(): string[] {
    return this.#all.map(inWords);
  }
}
