import type { Sandbox } from '../sandbox/running-sandbox.js';
import type { Fields } from './visit.js';

export interface Done {
  notice?: string;
  /** The page to show next. It is the one that the button was on when left out. */
  goTo?: string;
}

/** What a button does. It refuses by throwing an `InputError`. */
export type Action = (sandbox: Sandbox, form: Fields) => Done | Promise<Done>;
