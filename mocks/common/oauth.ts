import { hasBodyType, json, type MockRequest, type Reply } from './http.js';

/** A token endpoint's refusal (RFC 6749, section 5.2). */
export class OAuthError extends Error {
  readonly reply: Reply;

  constructor(error: string, description: string, headers?: Record<string, string>) {
    super(description);
    this.reply = json(400, { error, error_description: description }, headers);
  }
}

/** Runs a client's request to a token endpoint or one like it, and turns a refusal into its answer. */
export async function tokenEndpoint(
  request: MockRequest,
  grant: (form: URLSearchParams) => Promise<object>,
  status = 200,
): Promise<Reply> {
  try {
    if (request.method !== 'POST' || !hasBodyType(request, 'application/x-www-form-urlencoded')) {
      throw new OAuthError('invalid_request', 'The request must be a form-encoded POST.');
    }
    return json(status, await grant(new URLSearchParams(request.body)));
  } catch (error) {
    if (error instanceof OAuthError) return error.reply;
    throw error;
  }
}
