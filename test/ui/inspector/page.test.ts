import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { activePaths } from '../../../src/kernel/actor.ts';
import { createSimulation } from '../../../src/node/simulate.ts';
import type { SimulationEvent } from '../../../src/script/controls.ts';
import { scratchFile, scratchFolder } from '../../scratch-files.ts';
import { busyServer, scenarioFile } from '../../trace/records.ts';
import { spindle } from '../cli/spindle.ts';
import { served, soon, withBrowser } from './browser.ts';

const open = withBrowser();

/** The events as the library gives them, with no trace in between. */
async function liveEvents(scenario: string): Promise<SimulationEvent[]> {
  const simulation = await createSimulation(scenario);
  const events: SimulationEvent[] = [];
  simulation.events$.subscribe((event) => events.push(event));
  simulation.run();
  return events;
}

let tokenRun: Promise<SimulationEvent[]> | undefined;
const tokenEvents = () => (tokenRun ??= liveEvents('read-tokens'));

const textIn = async (page: Page, selector: string): Promise<string> =>
  (await page.locator(selector).textContent()) ?? '';
const sequenceIn = async (page: Page): Promise<number> => Number((await textIn(page, '.now h2')).replace(/\D/g, ''));
const atEvent = (page: Page, sequence: number) => soon(() => sequenceIn(page)).toBe(sequence);
const click = (page: Page, name: string) => page.getByRole('button', { name, exact: true }).click();

async function enter(page: Page, label: string, text: string): Promise<void> {
  await page.getByLabel(label).fill(text);
  await page.keyboard.press('Enter');
}

async function visitEveryView(page: Page, check: () => Promise<unknown>): Promise<void> {
  for (const tab of await page.locator('main').getByRole('tab').all()) {
    await tab.click();
    await page.locator('.board, .statechart svg, .sequence svg, .arm-plot svg, .why header, .slack-plot svg').waitFor();
    await check();
  }
}

test('stepping forward and back lights the states that the live actors were in', async () => {
  const events = (await liveEvents('one-read')).slice(0, 14);
  const page = await open(`${(await served('one-read')).url}#view=charts`, '.statechart svg');
  const expectShown = async ({ sequence, after, transitions }: SimulationEvent): Promise<void> => {
    await atEvent(page, sequence);
    const lit = await page
      .locator('.state.active')
      .evaluateAll((states) => states.map((state) => state.dataset['path']!));
    // The region of a drive's own queue is not drawn where no drive has one.
    expect(new Set(lit)).toEqual(new Set(activePaths(after).filter((path) => !path.startsWith('queue'))));
    expect(await page.locator('.statechart .taken').count()).toBe(new Set(transitions).size);
  };
  for (const event of events) {
    await page.keyboard.press('ArrowRight');
    await expectShown(event);
  }
  for (const event of events.slice(3, -1).reverse()) {
    await page.keyboard.press('ArrowLeft');
    await expectShown(event);
  }
  // Event 4 is the host's bid for a free bus.
  expect(await textIn(page, '.arrow.taken')).toContain('[isWanted and byPriority]');
  expect(await textIn(page, '.context .changed')).toBe('contenders[] [7]');

  await soon(() => page.url()).toContain('event=4&view=charts');
  await page.reload();
  await page.locator('.statechart svg').waitFor();
  await expectShown(events[3]!);
});

test('the cursor runs until an event, a state or a request, goes to a time, scrubs and plays', async () => {
  const events = await tokenEvents();
  const page = await open((await served('read-tokens')).url);
  let at = 0;
  const expectNext = (holds: (event: SimulationEvent) => boolean) =>
    atEvent(page, (at = events.find((event) => event.sequence > at && holds(event))!.sequence));

  await click(page, 'Run until…');
  await page.getByLabel('Event type').selectOption('TAKE_TOKEN');
  for (let run = 0; run < 2; run++) {
    await click(page, 'Run until the event');
    await expectNext(({ type }) => type === 'TAKE_TOKEN');
  }
  await page.getByLabel('Actor to watch').selectOption('mechanism:0.0');
  await page.getByLabel('State', { exact: true }).selectOption('arm.rotating');
  await click(page, 'Run until the state');
  await expectNext(({ to, after }) => to === 'mechanism:0.0' && after.arm === 'rotating');
  await enter(page, 'Request to run to', '40');
  await expectNext(({ event }) => 'request' in event && 'id' in event.request && event.request.id === 40);
  await page.keyboard.press('Escape');

  await enter(page, 'Go to a time', '1500 ms');
  await atEvent(page, events.findLast(({ timeNs }) => timeNs <= 1.5e9)!.sequence);
  expect(await textIn(page, '.clock')).toBe('1.500000 s');
  await page.goBack();
  await atEvent(page, at);

  await page.getByLabel('Position').fill('10000');
  await atEvent(page, 10_000);
  await page.getByLabel('Speed').selectOption('real time');
  await click(page, 'Play');
  await atEvent(page, events.length);
  await soon(() => textIn(page, '.toast')).toContain('That was the last event');
});

