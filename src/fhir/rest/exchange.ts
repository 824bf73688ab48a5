import type { Request } from 'express';
import type { Parameters } from '../search/parse.js';
import { parseParameters } from './body.js';
import { negotiate, PLAIN_JSON, type Offer, type Presentation } from './negotiate.js';
import type { OpenRequest } from './route.js';

/** A large answer that is still in our memory. */
export interface Unread {
  readonly bytes: number;
  /** Resolves when the client has taken it, or has gone. */
  readonly read: Promise<void>;
}

/** One request while it is being answered. */
export class Exchange implements OpenRequest {
  readonly request: Request;
  readonly id: string;
  /** As received, without the query. */
  readonly pathname: string;
  readonly path: OpenRequest['path'];
  readonly query: Parameters;
  /** How the answer is written, errors too. JSON until something else has been agreed. */
  presentation: Presentation = PLAIN_JSON;
  /** Set once a token has been verified. */
  caller?: { readonly clientId: string; readonly organisation?: string };
  /** Sent with the answer, whether it is a refusal or not. */
  replyHeaders?: Readonly<Record<string, string>>;
  readonly offer: Offer;
  /** Called when the answer has been written or could not be. */
  onWritten?: (unread?: Unread) => void;

  constructor(request: Request, id: string, offer: Offer) {
    const url = request.originalUrl;
    const mark = url.includes('?') ? url.indexOf('?') : url.length;
    this.request = request;
    this.id = id;
    this.offer = offer;
    this.pathname = url.slice(0, mark);
    this.path = (request.params as OpenRequest['path'] | undefined) ?? {};
    this.query = parseParameters(url.slice(mark + 1));
  }

  /** Whether the client has gone. */
  get isAbandoned(): boolean {
    return this.request.socket.destroyed;
  }

  negotiate(parameters: Parameters = this.query): void {
    this.presentation = negotiate(this.request.headers.accept, parameters, this.offer);
  }

  /** For an answer that is an error whatever the client accepts. */
  negotiateIfPossible(): void {
    try {
      this.negotiate();
    } catch {
      // The error is then written as JSON.
    }
  }
}
