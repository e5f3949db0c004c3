import { InvalidArgumentError, Option, type Command } from 'commander';
import { InputError } from '../../common/errors.ts';
import { spelled } from '../../common/fields.ts';
import { readBlockTrace } from '../../formats/block.ts';
import {
  ACTIONS,
  BLOCK_FORMATS,
  OPERATIONS,
  ROLES,
  SIZE_UNITS,
  TIME_UNITS,
  WAITS,
  type BlockTraceOptions,
} from '../../formats/block/vocabulary.ts';
import { fileError, WrongKindError } from '../../formats/file-error.ts';
import { evidentFormat, readVideoTrace, VIDEO_FORMATS } from '../../formats/video.ts';
import { nodeFiles } from '../../node/files.ts';
import { describeBlockTrace } from '../report/block-trace.ts';
import { describeCatalogueDrive, describeDriveFile } from '../report/drive.ts';
import { describeVideoTrace } from '../report/video-trace.ts';
import { examples, jsonFlag, print } from './options.ts';

interface Flags extends Omit<BlockTraceOptions, 'format'> {
  readonly format?: string;
  readonly fps?: number;
  readonly json?: boolean;
}

interface Description {
  readonly document: object;
  readonly text: string;
}

function frameRate(text: string): number {
  const [, frames, seconds = '1'] = /^(\d+(?:\.\d+)?)(?:\/(\d+))?$/.exec(text) ?? [];
  if (frames === undefined) throw new InvalidArgumentError('It must be a number such as 25 or 30000/1001.');
  return Number(frames) / Number(seconds);
}

function addColumns(text: string, earlier: Flags['columns']): Flags['columns'] {
  const pairs = text.split(',').map((pair) => {
    const [, key, column] = /^\s*(\w+)\s*=\s*(.*\S)\s*$/.exec(pair) ?? [];
    const role = spelled(key, ROLES);
    if (role === undefined || column === undefined)
      throw new InvalidArgumentError(`Write ROLE=NAME or ROLE=POSITION, where ROLE is one of ${ROLES.join(', ')}.`);
    return [role, /^[1-9]\d{0,2}$/.test(column) ? Number(column) : column] as const;
  });
  return { ...earlier, ...Object.fromEntries(pairs) };
}

function addOperations(text: string, earlier: Flags['operations']): Flags['operations'] {
  const pairs = text.split(',').map((pair) => {
    const [, code, meaning] = /^\s*([^=]*[^=\s])\s*=(.*)$/.exec(pair) ?? [];
    const operation = spelled(meaning, OPERATIONS);
    if (code === undefined || operation === undefined)
      throw new InvalidArgumentError('Write CODE=read, CODE=write or CODE=skip, such as 0=read,1=write.');
    return [code, operation] as const;
  });
  return { ...earlier, ...Object.fromEntries(pairs) };
}

/** Takes any letter case, as the scenario's key does. */
const choice = (flags: string, purpose: string, names: readonly string[]): Option =>
  new Option(flags, purpose).choices(names).argParser((text) => {
    const name = spelled(text, names);
    if (name === undefined) throw new InvalidArgumentError(`Allowed choices are ${names.join(', ')}.`);
    return name;
  });

async function describeTrace(file: string, flags: Flags): Promise<Description> {
  const [videoFormat, blockFormat] = [spelled(flags.format, VIDEO_FORMATS), spelled(flags.format, BLOCK_FORMATS)];
  const asVideo = async (): Promise<Description> =>
    describeVideoTrace(await readVideoTrace(nodeFiles, file, { format: videoFormat, fps: flags.fps }));
  const asBlocks = async (): Promise<Description> =>
    describeBlockTrace(await readBlockTrace(nodeFiles, file, { ...flags, format: blockFormat }));

  const { columns, operations, timeUnit, addressUnit, sizeUnit, action, wait } = flags;
  const isBlocks = [blockFormat, columns, operations, timeUnit, addressUnit, sizeUnit, action, wait].some(Boolean);
  const isVideo = videoFormat !== undefined || flags.fps !== undefined;
  if (isBlocks && isVideo)
    throw new InputError(
      'some of these flags are for a video trace and some for a block trace. Keep those of one kind.',
    );
  if (isBlocks) return asBlocks();
  if (isVideo || (await evidentFormat(nodeFiles, file))) return asVideo();

  let line: number | undefined;
  for (const attempt of [asBlocks, asVideo]) {
    try {
      return await attempt();
    } catch (error) {
      if (!(error instanceof WrongKindError)) throw error;
      line = error.line ?? line;
    }
  }
  throw fileError(
    file,
    'this is not a video trace, a block trace or a drive file in a known format. If it is a trace, name its format with ' +
      `--format (${[...VIDEO_FORMATS, ...BLOCK_FORMATS].join(', ')}), or the columns of a block trace with --columns.`,
    line,
  );
}

export function addDescribe(program: Command): void {
  program
    .command('describe')
    .description('say what a video trace, a block trace or a drive file holds')
    .argument(
      '<file>',
      'a movie, a list of frame sizes, a list of reads and writes, a drive file, or a drive of the catalogue',
    )
    .addOption(choice('--format <name>', 'in place of detecting it', [...VIDEO_FORMATS, ...BLOCK_FORMATS]))
    .option('--fps <n>', "video: frames a second, in place of the file's", frameRate)
    .option('--columns <role=name,…>', `CSV: the names or positions of ${ROLES.join(', ')}`, addColumns)
    .option('--operations <code=kind,…>', 'block: the codes that mean read, write or skip', addOperations)
    .addOption(choice('--time-unit <unit>', "block: the unit of times, in place of the format's", TIME_UNITS))
    .addOption(choice('--address-unit <unit>', 'block: the same for addresses', SIZE_UNITS))
    .addOption(choice('--size-unit <unit>', 'block: the same for sizes', SIZE_UNITS))
    .addOption(choice('--action <letter>', 'blkparse: the lines that are requests', ACTIONS))
    .addOption(choice('--wait <reading>', "fio's version 2 log: waits as in its manual, or as fio replays them", WAITS))
    .addOption(jsonFlag())
    .addHelpText(
      'after',
      examples(
        ['spindle describe Verbose_Jurassic.dat', 'its format, length and bit rate'],
        ['spindle describe WebSearch1.spc.gz', 'its requests and devices'],
        ['spindle describe exos-x24', 'a drive of the catalogue'],
        ['spindle describe io.csv --columns time=ts --time-unit us', 'a CSV whose header leaves something open'],
      ),
    )
    .action(async (file: string, flags: Flags) => {
      const drive =
        flags.format === undefined ? (describeCatalogueDrive(file) ?? (await describeDriveFile(file))) : undefined;
      const { document, text } = drive ?? (await describeTrace(file, flags));
      print(flags, document, () => text);
    });
}
