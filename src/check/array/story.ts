import { ROW_SECTORS } from '../../model/array/geometry.ts';
import { replay } from '../core/replay.ts';
import type { Witness } from '../core/verdicts.ts';
import { LiveArray } from './models.ts';
import type { ArrayState, Happening, SmallArray } from './world.ts';

function happeningText(happening: Happening, { environment }: ArrayState): string {
  if (happening.type === 'TIMER')
    return happening.actor === 'resync' ? 'The resync wakes.' : 'The stripe cache looks at the updates that wait.';
  if (happening.type === 'ISSUE') {
    const { number, isWrite, sector } = happening.request;
    return `Client ${number} ${isWrite ? 'writes' : 'reads'} chunk ${sector / ROW_SECTORS}.`;
  }
  if (happening.type === 'END') {
    const { diskIndex, isWrite, sector, owner } = environment.context.operations[happening.position]!;
    const operation = `a ${isWrite ? 'write' : 'read'} of row ${sector / ROW_SECTORS}`;
    return `Disk ${diskIndex} ${happening.failed ? 'fails' : 'ends'} ${operation} for ${owner < 0 ? `client ${~owner}` : `stripe ${owner}`}.`;
  }
  if (happening.type === 'DISK_FAILED') return `Disk ${happening.disk} fails.`;
  return happening.type === 'DISK_ADDED' ? `Disk ${happening.disk} is added as a spare.` : 'A scrub is asked for.';
}

const workOf = ({ stripes }: ArrayState): string[] =>
  stripes.map(({ context: { update } }, number) =>
    update
      ? `Stripe ${number} begins a ${update.kind} of ${update.to - update.from > 1 ? 'both rows' : `row ${update.from}`}.`
      : '',
  );

/** Replays a counterexample on the `xstate` engine, apart from the tables that found it, and says what each step did. */
export function tellArrayStory(small: SmallArray, { path, expected }: Witness<ArrayState>): string[] {
  const world = new LiveArray(small);
  const steps: string[] = [];
  let before = workOf(world.view);
  const finishStep = (): void => {
    const now = workOf(world.view);
    for (const [number, text] of now.entries())
      if (text && text !== before[number]) steps[steps.length - 1] += ` ${text}`;
    before = now;
  };
  const difference = replay(world, path, expected, (move) => {
    finishStep();
    steps.push(happeningText(world.happeningOf(move), world.view));
  });
  if (difference !== undefined) throw new Error(`a counterexample of the array does not replay: ${difference}`);
  finishStep();
  return steps;
}
