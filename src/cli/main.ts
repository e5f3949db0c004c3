#!/usr/bin/env node
import { CommanderError } from 'commander';
import { InputError, messageOf, SimulationError } from '../errors.ts';
import { printable } from '../printable.ts';
import { shellCommand } from './options.ts';
import { createProgram } from './program.ts';

const BAD_INPUT = 2;
const BUG = 70;

function statusOf(error: unknown): number {
  // Commander has printed its own message, or the help.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : BAD_INPUT;
  if (error instanceof InputError) {
    console.error(`spindle: ${printable(error.message)}`);
    return BAD_INPUT;
  }
  const detail =
    error instanceof Error && !(error instanceof SimulationError) ? error.stack : printable(messageOf(error));
  const command = shellCommand(process.argv.slice(2));
  console.error(`spindle: this is a bug in Spindle: ${detail}\nTo repeat it: ${command}`);
  return BUG;
}

// A reader such as `head` may close the pipe early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') console.error(`spindle: cannot write the output: ${error.message}`);
  process.exit(error.code === 'EPIPE' ? 0 : BAD_INPUT);
});

try {
  await createProgram().parseAsync();
} catch (error) {
  process.exitCode = statusOf(error);
}
