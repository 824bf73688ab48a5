/** The parts that the console's forms are made of. */
import { html, type Content, type Html } from '../common/html.js';
import { InputError } from '../common/input.js';
import { CONSOLE_PATH, withQuery } from './paths.js';
import type { Fields, Visit } from './visit.js';

/** What is wrong with a form, by field name, in the words of the form. */
export class FormError extends InputError {
  readonly mistakes: Fields;

  constructor(message: string, mistakes: Fields) {
    super(message);
    this.mistakes = mistakes;
  }
}

/** People type numbers with a space after the date, and paste them with dots or dashes. */
export const withoutSeparators = (text = ''): string => text.replace(/[\s.-]/g, '');

/** Turns a Norwegian date, 14.3.1985, into 1985-03-14. Anything else is left as it is. */
export function isoDate(text: string): string {
  return text.replace(
    /^(\d\d?)\.(\d\d?)\.(\d{4})$/,
    (_all, day: string, month: string, year: string) =>
      `${year}-${month.padStart(2, '0')}-${day.padStart(2, '0')}`,
  );
}

export function postForm(
  { here, ticket }: Visit,
  hidden: Fields,
  controls: Content,
  style = 'buttons',
): Html {
  const inputs = Object.entries({ back: here, ...hidden }).map(
    ([name, value]) => html`<input type="hidden" name="${name}" value="${value}" />`,
  );
  // The ticket is in the address, since a browser may fill in a hidden field's old value when it reloads a page.
  const action = withQuery(`${CONSOLE_PATH}/actions`, { ticket });
  return html`<form class="${style}" method="post" action="${action}">${inputs}${controls}</form>`;
}

export function button(action: string, label: string): Html {
  return html`<button name="action" value="${action}">${label}</button>`;
}

export interface Field {
  name: string;
  label: string;
  hint?: string;
  /** Labels by value. A field that has them is a list to choose from. */
  options?: Fields;
}

export function field({ name, label, hint, options }: Field, values: Fields, mistakes: Fields = {}): Html {
  const remark = mistakes[name] ?? hint;
  const attributes = html`id="${name}" name="${name}" aria-invalid="${String(name in mistakes)}"
  ${remark && html`aria-describedby="${name}-remark"`}`;
  const choices = Object.entries(options ?? {}).map(
    ([value, text]) =>
      html`<option value="${value}" ${value === values[name] && 'selected'}>${text}</option>`,
  );
  return html`<div class="field">
    <label for="${name}">${label}</label>
    ${
      options
        ? html`<select ${attributes}>
            ${choices}
          </select>`
        : html`<input ${attributes} value="${values[name]}" autocomplete="off" />`
    }
    ${remark && html`<p id="${name}-remark">${remark}</p>`}
  </div>`;
}