test('the channel shows what the live actors hold, at each stop of the guide', async () => {
  const scenario = scenarioFile(busyServer('read-tokens', '600 ms'));
  const page = await open((await served(scenario)).url);
  const cells = (row: string) => page.locator(`.${row} .cell`).allTextContents();
  const seen = new Set<number>();
  for (const stop of await page.locator('.guide .title').all()) {
    await stop.click();
    await soon(async () => seen.has(await sequenceIn(page))).toBe(false);
    const simulation = await createSimulation(scenario);
    simulation.run(await sequenceIn(page));
    seen.add(await sequenceIn(page));

    const { adapter, bus, tokens, disks } = simulation.channels[0]!;
    const ids = disks.map(({ id }) => id).reverse();
    const tagged = (id: number, tag: string, commands: typeof adapter.context.pfDone): string[] =>
      commands.filter(({ disk }) => disk === id).map(({ request }) => `#${Reflect.get(request, 'id')}${tag}`);
    expect((await cells('pf-queue')).map((text) => text.split(/(?=#)/).filter(Boolean).sort())).toEqual(
      ids.map((id) =>
        [...tagged(id, 'PF_DONE', adapter.context.pfDone), ...tagged(id, 'PF_UNDONE', adapter.context.pfUndone)].sort(),
      ),
    );
    expect((await cells('rights')).map((text) => text.includes('right'))).toEqual(
      ids.map((id) => ((adapter.context.accessRights >> id) & 1) === 1),
    );
    expect((await cells('drives')).map((text) => text.includes('holds the bus'))).toEqual(
      ids.map((id) => id === bus.context.owner),
    );
    for (const { id, controller } of disks) {
      expect(await page.locator(`[data-disk="${id}"] .segments .chip`).count()).toBe(controller.context.segmentsInUse);
    }
    for (const { value, context } of tokens) {
      const title = await page.locator('.token').nth(context.token).getAttribute('title');
      expect(title).toContain(value === 'idle' ? 'idle' : `disk ${context.disk}`);
    }
  }
  expect(seen.size).toBe(8);
});

test('the next miss is reached beyond the window and explained as in the terminal', async () => {
  const { request, partsNs, responseNs, ahead, causes } = spindle(['why', 'plain-scsi', '--json']).json;
  const page = await open((await served('plain-scsi', '--to', '100 ms')).url);
  await click(page, 'Next miss');
  await soon(() => textIn(page, '.why h2')).toMatch(new RegExp(`^Request #${request.id} was .* late$`));
  const shown = await page
    .locator('.parts div')
    .evaluateAll((parts) => parts.map((part) => Number(part.dataset['ns'])));
  expect(shown).toEqual([...Object.values(partsNs), responseNs]);
  expect(await textIn(page, '.narration')).toContain('misses its deadline');
  expect(await page.locator('[data-actor="mechanism:0.0"] .miss').count()).toBeGreaterThan(0);

  await soon(() => page.url()).toContain(`request=${request.id}`);
  await page.reload();
  await page.getByLabel('Chain of causes').getByRole('link').nth(1).click();
  await atEvent(page, causes.at(-2).toSequence);
  const rivals = page.getByLabel('Went ahead of it').getByRole('link');
  expect(await rivals.count()).toBe(ahead.length);
  const [rival] = /#\d+/.exec((await rivals.first().textContent())!)!;
  await rivals.first().click();
  await soon(() => textIn(page, '.why h2')).toContain(`Request ${rival} `);
});

test('a step crosses from one window to the next and back, and a state or a time may lie in any', async () => {
  const events = await tokenEvents();
  const last = events.findLast(({ timeNs }) => timeNs <= 1.2e9)!.sequence;
  const page = await open((await served('read-tokens', '--from', '1 s', '--to', '1.2 s')).url);
  for (const [key, sequence] of [
    ['End', last],
    ['ArrowRight', 0],
    ['ArrowRight', last + 1],
    ['ArrowLeft', 0],
    ['ArrowLeft', last],
  ] as const) {
    await page.keyboard.press(key);
    await atEvent(page, sequence);
    await page.locator('.app:not([aria-busy=true])').waitFor();
  }
  await click(page, 'Run until…');
  await click(page, 'Run until the state');
  await atEvent(
    page,
    events.find(({ sequence, type, after }) => sequence > last && type !== 'ARBITRATE' && after.phase === 'dataIn')!
      .sequence,
  );
  await page.keyboard.press('Escape');
  await page.locator('#run-until').waitFor({ state: 'hidden' });
  await enter(page, 'Go to a time', '0:00.3');
  await atEvent(page, events.findLast(({ timeNs }) => timeNs <= 0.3e9)!.sequence);
});

test('the sequence chart keeps to the chosen actors, and the timeline zooms and moves the cursor', async () => {
  const events = await liveEvents('one-read');
  const page = await open(`${(await served('one-read')).url}#view=sequence&lanes=bus:0`);
  await page.getByLabel('Add an actor').selectOption('controller:0.0');
  await page.getByLabel('Timers').uncheck();
  const between = events.filter(
    ({ from, to }) => from !== to && [from, to].every((name) => ['bus:0', 'controller:0.0'].includes(name)),
  );
  await soon(() => page.locator('.message .head + text').allTextContents()).toEqual(
    between.map(({ type }) => `${type} #1`),
  );
  await page.locator('.message').last().click();
  await atEvent(page, between.at(-1)!.sequence);

  const media = page.locator('.lane .tone-media');
  const { x, y, width, height } = (await media.boundingBox())!;
  await page.mouse.click(x + width / 2, y + height / 2);
  await atEvent(page, events.find(({ after }) => after.arm === 'reading')!.sequence);
  await click(page, 'Zoom in');
  await soon(async () => (await media.boundingBox())!.width / width).toBeGreaterThan(2);
});

test('a counterexample opens with its story, and goes round its loop', async () => {
  const file = join(scratchFolder(), 'lasso.jsonl');
  expect(spindle(['check', '--disks', '2', '--access', 'read-tokens', '--trace', file]).status).toBe(1);
  const { story, loopFrom } = JSON.parse(readFileSync(file, 'utf8').split('\n')[0]!).counterexample;
  const page = await open((await served(file)).url);
  const inLoop = story.filter(({ sequence }: { sequence: number }) => sequence >= loopFrom);
  expect(await page.locator('.story .in-loop').allTextContents()).toEqual(
    inLoop.map(({ text }: { text: string }) => text),
  );
  expect(await page.locator('.loop-mark, .lanes .loop, .drive.starves').count()).toBe(3);
  expect(await page.locator('.loop-badge').count()).toBe(0);

  await page.keyboard.press('End');
  await page.keyboard.press('ArrowRight');
  await atEvent(page, loopFrom);
  // The starving status is still waiting, at the start of the loop as at its end.
  for (const key of ['Shift', 'End']) {
    await page.keyboard.press(key);
    await soon(() => textIn(page, '.drives [data-disk="0"] .bid')).toMatch(/wants the bus|lost to/);
  }
  await visitEveryView(page, () => page.locator('.loop-badge').waitFor());
});

test('the one-file export works with no server, and hostile names in it stay text', async () => {
  const hostile = '</script><img src=x onerror=alert(1)><!--';
  const sample = readFileSync(new URL('../../trace/version-1.jsonl', import.meta.url), 'utf8');
  const renamed = sample.replace(
    /background:0|one-read|One READ|busFree|isWanted|contenders|ARBITRATE/g,
    (name) => name + hostile,
  );
  const cut = renamed.slice(0, renamed.indexOf('"sequence":40,'));
  const out = join(scratchFolder(), 'page.html');
  const { json, stderr } = spindle(['inspect', scratchFile(cut), '--out', out, '--request', '1', '--json']);
  expect([json.events, stderr]).toEqual([39, expect.stringContaining('cut off')]);

  const page = await open(pathToFileURL(out).href);
  expect(await textIn(page, 'h1')).toBe(`one-read${hostile}`);
  expect(await page.getByRole('alert').textContent()).toContain('cut off');
  expect(await textIn(page, '.why header')).toContain(`background:0${hostile}`);
  await atEvent(page, 4); // the end of the instant in which the request is issued
  await page.getByRole('tab', { name: 'Scenario' }).click();
  await visitEveryView(page, async () => expect(await page.locator('img').count()).toBe(0));
  await page.keyboard.press('2');
  await soon(() => textIn(page, '.statechart svg')).toContain(`busFree${hostile}`);
});

test('every view fits a laptop, in light and in dark', async () => {
  const page = await open(`${(await served('video-server', '--to', '1 s')).url}#time=800000000&request=300`);
  const backgrounds = new Set<string>();
  for (const colorScheme of ['light', 'dark'] as const) {
    await page.emulateMedia({ colorScheme });
    backgrounds.add(await page.locator('body').evaluate((body) => getComputedStyle(body).backgroundColor));
    await visitEveryView(page, async () => {
      const overflowing = await page
        .locator('html, .controls, .toolbar, .view, .sequence, .narration')
        .evaluateAll((boxes) =>
          boxes
            .filter((box) => box.scrollWidth > box.clientWidth || box.scrollHeight > box.clientHeight)
            .map((box) => box.className),
        );
      expect(overflowing).toEqual([]);
    });
  }
  expect(backgrounds.size).toBe(2);
});
