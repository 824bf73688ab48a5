import { createHash } from 'node:crypto';
import type { Reply } from '../common/http.js';
import { html, type Html } from '../common/html.js';
import { loginUsers } from './login-users.js';
import type { LoginRequest } from './logins.js';

// prettier-ignore
const STYLE = html`<style>
  body { margin: 0; background: #f3f5f7; color: #1b2733; font: 1rem/1.45 system-ui, sans-serif }
  main { max-width: 34rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere }
  ul { padding: 0; list-style: none }
  li, details { margin: .5rem 0; padding: .75rem; border: 1px solid #c5ced6; border-radius: .4rem; background: #fff }
  li p { margin: .4rem 0 0 }
  label { display: block; margin: .6rem 0 }
  input, select { display: block; box-sizing: border-box; width: 100%; padding: .4rem; font: inherit }
  button { padding: .5rem .9rem; border: 1px solid #14507d; border-radius: .3rem; background: #14507d; color: #fff; font: inherit; cursor: pointer }
  button[name=cancel] { background: none; color: #14507d }
  small { color: #4a5866 }
</style>`;

// prettier-ignore
const SUBMIT = html`<script>document.forms[0].submit()</script>`;

/** Allows exactly this inline element under the content security policy. */
function hashOf(element: Html): string {
  const content = element.markup.replace(/^<\w+>|<\/\w+>$/g, '');
  return `'sha256-${createHash('sha256').update(content).digest('base64')}'`;
}

function page(status: number, title: string, content: Html): Reply {
  return {
    status,
    headers: {
      'content-type': 'text/html; charset=utf-8',
      'cache-control': 'no-store',
      'content-security-policy': `default-src 'none'; style-src ${hashOf(STYLE)}; script-src ${hashOf(SUBMIT)}; frame-ancestors 'none'`,
    },
    body: html`<!doctype html>
      <html lang="en">
        <head>
          <meta charset="utf-8" />
          <meta name="viewport" content="width=device-width, initial-scale=1" />
          <title>${title} · Mock HelseID</title>
          ${STYLE}
        </head>
        <body>
          <main>
            <small>Mock HelseID, for tests only</small>
            <h1>${title}</h1>
            ${content}
          </main>
        </body>
      </html>`.markup,
  };
}

export function withQuery(uri: string, parameters: Record<string, string>): URL {
  const url = new URL(uri);
  for (const [name, value] of Object.entries(parameters)) url.searchParams.append(name, value);
  return url;
}

export function redirect(url: URL): Reply {
  return { status: 303, headers: { location: url.href, 'cache-control': 'no-store' }, body: '' };
}

export function loginPage(action: URL, { redirectUri }: LoginRequest): Reply {
  const choices = Object.entries(loginUsers).map(
    ([key, { name, pid, securityLevel = 4, description }]) =>
      html`<li>
        <button name="user" value="${key}" aria-describedby="${key}">${name}</button>
        <p id="${key}">${description} <small>${pid}, security level ${securityLevel}</small></p>
      </li>`,
  );
  return page(
    200,
    'Choose a test user',
    html`<p>You will be sent back to ${redirectUri}.</p>
      <form method="post" action="${action.href}">
        <ul>
          ${choices}
        </ul>
      </form>
      <details>
        <summary>Someone else</summary>
        <form method="post" action="${action.href}">
          <label>Synthetic fødselsnummer <input name="pid" inputmode="numeric" required /></label>
          <label>Name <input name="name" /></label>
          <label>
            Security level
            <select name="securityLevel">
              ${[4, 3, 2].map((level) => html`<option>${level}</option>`)}
            </select>
          </label>
          <button>Log in</button>
        </form>
      </details>
      <form method="post" action="${action.href}"><button name="cancel" value="yes">Cancel</button></form>`,
  );
}

/** The answer for `response_mode=form_post`, which is what ASP.NET asks for by default. */
export function formPostPage(redirectUri: string, parameters: Record<string, string>): Reply {
  const fields = Object.entries(parameters).map(
    ([name, value]) => html`<input type="hidden" name="${name}" value="${value}" />`,
  );
  return page(
    200,
    'Back to the application',
    html`<form method="post" action="${redirectUri}">${fields}<button>Continue</button></form>
      ${SUBMIT}`,
  );
}

export const refusalPage = (cause: string): Reply =>
  page(400, 'The request was refused', html`<p>${cause}</p>`);

export const confirmLogoutPage = (): Reply =>
  page(200, 'Log out?', html`<form method="post"><button name="confirm" value="yes">Log out</button></form>`);

export const loggedOutPage = (): Reply =>
  page(200, 'You are logged out', html`<p>You can close this window.</p>`);
