/** Small parts that several pages have. */
import type { Fields } from '../parts.js';
import { withQuery, type Visit } from '../visit.js';
import { html, type Content, type Markup } from './html.js';

/** An `error` is also what a wrong field points to with `aria-describedby`. */
export function notice(kind: 'done' | 'info' | 'warning' | 'error', text: Content): Markup {
  if (kind === 'error') return html`<p class="notice error" id="error" role="alert">${text}</p>`;
  return html`<p class="notice ${kind}" role="${kind === 'done' ? 'status' : 'note'}">${text}</p>`;
}

export function invalidIf(isInvalid: boolean): Content {
  return isInvalid && html`aria-invalid="true" aria-describedby="error" autofocus`;
}

/** A link and not a form, since the policy lets forms lead only to ourselves. */
export function loginButton({ t, parts }: Visit, next: string): Markup {
  return html`<a class="button" href="${withQuery(`${parts.url.pathname}/login`, { next })}"
    >${t('logIn')}</a
  >`;
}

export function formToken({ session }: Visit): Markup {
  return html`<input type="hidden" name="token" value="${session?.formToken}" />`;
}

export function periodFields({ t }: Visit, values: Fields, isInvalid: boolean): Markup[] {
  return (['from', 'to'] as const).map(
    (name) =>
      html`<label
        >${t(name)}
        <input type="date" name="${name}" value="${values[name]}" ${invalidIf(isInvalid && name === 'from')}
      /></label>`,
  );
}

export function csvLink({ t }: Visit, href: string): Markup {
  return html`<a class="button quiet" href="${href}">${t('csv')}</a>`;
}

export function pageNumber({ page = '' }: Fields, most: number): number {
  return /^\d+$/.test(page) ? Math.min(Math.max(Number(page), 1), most) : 1;
}

export function pager(
  { t }: Visit,
  page: number,
  hasNext: boolean,
  linkToPage: (page: number) => string,
): Content {
  if (page === 1 && !hasNext) return false;
  return html`<nav class="actions" aria-label="${t('pages')}">
    ${page > 1 && html`<a class="button quiet" rel="prev" href="${linkToPage(page - 1)}">${t('previous')}</a>`}
    <span>${t('page', { page })}</span>
    ${hasNext && html`<a class="button quiet" rel="next" href="${linkToPage(page + 1)}">${t('next')}</a>`}
  </nav>`;
}

/** Those without a value are left out. */
export function definitions(pairs: readonly (readonly [string, Content])[]): Markup {
  return html`<dl>
    ${pairs.map(
      ([term, value]) =>
        value &&
        html`<dt>${term}</dt>
          <dd>${value}</dd>`,
    )}
  </dl>`;
}
