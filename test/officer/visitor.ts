/** A visitor of the officer's page over plain HTTP, with a browser's cookies. The benchmark uses it too. */
import { parseSetCookie } from 'cookie';
import type { LoginUser } from '../../mocks/helseid/login-users.js';
import { organisations, type HelseId } from '../../mocks/testing/index.js';

const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', '#39': "'" };

const unescaped = (markup: string) =>
  markup.replace(/&(amp|lt|gt|quot|#39);/g, (_, name: string) => ENTITIES[name] ?? '');
export const textOf = (markup: string) =>
  unescaped(markup.replace(/<[^>]*>/g, ' '))
    .replace(/\s+/g, ' ')
    .trim();

/** The text of each cell in the bodies of the tables. */
export const rowsIn = (markup: string) =>
  [...markup.matchAll(/<tr>\s*<th scope="row".*?<\/tr>/gs)].map(([row]) =>
    [...row.matchAll(/<t[hd] .*?<\/t[hd]\s*>/gs)].map(([cell]) => textOf(cell)),
  );

export class Visitor {
  readonly cookies = new Map<string, string>();
  token = '';

  /** Where the service listens, which need not be its PUBLIC_URL. */
  url: string;
  readonly organisation: string;

  constructor(url: string, organisation: string = organisations.clinic) {
    this.url = url;
    this.organisation = organisation;
  }

  /** A path without a leading slash is one of the organisation's pages. Redirects within the service are followed. */
  async get(path: string, init: RequestInit = {}): Promise<Shown> {
    const url = this.url + (path.startsWith('/') ? path : `/officer/${this.organisation}/${path}`);
    const cookie = [...this.cookies].map((pair) => pair.join('=')).join('; ');
    const response = await fetch(url, { ...init, redirect: 'manual', headers: { cookie, ...init.headers } });
    for (const { name, value } of response.headers.getSetCookie().map((each) => parseSetCookie(each))) {
      if (value) this.cookies.set(name, value);
      else this.cookies.delete(name);
    }
    const body = Buffer.from(await response.arrayBuffer()).toString();
    const location = response.headers.get('location');
    if (location?.startsWith('/')) return this.get(location);
    this.token = /name="token" value="([^"]+)"/.exec(body)?.[1] ?? this.token;
    return new Shown(url.slice(this.url.length), response, body);
  }

  post(path: string, fields: Record<string, string> = {}, headers: Record<string, string> = {}) {
    return this.get(path, {
      method: 'POST',
      body: new URLSearchParams({ token: this.token, ...fields }),
      headers,
    });
  }

  /** Gives the path that HelseID sends the browser back to. */
  async beginLogin(helseId: HelseId, user: LoginUser = 'privacy-officer', query = '') {
    const { headers } = await this.get(`/officer/login${query}`);
    const { pathname, search } = await helseId.logIn(headers.get('location') ?? '', user);
    return pathname + search;
  }

  async logIn(helseId: HelseId, user?: LoginUser, query?: string) {
    return this.get(await this.beginLogin(helseId, user, query));
  }
}

export class Shown {
  readonly status: number;
  readonly headers: Headers;
  readonly path: string;
  readonly body: string;

  constructor(path: string, response: Response, body: string) {
    this.path = path;
    this.body = body;
    this.status = response.status;
    this.headers = response.headers;
  }

  get text() {
    return textOf(this.body);
  }

  get rows() {
    return rowsIn(this.body);
  }

  /** Its status and heading. */
  get verdict() {
    return `${this.status} ${textOf(/<h1.*?<\/h1>/s.exec(this.body)?.[0] ?? '')}`;
  }

  get letter() {
    return /<article.*<\/article>/s.exec(this.body)?.[0] ?? '';
  }

  links(pattern: RegExp) {
    const all = [...this.body.matchAll(/<a\s[^>]*href="([^"]+)"/g)].map(([, href = '']) => unescaped(href));
    return all.filter((href) => pattern.test(href));
  }
}
