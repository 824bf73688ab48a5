import type { Html } from '../common/html.js';
import type { Sandbox } from '../sandbox/running-sandbox.js';

/** The values of a form or a query, by field name. */
export type Fields = Readonly<Record<string, string | undefined>>;

/** What came of the last button that was pressed. */
export interface Notice {
  text: string;
  /** Set when nothing was done. The form is shown again with what was typed, and what is wrong with each field. */
  refused?: { typed: Fields; mistakes: Fields };
}

/** One request for a page. */
export interface Visit {
  sandbox: Sandbox;
  /** The origin as the browser has it, for commands to copy. */
  origin: string;
  /** The page's path and query, for its forms to come back to. */
  here: string;
  query: Fields;
  /** New for each page that is sent, so that a form that is posted twice can be recognised. */
  ticket: string;
  notice?: Notice;
}

export interface ConsolePage {
  title: string;
  body: Html;
  status?: number;
}
