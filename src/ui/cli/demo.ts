import type { Command } from 'commander';
import { counted, integer } from '../../common/table.ts';
import { shippedScenarios } from '../../node/shipped.ts';
import { createSimulation } from '../../node/simulate.ts';
import { sideBySide, type Column } from '../report/side-by-side.ts';
import { examples, jsonFlag, print, simulationOptions, withScenarioFlags, type ScenarioFlags } from './options.ts';
import { runWithProgress } from './progress.ts';

/** The three systems of Chen and Thapar 1996, section 6.1. */
const SYSTEMS = [
  { heading: ['plain SCSI', 'C-SCAN'], access: 'direct', policy: 'cscan' },
  { heading: ['read tokens', 'C-SCAN'], access: 'read-tokens', policy: 'cscan' },
  { heading: ['read tokens', 'RT-WINDOW'], access: 'read-tokens', policy: 'rt-window' },
] as const;

function report(columns: readonly Column[]): string {
  const { channels, disks, simulatedMs, engine } = columns[0]!.result;
  return [
    `Chen and Thapar's video server: ${counted(channels.length, 'channel')} of ${counted(disks.length / channels.length, 'disk')}, ` +
      `${integer(simulatedMs / 1000)} s, on the ${engine} engine.\n` +
      'When several disks want a bus, the highest SCSI id wins. Read tokens make the disks take turns.',
    sideBySide(columns),
    'Next: npx spindle run video-server --set streams.0.count=150, or npx spindle --help',
  ].join('\n\n');
}

export function addDemo(program: Command): void {
  withScenarioFlags(program.command('demo'))
    .description("run Chen and Thapar's three systems side by side on the video-server scenario")
    .addOption(jsonFlag())
    .addHelpText('after', examples(['spindle demo --set streams.0.count=150', 'a lighter load']))
    .action(async (flags: ScenarioFlags & { readonly json?: boolean }) => {
      const columns: (Column & (typeof SYSTEMS)[number])[] = [];
      for (const system of SYSTEMS) {
        const set = { ...flags.set, 'channels.access': system.access, 'scheduler.policy': system.policy, expect: null };
        const simulation = await createSimulation(shippedScenarios().get('video-server')!, {
          ...simulationOptions(flags),
          set,
        });
        await runWithProgress(simulation, system.heading.join(', '));
        columns.push({ ...system, result: simulation.result() });
      }
      const systems = columns.map(({ access, policy, result }) => ({ access, policy, result }));
      print(flags, { version: 1, systems }, () => report(columns));
    });
}
