import { parseJson, type MockRequest } from '../common/http.js';

export interface RegisterCall {
  method: string;
  /** Below the API's base URL, such as `/personer/soek`. */
  path: string;
  query: Record<string, string[]>;
  /** Parsed when it is JSON. */
  body: unknown;
}

export const CALLS_KEPT = 5000;

/** The latest calls that the register received, oldest first. */
export class CallLog {
  readonly calls: RegisterCall[] = [];

  record({ method, url, body }: MockRequest, path: string): void {
    const { searchParams } = url;
    const names = [...new Set(searchParams.keys())];
    const query = Object.fromEntries(names.map((name) => [name, searchParams.getAll(name)]));
    this.calls.push({ method, path, query, body: body === '' ? undefined : (parseJson(body) ?? body) });
    if (this.calls.length > CALLS_KEPT) this.calls.shift();
  }

  clear(): void {
    this.calls.length = 0;
  }
}
