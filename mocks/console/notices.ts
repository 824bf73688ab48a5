import { randomUUID } from 'node:crypto';
import type { Request, Response } from 'express';
import { LRUCache } from 'lru-cache';
import type { Notice } from './visit.js';

const COOKIE = 'freg-fhir-notice';

/**
 * Carries a notice from a form's post to the page that follows it. Each is shown once, since it may no longer be true
 * when the page is reloaded or returned to.
 */
export class Notices {
  readonly #waiting = new LRUCache<string, Notice>({ max: 100 });

  leave(response: Response, notice: Notice): void {
    const id = randomUUID();
    this.#waiting.set(id, notice);
    response.cookie(COOKIE, id, { httpOnly: true, sameSite: 'strict', maxAge: 60_000 });
  }

  take(request: Request): Notice | undefined {
    const id = new RegExp(`${COOKIE}=([\\w-]+)`).exec(request.headers.cookie ?? '')?.[1] ?? '';
    const notice = this.#waiting.get(id);
    this.#waiting.delete(id);
    return notice;
  }
}
