import { basename } from 'node:path';
import type { Command } from 'commander';
import { validateDrive, type ValidationOptions } from '../../experiments/validation.ts';
import { validationReport } from '../report/validation.ts';
import { checkPlotName, engineFlag, examples, jsonFlag, print, wholeNumber } from './options.ts';

interface ValidateFlags extends ValidationOptions {
  readonly plot?: string;
  readonly json?: boolean;
}

export function addValidate(program: Command): void {
  program
    .command('validate')
    .description('replay a measured trace on a drive model, and compare the response times')
    .argument('<drive>', 'a DiskSim .parv or .diskspecs, or a drive of the catalogue')
    .argument('<trace>', "measured requests, in DiskSim's validation format")
    .option('--plot <file>', 'also draw both distributions, as .svg or .png')
    .option('--bus-rate <rate>', 'such as "10 MB/s", if the drive\'s files give no time for the bus')
    .option('--seed <n>', "for the platter's angle at the start", wholeNumber, 1)
    .addOption(engineFlag())
    .addOption(jsonFlag())
    .addHelpText(
      'after',
      examples(['spindle validate barracuda.parv barracuda.trace --plot b.svg', 'both means, the demerit and a plot']),
    )
    .action(async (drive: string, trace: string, flags: ValidateFlags) => {
      const { plot } = flags;
      checkPlotName(plot);
      const { validation, distributions, hasBusTime } = await validateDrive(drive, trace, flags);
      if (!hasBusTime) {
        process.stderr.write(
          "The drive gives no time for the bus, so data crosses it in none. Name the drive's .parv, or give --bus-rate.\n",
        );
      }
      if (plot !== undefined) {
        const { validationPlot } = await import('../report/validation-plot.ts');
        const { writePlot } = await import('../report/plot-file.ts');
        await writePlot(plot, [drive, trace], validationPlot(basename(drive), validation, distributions));
      }
      print(flags, validation, () => validationReport(validation, distributions));
    });
}
