import { html, type Html } from '../common/html.js';
import { CONTROL_PATH } from '../control/operation.js';
import { levelName } from '../sandbox/summary.js';
import { faultBanners } from './faults.js';
import { ADD_PATH, CONSOLE_PATH, MATCH_PATH } from './paths.js';
import type { ConsolePage, Visit } from './visit.js';

export function layout({ title, body }: ConsolePage, visit: Visit): Html {
  const { notice, query } = visit;
  const { env } = visit.sandbox;
  return html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>${title} · freg-fhir sandbox</title>
        <link rel="icon" href="data:," />
        <link rel="stylesheet" href="${CONSOLE_PATH}/style.css" />
        <script src="${CONSOLE_PATH}/script.js"></script>
      </head>
      <body>
        <a class="skip" href="#main">Skip to the content</a>
        <header class="top">
          <a class="brand" href="/">freg-fhir <span>sandbox</span></a>
          <nav aria-label="Console">
            <a href="/">People</a>
            <a href="${ADD_PATH}">Add a person</a>
            <a href="${MATCH_PATH}">Try $match</a>
            ${env.OFFICER_CLIENT_ID && html`<a href="${env.PUBLIC_URL}/officer/login">Officer's page</a>`}
          </nav>
          <form role="search" action="/">
            <input
              type="search"
              name="q"
              value="${query.q}"
              aria-label="Name or number"
              placeholder="Name or number"
            />
            <button>Search</button>
          </form>
        </header>
        <main id="main">
          ${faultBanners(visit)}
          ${notice?.refused && html`<p class="banner fault" role="alert">${notice.text}</p>`}
          ${notice && !notice.refused && html`<p class="banner" role="status">${notice.text}</p>`} ${body}
        </main>
        <footer>
          Everyone here is a test person with a synthetic number.
          <a href="/fhir/metadata">FHIR capabilities</a>
          <a href="${CONTROL_PATH}/openapi.json">Control API</a>
          <a href="${CONTROL_PATH}/calls">Calls to the register</a>
        </footer>
      </body>
    </html>`;
}

/** The level is always in words too, so that it never rests on colour alone. */
export function badge(level: string): Html {
  return html`<span class="badge" data-level="${level}">${levelName(level)}</span>`;
}
