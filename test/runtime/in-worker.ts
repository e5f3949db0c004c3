// A browser's worker that runs a YAML scenario, with its files held in memory.
import { resolveScenario } from '../../src/config/resolve.ts';
import { yamlSource } from '../../src/config/yaml-source.ts';
import type { FileReader } from '../../src/formats/file-reader.ts';
import { Simulation } from '../../src/runtime/simulation.ts';

async function run(path: string, texts: Record<string, string>): Promise<object> {
  const files: FileReader = {
    async *read(name) {
      yield new TextEncoder().encode(texts[name]);
    },
    status: (name) => (name in texts ? {} : undefined),
    list: () => undefined,
  };

  const simulation = new Simulation(await resolveScenario(await yamlSource(files, path)), {});
  simulation.run();
  return simulation.result();
}

self.onmessage = ({ data: { path, texts } }) =>
  run(path, texts).then(
    (result) => self.postMessage(JSON.stringify(result)),
    (error) => self.postMessage(JSON.stringify({ error: error.message })),
  );
