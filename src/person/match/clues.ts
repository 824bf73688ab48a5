import type { Code } from '../codes.js';

export interface TypedWord {
  /** As `wordsOf` gives it. */
  readonly text: string;
  /** With its apostrophes, which a register needs. */
  readonly asTyped: string;
  /** `any` is for a middle name, and for a name that came as one text. */
  readonly part: 'given' | 'family' | 'any';
}

/** What a caller knows of the person whom they look for. Any of it may hold a mistake. */
export interface Clues {
  /** Digits. Unless `isValid`, no person has them as they stand. */
  readonly number?: { readonly digits: string; readonly isValid: boolean };
  /** The given names first and the family name last. It is empty when no name was sent. */
  readonly name: readonly TypedWord[];
  /** `YYYY`, `YYYY-MM` or `YYYY-MM-DD`. A full date need not be a day in the calendar. */
  readonly born?: string;
  readonly postalCode?: string;
  readonly town?: string;
  readonly sex?: Code<'sex'>;
}

/** How one clue compares with what is registered. */
export interface Likeness {
  /** Ranks the candidates: 0 for agreement, about 1 for a common mistake, and more for a rare one. */
  readonly cost: number;
  /** How many mistakes the caller must have made, if this is the person. */
  readonly mistakes: number;
  /** In plain words, which never quote a value. */
  readonly reasons: readonly string[];
}

export function likeness(cost: number, mistakes: number, ...reasons: string[]): Likeness {
  return { cost, mistakes, reasons };
}

export function together(all: readonly Likeness[]): Likeness {
  return {
    cost: all.reduce((sum, { cost }) => sum + cost, 0),
    mistakes: all.reduce((sum, { mistakes }) => sum + mistakes, 0),
    reasons: [...new Set(all.flatMap(({ reasons }) => reasons))],
  };
}
