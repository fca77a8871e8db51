#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { InputError } from '..';
import { VERSION } from '../model/version';
import { doctorCommand } from './doctor';
import { EXIT } from './exit';
import { inspectCommand } from './inspect';
import { setupCommand } from './setup';
import { solveCommand } from './solve';
import { workerCommand } from './worker';

const program = new Command('dantzig-wolfe')
  .description('Dantzig-Wolfe decomposition, with answers that you can check.')
  .version(VERSION)
  // A mistyped flag is echoed with its value, which may be a URL with a password.
  .configureOutput({ outputError: (text, write) => write(text.replace(/\/\/\S*@/g, '//***@')) })
  .exitOverride();

for (const command of [
  solveCommand(),
  inspectCommand(),
  workerCommand(),
  setupCommand(),
  doctorCommand()
]) {
  program.addCommand(command.copyInheritedSettings(program));
}

// A reader such as `head` may leave before the output ends.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

program.parseAsync().catch((error: unknown) => {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? EXIT.proved : EXIT.badInput;
    return;
  }
  console.error(`dantzig-wolfe: ${error instanceof Error ? error.message : String(error)}`);
  process.exitCode = error instanceof InputError ? EXIT.badInput : EXIT.fault;
});
