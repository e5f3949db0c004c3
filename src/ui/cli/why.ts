import type { Command } from 'commander';
import { InputError } from '../../common/errors.ts';
import { requestKey } from '../../trace/request-keys.ts';
import { NO_REQUEST } from '../../trace/source.ts';
import { patiently, warn } from './messages.ts';
import { examples, jsonFlag, print, type ScenarioFlags } from './options.ts';
import { sourceCommand, sourceOf, virtualTime } from './trace-options.ts';

interface WhyFlags extends ScenarioFlags {
  readonly from?: number;
  readonly json?: boolean;
}

export function addWhy(program: Command): void {
  sourceCommand(program, 'why')
    .description("say where a request's time went; by default, that of the first to miss its deadline")
    .argument('[request]', 'the number or the name of a request')
    .option('--from <time>', 'the first miss at or after this virtual time', virtualTime)
    .addOption(jsonFlag())
    .addHelpText(
      'after',
      examples(
        ['spindle why plain-scsi', 'the first missed deadline'],
        ['spindle why server.yaml --from 8min', 'the first in the ninth minute or later'],
        ['spindle why run.jsonl 120', 'request 120 of a trace'],
        ['spindle why window-example r2', 'a request that the scenario names'],
      ),
    )
    .action(async (name: string, request: string | undefined, flags: WhyFlags) => {
      const { from } = flags;
      if (request !== undefined && from !== undefined) throw new InputError('give a request or --from, not both.');
      const source = await sourceOf(name, flags);
      const { explainFound, findRequest } = await import('../../trace/explain-found.ts');
      const { dropReport, whyReport } = await import('../inspector/terminal/why-report.ts');
      const missAfter = { deadlineNs: from ?? 0, id: 0 };
      const search =
        request === undefined
          ? source.find({ missAfter })
          : requestKey(source, request).then((key) => findRequest(source, name, key));
      const found = await patiently('Looking through the run', search);
      if (found?.id === NO_REQUEST) {
        const droppedNs = found.issuedNs;
        return print(flags, { version: 1, request: null, droppedNs }, () => dropReport(droppedNs));
      }
      const explanation = found && (await patiently('Gathering its events', explainFound(source, found)));
      if (explanation?.request && explanation.doneNs === null && found?.doneNs !== undefined) {
        warn('the request lives through more events than a window holds, so only its beginning is explained.');
      }
      const nothing = `No deadline is missed${from ? ' from then on' : ''}. Name a request to see where its time went.`;
      print(flags, { version: 1, request: null, ...explanation }, () =>
        explanation ? whyReport(explanation) : nothing,
      );
    });
}
