import { resolveScenario } from '../config/resolve.ts';
import type { Scenario } from '../config/schema.ts';
import { Simulation, type RunResult, type SimulationOptions } from '../runtime/simulation.ts';
import { readScenario } from './load.ts';

/** `scenario` is an object, the path of a file, or the name of a shipped scenario. */
export async function createSimulation(
  scenario: Scenario | string,
  options: SimulationOptions = {},
): Promise<Simulation> {
  return new Simulation(await resolveScenario(await readScenario(scenario, options)), options);
}

/** Runs a scenario to its end. */
export async function simulate(scenario: Scenario | string, options: SimulationOptions = {}): Promise<RunResult> {
  const simulation = await createSimulation(scenario, options);
  simulation.run();
  return simulation.result();
}
