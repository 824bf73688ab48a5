import { LRUCache } from 'lru-cache';
import { InputError } from '../common/input.js';
import type { Sandbox } from '../sandbox/running-sandbox.js';
import type { Action } from './action.js';
import { FormError } from './forms.js';
import { ownPage } from './paths.js';
import type { Fields, Notice } from './visit.js';

export interface Outcome {
  goTo: string;
  notice?: Notice;
}

/** Runs the action of a pressed button. The same press from the same page gets the first one's outcome. */
export class Presses {
  readonly #sandbox: Sandbox;
  readonly #actions: ReadonlyMap<string, Action>;
  readonly #outcomes = new LRUCache<string, Promise<Outcome>>({ max: 200 });

  constructor(sandbox: Sandbox, actions: Record<string, Action>) {
    this.#sandbox = sandbox;
    this.#actions = new Map(Object.entries(actions));
  }

  press(ticket: string | undefined, form: Fields): Promise<Outcome> {
    if (ticket === undefined) return this.#run(form);
    const key = JSON.stringify([ticket, form]);
    const outcome = this.#outcomes.get(key) ?? this.#run(form);
    this.#outcomes.set(key, outcome);
    return outcome;
  }

  async #run(form: Fields): Promise<Outcome> {
    const { pathname, search } = ownPage(form.back);
    const action = this.#actions.get(form.action ?? '');
    if (!action) throw new InputError('The console has no such button.');
    try {
      const { notice, goTo = pathname + search } = await action(this.#sandbox, form);
      return { goTo, notice: notice === undefined ? undefined : { text: notice } };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const mistakes = error instanceof FormError ? error.mistakes : {};
      return { goTo: pathname + search, notice: { text: error.message, refused: { typed: form, mistakes } } };
    }
  }
}
