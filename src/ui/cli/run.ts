import type { Command } from 'commander';
import { createSimulation } from '../../node/simulate.ts';
import type { Simulation } from '../../runtime/simulation.ts';
import type { TraceFormat } from '../../trace/write-trace.ts';
import { expectationLines } from '../report/expectations.ts';
import { runReport } from '../report/run.ts';
import { EXIT_STATUS } from './messages.ts';
import { examples, jsonFlag, print, simulationOptions, withScenarioFlags, type ScenarioFlags } from './options.ts';
import { runWithProgress } from './progress.ts';
import type { Outputs } from './run-recorded.ts';
import {
  requireFlag,
  traceFormatFlag,
  virtualTime,
  windowOf,
  withWindowFlags,
  type WindowFlags,
} from './trace-options.ts';

interface RunFlags extends ScenarioFlags, WindowFlags, Outputs {
  readonly json?: boolean;
  readonly checkInvariants?: boolean;
  readonly step?: number;

  readonly traceFormat?: TraceFormat;
}

async function start(scenario: string, flags: RunFlags): Promise<Simulation> {
  const { trace, requests, series, report, step, traceFormat, from, to, checkInvariants } = flags;
  const options = { ...simulationOptions(flags), checkInvariants };
  requireFlag('--trace', trace !== undefined, { '--from': from, '--to': to, '--trace-format': traceFormat });
  requireFlag('--series', series !== undefined, { '--step': step });
  if ((trace ?? requests ?? series ?? report) === undefined) return createSimulation(scenario, options);
  const { runRecorded } = await import('./run-recorded.ts');
  const recording = { format: traceFormat ?? 'jsonl', window: windowOf(flags), stepNs: step };
  return runRecorded(scenario, options, { trace, requests, series, report }, recording);
}

export function addRun(program: Command): void {
  withWindowFlags(withScenarioFlags(program.command('run')), 'the trace')
    .description('simulate a scenario and print the result')
    .argument('<scenario>', 'a YAML, JSON or TypeScript file, or the name of a shipped scenario')
    .option('--report <file.html>', 'also write the result as one page, with plots')
    .option('--requests <file.csv>', 'also write a row for each request')
    .option('--series <file.csv>', 'also write the throughput, queue depth and misses over time')
    .option('--step <time>', 'the time of one row of --series (default: about 1/200 of the run)', virtualTime)
    .option('--trace <file>', 'also record the events; a name that ends in .gz is packed')
    .addOption(traceFormatFlag())
    .option('--check-invariants', 'check the invariants after every exchange, not only now and then')
    .addOption(jsonFlag())
    .addHelpText(
      'after',
      examples(
        ['spindle run video-server', 'a shipped scenario'],
        ['spindle run video-server --set channels.access=direct', 'without read tokens'],
        ['spindle run server.yaml --set streams.0.count=40 --json', 'your own, for a script'],
        ['spindle run starter --report starter.html', 'a page to read or to send'],
        ['spindle run video-server --trace t.jsonl --from 60s --to 62s', 'record two seconds'],
      ),
    )
    .action(async (scenario: string, flags: RunFlags) => {
      const simulation = await start(scenario, flags);
      await runWithProgress(simulation, 'simulating');
      const result = simulation.result();
      const lines = expectationLines(result.expectations, scenario, flags);
      print(flags, result, () => [runReport(result), ...(lines.length > 0 ? [lines.join('\n')] : [])].join('\n\n'));

      if (result.expectations.some(({ met }) => !met)) process.exitCode = EXIT_STATUS.no;
    });
}
