import express, { Router, type ErrorRequestHandler, type Request } from 'express';
import { dig, InputError, textAt } from '../common/input.js';
import type { Sandbox } from '../sandbox/running-sandbox.js';
import { feedOperations } from './feed-operations.js';
import { openApiDocument } from './openapi.js';
import { CONTROL_PATH, perform, type Operation } from './operation.js';
import { registerOperations } from './register-operations.js';
import { sandboxOperations } from './sandbox-operations.js';
import { tokenOperations } from './token-operations.js';

const operations: readonly Operation[] = [
  ...sandboxOperations,
  ...registerOperations,
  ...feedOperations,
  ...tokenOperations,
];

const BODY_PROBLEMS: Record<string, string> = {
  'entity.parse.failed': 'The body is not valid JSON.',
  'entity.too.large': 'The body is too large. Load large populations with --persons.',
};

export function controlApi(sandbox: Sandbox): Router {
  const router = Router();
  // The body is read as JSON whatever its content type, since `curl -d` labels everything as a form.
  router.use(express.json({ type: () => true, limit: '32mb' }));
  router.get('/openapi.json', (request, response) => {
    response.json(openApiDocument(operations, originOf(request)));
  });

  for (const path of new Set(operations.map((operation) => operation.path))) {
    const offered = operations.filter((operation) => operation.path === path);
    router.all(path.replace('{number}', ':number'), async (request, response) => {
      const operation = offered.find(({ method }) => method === request.method.toLowerCase());
      if (!operation) {
        const allow = offered.map(({ method }) => method.toUpperCase()).join(', ');
        response.set('allow', allow);
        throw new InputError(`Use ${allow} here.`, 405);
      }
      const input: unknown = operation.method === 'get' ? request.query : (request.body ?? {});
      const result = await perform(operation, {
        sandbox,
        number: textAt(request.params, 'number') ?? '',
        input,
      });
      if (!operation.output) response.status(204).end();
      else if (typeof result === 'string') response.type('text').send(result);
      else response.status(operation.status ?? 200).json(result);
    });
  }

  router.use(() => {
    throw new InputError(`There is no such operation. They are listed in ${CONTROL_PATH}/openapi.json.`, 404);
  });
  return router;
}

/** The origin as the client typed it. The guard has checked the host name. */
export function originOf(request: Request): string {
  return new URL(`http://${request.host}`).origin;
}

/** The status and text for anything that a control or console request throws. */
export function explain(error: unknown): { status: number; message: string } {
  const status = dig(error, 'status');
  const message = BODY_PROBLEMS[textAt(error, 'type') ?? ''] ?? textAt(error, 'message') ?? String(error);
  return { status: typeof status === 'number' ? status : 500, message };
}

export const sendError: ErrorRequestHandler = (error, _request, response, next) => {
  if (response.headersSent) return next(error);
  const { status, message } = explain(error);
  response.status(status).json({ error: message });
};
