#!/usr/bin/env node
import { doctorCommand } from './doctor';
import { inspectCommand } from './inspect';
import { runProgram } from './program';
import { setupCommand } from './setup';
import { solveCommand } from './solve';
import { workerCommand } from './worker';

runProgram('dantzig-wolfe', [
  solveCommand(),
  inspectCommand(),
  workerCommand(),
  setupCommand(),
  doctorCommand()
]);
