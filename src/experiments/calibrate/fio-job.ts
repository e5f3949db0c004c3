import { printable } from '../../common/printable.ts';

const DEPTHS = [1, 2, 4, 8, 16, 32];

export const DESTROYS = 'WRITES TO THE DEVICE AND DESTROYS ALL DATA ON IT';

const jobsFor = (kind: 'read' | 'write'): string[] => [
  ...DEPTHS.map((depth) => `[rand${kind}-${depth}]\nrw=rand${kind}\nbs=4k\niodepth=${depth}`),
  `[sequential-${kind}]\nrw=${kind}\nbs=1m\niodepth=4`,
];

/** A job file for fio that measures all that a calibration can use. */
export function fioJob(device: string, writes: boolean): string {
  const jobs = [...jobsFor('read'), ...(writes ? jobsFor('write') : [])];
  const heading = [
    `; Measures one idle drive for "spindle calibrate", in about ${Math.ceil((jobs.length * 32) / 60)} minutes.`,
    writes ? `; THIS JOB ${DESTROYS}.` : '; It only reads.',
    '; Check the filename below, save this as drive.fio, and run:',
    `;   sudo fio${writes ? '' : ' --readonly'} --output-format=json --output=drive.json drive.fio`,
  ];
  const global = [
    '[global]',
    // fio takes a colon for the end of one name.
    `filename=${printable(device).replaceAll(':', '\\:')}`,
    'allow_file_create=0',
    'direct=1',
    'ioengine=libaio',
    'time_based',
    'ramp_time=2',
    'runtime=30',
    'randrepeat=0',
    'norandommap',
    'stonewall',
  ];
  return [heading.join('\n'), global.join('\n'), ...jobs].join('\n\n');
}
