import { Command } from 'commander';
import { exportCommand } from './audit/export.js';
import { acceptKeyCommand, pruneCommand } from './audit/upkeep.js';
import { verifyCommand } from './audit/verify.js';

export function auditCommand(): Command {
  return new Command('audit')
    .description('Check, export or prune the audit log. Needs DATABASE_URL and SERVICE_KEY.')
    .addCommand(verifyCommand())
    .addCommand(exportCommand())
    .addCommand(pruneCommand())
    .addCommand(acceptKeyCommand());
}
