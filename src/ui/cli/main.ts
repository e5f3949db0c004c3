#!/usr/bin/env node
import { Console } from 'node:console';
import { CommanderError, type Command } from 'commander';
import { InputError, messageOf, SimulationError } from '../../common/errors.ts';
import { printable } from '../../common/printable.ts';
import { shellCommand } from '../../common/shell-command.ts';
import { provideLibrary } from '../../node/script-source.ts';
import { userCodeLocation, userError } from '../../script/error-location.ts';
import { EXIT_STATUS, withoutPassword } from './messages.ts';
import { rootCommand } from './root-command.ts';
import { addRun } from './run.ts';

const MS_FOR_STRAGGLERS = 500;

provideLibrary(() => import('../../api.ts'));

function statusOf(error: unknown): number {
  // Commander has printed its own message, or the help.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT_STATUS.badInput;
  if (error instanceof InputError) {
    console.error(`spindle: ${withoutPassword(printable(error.message))}`);
    return EXIT_STATUS.badInput;
  }
  const detail =
    error instanceof Error && !(error instanceof SimulationError) ? error.stack : printable(messageOf(error));
  const command = shellCommand(process.argv.slice(2).map(withoutPassword));
  console.error(`spindle: this is a bug in Spindle: ${detail}\nTo repeat it: ${command}`);
  return EXIT_STATUS.bug;
}

// A reader such as `head` may close the pipe early. A listing then stops, and any other command still writes its files and gives its status.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code === 'EPIPE') return process.argv[2] === 'trace' ? process.exit() : undefined;
  console.error(`spindle: cannot write the output: ${error.message}`);
  process.exit(EXIT_STATUS.badInput);
});

// What a script does in an async function or on a real timer comes after the run, and outside all its handlers.
process.on('uncaughtException', (error) => {
  if (process.exitCode === EXIT_STATUS.badInput) process.exit();
  const isUsers = !(error instanceof InputError) && userCodeLocation(error) !== undefined;
  process.exit(statusOf(isUsers ? userError(`the script threw, after the run: ${messageOf(error)}`, error) : error));
});

/** The timer is unreferenced, so it fires only if something else would keep the process alive. */
function leaveSoon(): void {
  const leave = (): never => {
    console.error("spindle: warning: the script left a real timer running. Give RxJS's time operators its scheduler.");
    process.exit();
  };
  process.stdout.write('', () => setTimeout(leave, MS_FOR_STRAGGLERS).unref());
}

/** Scripts call `run` many times over, so it does not wait for the other commands to load. */
async function programFor(name: string | undefined): Promise<Command> {
  if (name !== 'run') return (await import('./program.ts')).createProgram();
  const program = rootCommand();
  addRun(program);
  return program;
}

const program = (await programFor(process.argv[2]))
  .hook('preAction', (_, command) => {
    // A script's own logging must not end up in the JSON document.
    if (command.opts()['json']) globalThis.console = new Console(process.stderr);
  })
  .hook('postAction', (_, command) => {
    if (command.name() !== 'inspect' || command.opts()['out']) leaveSoon();
  });

try {
  await program.parseAsync();
} catch (error) {
  process.exitCode = statusOf(error);
  leaveSoon();
}
