/** Shows a change reaching a clinic's watch list, or rightly not reaching it. */
import { html, type Content, type Html } from '../common/html.js';
import { levelName, type PersonSummary } from '../sandbox/summary.js';
import type { Action } from './action.js';
import { codeBlock } from './exchange.js';
import { button, postForm } from './forms.js';
import type { Visit } from './visit.js';
import type { Poll, Watcher, WatchReport } from './watcher.js';

export function watchActions(watcher: Watcher): Record<string, Action> {
  return {
    watch: (_sandbox, { number = '' }) => watcher.start(number).then(() => ({})),
    unwatch: () => watcher.stop().then(() => ({ notice: 'The watch list has been erased.' })),
  };
}

export function watchOffer(visit: Visit, number: string): Html {
  return postForm(visit, { number }, [
    button('watch', 'Watch this person'),
    html`<span>Put them on a clinic's watch list, and see which life events it is told of.</span>`,
  ]);
}

export function watchPanel(visit: Visit, report: WatchReport): Html {
  const { polls, copy, warnings, latest } = report;
  return html`<section class="panel watch" aria-labelledby="watch">
    <h2 id="watch">Watch list</h2>
    <p>A clinic with a plain look-up polls each time that you load this page. Play a life event below.</p>
    ${warnings.map((warning) => html`<p class="banner fault">${warning}</p>`)}
    <div class="panels">
      <table>
        <thead>
          <tr>
            <th>Changed in the register</th>
            <th>The clinic is told, latest first</th>
          </tr>
        </thead>
        <tbody>
          ${polls.map(row)}
        </tbody>
      </table>
      <div>
        <h3>The clinic's copy</h3>
        <p class="copy">${copy ? copyText(copy) : 'None yet'}</p>
        ${verdict(report)}
      </div>
    </div>
    <details>
      <summary>The latest poll: HTTP ${latest.status}</summary>
      ${codeBlock('The latest poll', `GET ${latest.path}\n\n${JSON.stringify(latest.body, null, 2)}`)}
    </details>
    ${postForm(visit, {}, [button('unwatch', 'Stop watching'), html`<a href="${visit.here}">Poll again</a>`])}
  </section>`;
}

function row({ changed, told }: Poll): Html {
  return html`<tr>
    <td>${changed.length > 0 ? html`<code>${changed.join(', ')}</code>` : 'Nothing'}</td>
    <td>${told.length > 0 ? html`<mark>${told.join(', ')}</mark>` : 'Nothing'}</td>
  </tr>`;
}

function copyText({ name, level, redacted, addresses }: PersonSummary): string {
  const where = addresses.map(({ value }) => value);
  return [name, levelName(level), ...where, ...(redacted ? ['Whereabouts withheld'] : [])].join('\n');
}

/** Silence is called right only when a fresh look-up agrees with the copy. */
function verdict({ polls, isCurrent, warnings }: WatchReport): Content {
  if (isCurrent === undefined) return undefined;
  if (!isCurrent) return html`<p class="verdict stale">Out of date: a look-up now gives something else.</p>`;
  const wasSilent = polls[0]?.told.length === 0 && warnings.length === 0;
  return html`<p class="verdict">
    Up to date: a look-up now gives the same.
    ${wasSilent && 'So it was right to tell nothing. A notice alone would reveal a change that the clinic may not see.'}
  </p>`;
}
