#!/usr/bin/env node
import { Command } from 'commander';
import { Problem } from '../platform/problem.js';
import { VERSION } from '../platform/package-files.js';
import { auditCommand } from '../app/commands/audit.js';
import { dbCommand } from '../app/commands/db.js';
import { doctorCommand } from '../app/commands/doctor.js';
import { acceptEnvFile, withCommandFirst } from '../app/commands/env-file-option.js';
import { serveCommand } from '../app/commands/serve.js';
import { sfmCommand } from '../app/commands/sfm.js';

const program = new Command('freg-fhir')
  .description("Norway's population register as FHIR. New here? Try: freg-fhir sandbox")
  .version(VERSION)
  .showHelpAfterError('(add --help for usage)');
const commands = [serveCommand(), doctorCommand(), dbCommand(), auditCommand(), sfmCommand()];
commands.forEach(acceptEnvFile);
const args = withCommandFirst(process.argv.slice(2));
// The service's own commands load nothing from mocks/, so that no test code runs beside real data.
if (!commands.some((command) => command.name() === args[0])) {
  const { sandboxCommands } = await import('../../mocks/commands/index.js');
  commands.splice(1, 0, ...sandboxCommands());
}
for (const command of commands) program.addCommand(command);

function explain(error: unknown): string {
  // A problem's message is written for a caller, and its detail for the operator who runs commands.
  if (error instanceof Problem && error.options.detail)
    return `Stopped: ${error.options.detail}. Try freg-fhir doctor.`;
  return error instanceof Error ? error.message : String(error);
}

try {
  await program.parseAsync(args, { from: 'user' });
} catch (error) {
  console.error(explain(error));
  process.exitCode = 1;
}
