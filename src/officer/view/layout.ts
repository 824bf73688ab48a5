import { linkTo, type HtmlPage, type Section, type Visit } from '../visit.js';
import { html, type Content, type Markup } from './html.js';
import { formToken } from './pieces.js';
import { organisationName } from './record-words.js';

const SECTIONS: readonly Section[] = ['patient', 'reviews', 'activity', 'records'];

function languageLink({ language, parts, here }: Visit): Markup {
  const other = language === 'nb' ? 'en' : 'nb';
  const href = `${parts.url.pathname}${here}${here.includes('?') ? '&' : '?'}lang=${other}`;
  return html`<a href="${href}" lang="${other}" hreflang="${other}"
    >${other === 'en' ? 'English' : 'Norsk'}</a
  >`;
}

function account(visit: Visit): Content {
  const { t, parts, session, organisation } = visit;
  if (session === undefined) return false;
  const hasSeveral = organisation && parts.organisations.officerAt(session.user.number).length > 1;
  return html`${hasSeveral && html`<a href="${parts.url.pathname}">${t('changeOrganisation')}</a>`}
    <span>${session.user.name}</span>
    <form method="post" action="${parts.url.pathname}/logout">
      ${formToken(visit)}<button class="quiet">${t('logOut')}</button>
    </form>`;
}

function menu({ t, parts, organisation }: Visit, current?: Section): Content {
  if (organisation === undefined) return false;
  const link = (section: Section): Markup =>
    html`<a
      href="${linkTo({ parts, organisation }, section)}"
      aria-current="${section === current ? 'page' : 'false'}"
      >${t(section)}</a
    >`;
  return html`<nav aria-label="${t('menu')}">${SECTIONS.map(link)}</nav>`;
}

/** A title goes into the browser's history, so it never names a person. */
export function layout(visit: Visit, { title, body, section }: HtmlPage): Markup {
  const { t, language, organisation } = visit;
  const root = visit.parts.url.pathname;
  return html`<!doctype html>
    <html lang="${language}">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>${[...new Set([title, t('siteName')])].join(' · ')}</title>
        <link rel="icon" href="data:," />
        <link rel="stylesheet" href="${root}/style.css" />
        <script src="${root}/script.js" defer></script>
      </head>
      <body>
        <header>
          <a class="skip" href="#main">${t('skip')}</a>
          <div class="top">
            <p class="brand">
              <a href="${root}">${t('siteName')}</a> ${organisation && organisationName(visit, organisation)}
            </p>
            <div class="account">${languageLink(visit)} ${account(visit)}</div>
          </div>
          ${menu(visit, section)}
        </header>
        <main id="main" data-section="${section}">
          <h1 id="title">${title}</h1>
          ${body}
        </main>
        <footer>${t('footer')}</footer>
      </body>
    </html>`;
}
