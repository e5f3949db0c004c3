import { Argument, type Command } from 'commander';
import type { z } from 'zod';
import { table } from '../../common/table.ts';
import { parseScenario } from '../../config/parse.ts';
import { CATALOGUE } from '../../model/drives/catalogue/index.ts';
import { POLICIES } from '../../model/policies/index.ts';
import { readScenario } from '../../node/load.ts';
import { shippedScenarios, shippedStudies } from '../../node/shipped.ts';
import { SYSTEM_POLICIES } from '../../systems/index.ts';
import { examples, jsonFlag, print } from './options.ts';

interface Entry {
  readonly name: string;
  readonly summary: string;
  /** A scenario's or a study's file, to copy. */
  readonly file?: string;
  /** A policy's own keys, with their meanings. */
  readonly parameters?: Readonly<Record<string, string | undefined>>;
}

const LISTS = {
  scenarios: (): Promise<Entry[]> =>
    Promise.all(
      [...shippedScenarios()].map(async ([name, file]) => {
        const { description } = parseScenario(await readScenario(file));
        return { name, summary: description ?? '', file };
      }),
    ),
  async studies(): Promise<Entry[]> {
    const { readStudySource } = await import('../../experiments/sweep/study-file.ts');
    return Promise.all(
      [...shippedStudies()].map(async ([name, file]) => ({
        name,
        summary: (await readStudySource(file, false)).title,
        file,
      })),
    );
  },
  drives: (): Entry[] => Object.entries(CATALOGUE).map(([name, { summary }]) => ({ name, summary })),
  policies: (): Entry[] =>
    Object.entries({ ...POLICIES, ...SYSTEM_POLICIES }).map(([name, { summary, parameters }]) => ({
      name,
      summary,
      parameters: Object.fromEntries(
        Object.entries<z.ZodType>(parameters).map(([key, schema]) => [key, schema.description]),
      ),
    })),
};

type Kind = keyof typeof LISTS;

const rowsOf = ({ name, summary, parameters = {} }: Entry): string[][] => [
  [`  ${name}`, summary],
  ...Object.entries(parameters).map(([key, meaning]) => ['', `  ${key}: ${meaning}`]),
];

export function addList(program: Command): void {
  const kinds = Object.keys(LISTS) as Kind[];
  program
    .command('list')
    .description('list the shipped scenarios, studies, drives and policies')
    .addArgument(new Argument('[kind]', 'only these').choices(kinds))
    .addOption(jsonFlag())
    .addHelpText('after', examples(['spindle list scenarios --json', 'with the path of each file']))
    .action(async (only: Kind | undefined, flags: { readonly json?: boolean }) => {
      const lists: [Kind, Entry[]][] = [];
      for (const kind of only ? [only] : kinds) lists.push([kind, await LISTS[kind]()]);
      print(flags, { version: 1, ...Object.fromEntries(lists) }, () =>
        lists.map(([kind, entries]) => `${kind}:\n${table(entries.flatMap(rowsOf), 2)}`).join('\n\n'),
      );
    });
}
