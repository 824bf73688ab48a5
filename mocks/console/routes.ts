import { randomUUID } from 'node:crypto';
import express, { Router, type ErrorRequestHandler, type Request } from 'express';
import { html } from '../common/html.js';
import { isObject, textAt } from '../common/input.js';
import { explain, originOf } from '../control/api.js';
import type { Sandbox } from '../sandbox/running-sandbox.js';
import { addPage } from './add-page.js';
import { addPerson } from './add-person.js';
import { SCRIPT, STYLE } from './assets.js';
import { detailPage } from './detail-page.js';
import { faultActions } from './faults.js';
import { homePage } from './home-page.js';
import { layout } from './layout.js';
import { lifeEventActions } from './life-events.js';
import { matchPage } from './match-page.js';
import { Notices } from './notices.js';
import { ADD_PATH, CONSOLE_PATH, MATCH_PATH } from './paths.js';
import { personPage } from './person-page.js';
import { Presses } from './presses.js';
import type { ConsolePage, Fields, Visit } from './visit.js';
import { watchActions } from './watch-panel.js';
import { Watcher } from './watcher.js';

/** Pages made on the server, and forms that post and redirect. It all works without script. */
export function consolePages(sandbox: Sandbox): Router {
  const router = Router();
  const notices = new Notices();
  const watcher = new Watcher(sandbox);
  const presses = new Presses(sandbox, {
    ...lifeEventActions,
    ...faultActions,
    ...watchActions(watcher),
    add: addPerson,
  });

  const visitOf = (request: Request): Visit => ({
    sandbox,
    origin: originOf(request),
    here: request.method === 'GET' ? request.originalUrl : '/',
    query: fieldsOf(request.query),
    ticket: randomUUID(),
    notice: notices.take(request),
  });

  function page(
    path: string,
    make: (visit: Visit, segments: Fields) => ConsolePage | Promise<ConsolePage>,
  ): void {
    router.get(path, async (request, response) => {
      const visit = visitOf(request);
      const made = await make(visit, fieldsOf(request.params));
      response.status(made.status ?? 200).send(layout(made, visit).markup);
    });
  }

  page('/', homePage);
  page(ADD_PATH, addPage);
  page(MATCH_PATH, matchPage);
  page(`${CONSOLE_PATH}/persons/:number`, (visit, { number = '' }) => personPage(visit, number, watcher));
  page(`${CONSOLE_PATH}/persons/:number/:caller`, (visit, { number = '', caller = '' }) =>
    detailPage(visit, number, caller),
  );
  router.get(`${CONSOLE_PATH}/style.css`, (_request, response) => response.type('css').send(STYLE));
  router.get(`${CONSOLE_PATH}/script.js`, (_request, response) => response.type('js').send(SCRIPT));

  router.post(`${CONSOLE_PATH}/actions`, express.urlencoded(), async (request, response) => {
    const { goTo, notice } = await presses.press(textAt(request.query, 'ticket'), fieldsOf(request.body));
    if (notice) notices.leave(response, notice);
    response.redirect(303, goTo);
  });

  const showError: ErrorRequestHandler = (error, request, response, next) => {
    if (response.headersSent) return next(error);
    const { status, message } = explain(error);
    const body = html`<h1>That did not work</h1>
      <p class="lead" role="alert">${message}</p>
      <p><a href="/">All people</a></p>`;
    response.status(status).send(layout({ title: 'That did not work', body }, visitOf(request)).markup);
  };
  return router.use(showError);
}

/** Trims each value, and leaves out those that are empty or repeated. */
function fieldsOf(parsed: unknown): Fields {
  const names = isObject(parsed) ? Object.keys(parsed) : [];
  const values = names.map((name) => [name, textAt(parsed, name)?.trim()] as const);
  return Object.fromEntries(values.filter(([, value]) => value));
}
