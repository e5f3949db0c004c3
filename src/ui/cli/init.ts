import { lstatSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../../common/errors.ts';
import { printable } from '../../common/printable.ts';
import { fileWord, shellCommand } from '../../common/shell-command.ts';
import { scenarioJsonSchema } from '../../config/json-schema.ts';
import { fileError } from '../../formats/file-error.ts';
import { writeWhole } from '../../node/output-file.ts';
import { shippedScenarios } from '../../node/shipped.ts';
import { examples, jsonFlag, print } from './options.ts';

const SCHEMA_FILE = 'spindle.schema.json';

const schemaText = (): string => `${JSON.stringify(scenarioJsonSchema(), undefined, 2)}\n`;
const exists = (path: string): boolean => lstatSync(path, { throwIfNoEntry: false }) !== undefined;

async function init(
  given: string | undefined,
  flags: { readonly script?: boolean; readonly json?: boolean },
): Promise<void> {
  const file = given ?? (flags.script ? 'scenario.ts' : 'scenario.yaml');
  const isScript = /\.m?ts$/i.test(file);
  if (!isScript && (flags.script || !/\.ya?ml$/i.test(file))) {
    throw new InputError(`${printable(file)}: the name must end in ${flags.script ? '.ts' : '.yaml or .ts'}.`);
  }
  if (exists(file)) throw fileError(file, 'this file exists, and is left as it is. Give another name.');

  const starter = readFileSync(shippedScenarios().get(isScript ? 'starter-script' : 'starter')!, 'utf8');
  const schema = join(dirname(file), SCHEMA_FILE);
  const files = new Map([[file, isScript ? starter : `# yaml-language-server: $schema=./${SCHEMA_FILE}\n${starter}`]]);
  if (!isScript && !exists(schema)) files.set(schema, schemaText());
  for (const [path, text] of files) await writeWhole(path, [], (write) => write(text));
  const written = [...files.keys()];
  print(
    flags,
    { version: 1, files: written },
    () => `Wrote ${printable(written.join(' and '))}. Next: ${shellCommand(['run', fileWord(file)])}`,
  );
}

export function addInit(program: Command): void {
  program
    .command('init')
    .description('write a commented starter scenario')
    .argument('[file]', 'a name that ends in .yaml or .ts (default: scenario.yaml)')
    .option('--script', 'write a TypeScript script (default name: scenario.ts)')
    .addOption(jsonFlag())
    .addHelpText(
      'after',
      examples(['spindle init', 'YAML, with a schema for your editor'], ['spindle init idea.ts', 'a script']),
    )
    .action(init);
  program
    .command('schema')
    .description('print the JSON Schema of a scenario, for editors')
    .addHelpText('after', examples([`spindle schema > ${SCHEMA_FILE}`, 'bring the file that init wrote up to date']))
    .action(() => void process.stdout.write(schemaText()));
}
