import { basename } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../../common/errors.ts';
import type { CalibrateOptions } from '../../experiments/calibrate/calibrate.ts';
import { DESTROYS, fioJob } from '../../experiments/calibrate/fio-job.ts';
import { fileError } from '../../formats/file-error.ts';
import { checkWritable, writeWhole } from '../../node/output-file.ts';

import { checkPlotName, examples, flagFor, jsonFlag, print } from './options.ts';

interface CalibrateFlags extends CalibrateOptions {
  readonly out?: string;
  readonly plot?: string;
  readonly job?: string | true;
  readonly destructiveWrites?: boolean;
  readonly json?: boolean;
}

function printJob({ job, destructiveWrites = false, json }: CalibrateFlags): void {
  const text = fioJob(typeof job === 'string' ? job : '/dev/sdX', destructiveWrites);
  const warnings = destructiveWrites ? [`this job ${DESTROYS}. Run it only on a drive that holds nothing.`] : [];
  print({ json }, { version: 1, job: text, warnings }, () => text);
}

async function runCalibration(files: readonly string[], flags: CalibrateFlags): Promise<void> {
  const { out, plot, json, job, destructiveWrites, ...options } = flags;
  if (files.length === 0 && (job !== undefined || Object.keys(options).length === 0) && (out ?? plot) === undefined)
    return printJob(flags);
  if (files.length === 0 || (job ?? destructiveWrites))
    throw new InputError(
      "give either fio's JSON files, to fit a drive, or --job, which prints the fio job that makes them.",
    );
  const inputs = [...files, ...(options.predict ?? [])];
  if (out !== undefined && !/\.ya?ml$/i.test(out)) throw fileError(out, 'the name of a drive file must end in .yaml.');
  checkPlotName(plot);
  for (const path of [out, plot]) if (path !== undefined) await checkWritable(path, inputs);

  const { calibrate } = await import('../../experiments/calibrate/calibrate.ts');
  const { calibrationPlot, calibrationReport, driveFileText } = await import('../report/calibration.ts');
  const calibration = await calibrate(files, options, flagFor);
  if (out !== undefined) await writeWhole(out, inputs, (write) => write(driveFileText(calibration, basename(out))));
  if (plot !== undefined) {
    const { linePlot } = await import('../report/line-plot.ts');
    const { writePlot } = await import('../report/plot-file.ts');
    await writePlot(plot, inputs, linePlot(calibrationPlot(calibration)));
  }
  print({ json }, calibration, () => calibrationReport(calibration, out));
}

export function addCalibrate(program: Command): void {
  program
    .command('calibrate')
    .description("fit a drive to fio's measurements of it, or print the fio job that makes them")
    .argument('[files...]', "fio's output with --output-format=json, all of one drive")
    .option('--out <drive.yaml>', 'write the drive, for disks.model')
    .option('--rpm <n>', 'of a rotating drive')
    .option('--capacity <size>', 'such as 4TB; a rotating drive needs it')
    .option('--flash', 'it is a flash drive')
    .option('--link <name>', 'what it was attached by (default: sata-600, or a faster one if the runs need it)')
    .option('--predict <files...>', 'compare the model with these runs too, and do not fit it to them')
    .option('--same-device', 'the runs name different devices, and are of one drive')
    .option('--plot <file>', 'draw measured beside modelled, as .svg or .png')
    .option('--job [device]', 'print the fio job for this device. It only reads')
    .option('--destructive-writes', 'with --job: also measure writes, which destroys all data on the device')
    .addOption(jsonFlag())
    .addHelpText(
      'after',
      examples(
        ['spindle calibrate --job /dev/sdb > drive.fio', 'the job, whose first lines say how to run it'],
        ['spindle calibrate drive.json --rpm 7200 --capacity 4TB --out drive.yaml', 'a rotating drive'],
        ['spindle calibrate ssd.json --flash --out ssd.yaml --plot ssd.svg', 'flash, with a plot'],
      ),
    )
    .action(runCalibration);
}
