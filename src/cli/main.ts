#!/usr/bin/env node
import { Command } from 'commander';
import { Problem } from '../domain/problem.js';
import { VERSION } from '../package-files.js';
import { auditCommand } from './audit.js';
import { doctorCommand } from './doctor.js';
import { lookupCommand } from './lookup.js';
import { sandboxCommand } from './sandbox.js';
import { serveCommand } from './serve.js';
import { sfmCommand } from './sfm.js';
import { tokenCommand } from './token.js';

const program = new Command('freg-fhir')
  .description("Norway's population register as FHIR. New here? Try: freg-fhir sandbox")
  .version(VERSION)
  .showHelpAfterError('(add --help for usage)');
for (const command of [
  serveCommand,
  sandboxCommand,
  lookupCommand,
  tokenCommand,
  doctorCommand,
  auditCommand,
  sfmCommand,
]) {
  program.addCommand(command());
}

function explain(error: unknown): string {
  // A problem's message is written for a caller, and its detail for the operator who runs commands.
  if (error instanceof Problem && error.options.detail)
    return `Stopped: ${error.options.detail}. Try freg-fhir doctor.`;
  return error instanceof Error ? error.message : String(error);
}

try {
  await program.parseAsync();
} catch (error) {
  console.error(explain(error));
  process.exitCode = 1;
}
