import type { Command } from 'commander';
import { addAdmit } from './admit.ts';
import { addCalibrate } from './calibrate.ts';
import { addCapacity } from './capacity.ts';
import { addCheck } from './check.ts';
import { addCompare } from './compare.ts';
import { addDemo } from './demo.ts';
import { addDescribe } from './describe.ts';
import { addInit } from './init.ts';
import { addInspect } from './inspect.ts';
import { addList } from './list.ts';
import { examples } from './options.ts';
import { addPlan } from './plan.ts';
import { addReproduce } from './reproduce.ts';
import { rootCommand } from './root-command.ts';
import { addRun } from './run.ts';
import { addSoak } from './soak.ts';
import { addSweep } from './sweep.ts';
import { addTrace } from './trace.ts';
import { addValidate } from './validate.ts';
import { addWhy } from './why.ts';
import { addWorker } from './worker.ts';

export function createProgram(): Command {
  const program = rootCommand().addHelpText(
    'after',
    examples(
      ['spindle demo', 'plain SCSI against read tokens, side by side'],
      ['spindle run video-server', 'simulate a shipped scenario'],
      ['spindle inspect read-tokens', 'step through the protocol in the browser'],
      ['spindle list', 'shipped scenarios, drives and policies'],
      ['spindle run --help', 'the options of one command'],
    ) + '\n\nExit status: 0 done, 1 the answer is no, 2 bad input or a limit passed, 70 a bug in Spindle.',
  );
  for (const add of [
    addRun,
    addCompare,
    addCapacity,
    addSweep,
    addWorker,
    addPlan,
    addReproduce,
    addInit,
    addInspect,
    addTrace,
    addWhy,
    addCheck,
    addAdmit,
    addDemo,
    addDescribe,
    addCalibrate,
    addValidate,
    addList,
    addSoak,
  ])
    add(program);
  return program;
}
