import { simulate } from '../../../dist/src/node/simulate.js';
import { explainFound } from '../../../dist/src/trace/explain-found.js';
import { SimulatedSource } from '../../../dist/src/trace/scenario-source.js';
import { chromiumPath, launchChromium, NO_CHROMIUM, startInspector } from '../../ui/inspector/launch.mjs';

const MOVES = 200;
const MAX_RATIO = 3;

/** Runs in the page: the mean milliseconds of a step and of a jump, drawn and laid out, in each view. */
async function timeMoves(moves) {
  const slider = document.querySelector('input[type=range]');
  const press = (key) => document.body.dispatchEvent(new KeyboardEvent('keydown', { key, bubbles: true }));
  const jump = (fraction) => {
    slider.value = Math.floor(fraction * slider.max);
    slider.dispatchEvent(new Event('input'));
  };
  const time = async (move) => {
    let totalMs = 0;
    for (let count = 1; count <= moves; count++) {
      const shown = document.querySelector('.now h2').textContent;
      const startMs = performance.now();
      move(count);
      await Promise.resolve(); // Preact draws in a microtask
      document.body.getBoundingClientRect();
      totalMs += performance.now() - startMs;
      if (document.querySelector('.now h2').textContent === shown) throw new Error('the move was not drawn');
      await new Promise((resolve) => setTimeout(resolve));
    }
    return totalMs / moves;
  };
  const views = [];
  for (const key of '12345') {
    press(key);
    const jumpMs = await time((count) => jump((count * 0.618034) % 1));
    jump(0.9);
    await Promise.resolve();
    const stepMs = await time((count) => press(count % 4 === 0 ? 'ArrowLeft' : 'ArrowRight'));
    views.push({ view: document.querySelector('main [aria-selected=true]').textContent, step: stepMs, jump: jumpMs });
  }
  return { events: Number(slider.max), views };
}

async function measureWindow(browser, events) {
  const { url, child } = await startInspector('read-tokens', '--set', 'duration=1 h', '--to', '1 ms');
  const page = await browser.newPage({ viewport: { width: 1366, height: 768 } });
  try {
    await page.route('**/window?*', (route) => route.continue({ url: `${url}window?events=${events}` }));
    await page.goto(`${url}#view=charts&request=100`);
    await page.locator('.statechart svg').waitFor({ timeout: 600_000 });
    await page.evaluate(timeMoves, MOVES / 4);
    return await page.evaluate(timeMoves, MOVES);
  } finally {
    await page.close();
    child.kill();
  }
}

async function scale() {
  const row = (move, value, detail) => ({
    name: `a ${move} in the inspector's worst view: a million events against ten thousand`,
    value,
    goal: `at most ${MAX_RATIO}`,
    met: value <= MAX_RATIO,
    detail,
  });
  if (chromiumPath === undefined) return ['step', 'jump'].map((move) => row(move, NaN, NO_CHROMIUM));
  const browser = await launchChromium();
  try {
    const [small, large] = [await measureWindow(browser, 10_000), await measureWindow(browser, 1_000_000)];
    return ['step', 'jump'].map((move) => {
      const ratios = large.views.map((view, index) => view[move] / small.views[index][move]);
      const worst = ratios.indexOf(Math.max(...ratios));
      const cost = ({ views, events }) =>
        `${views[worst][move].toFixed(2)} ms with ${events.toLocaleString('en-US')} events`;
      return row(move, ratios[worst], `${large.views[worst].view}: ${cost(large)}, ${cost(small)}`);
    });
  } finally {
    await browser.close();
  }
}

/** Finding a miss is one run at full speed, and recording its window another. */
async function ninthMinute() {
  const set = { duration: '9 min', 'disks.perChannel': 8, 'channels.access': 'direct', 'streams.0.count': 188 };
  const secondsOf = async (work) => {
    const startMs = performance.now();
    return [await work(), (performance.now() - startMs) / 1000];
  };
  const [, runS] = await secondsOf(() => simulate('video-server', { set }));
  const [why, whyS] = await secondsOf(async () => {
    const source = await SimulatedSource.open('video-server', { set });
    const found = await source.find({ missAfter: { deadlineNs: 480e9, id: 0 } });
    return found && explainFound(source, found);
  });
  const isExplained = why?.lateByNs > 0 && Object.values(why.partsNs).reduce((a, b) => a + b) === why.responseNs;
  const miss = isExplained
    ? `request ${why.request.id}, due at ${(why.request.deadlineNs / 1e9).toFixed(1)} s`
    : 'no miss';
  return {
    name: 'reaching and explaining a miss in the ninth minute of a 32-disk run, against just running it',
    value: whyS / runS,
    goal: `at most ${MAX_RATIO}`,
    met: isExplained && whyS / runS <= MAX_RATIO,
    detail: `${miss}, in ${whyS.toFixed(1)} s against ${runS.toFixed(1)} s`,
  };
}

export default async () => [...(await scale()), await ninthMinute()];
