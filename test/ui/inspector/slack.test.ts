import { expect, test } from 'vitest';
import { createSimulation } from '../../../src/node/simulate.ts';
import { scenarioFile, sessions } from '../../trace/records.ts';
import { served, soon, withBrowser } from './browser.ts';

const open = withBrowser();

test('the slack view follows the cursor, and moves it', async () => {
  const scenario = sessions(4);
  const simulation = await createSimulation(scenario);
  const page = await open((await served(scenarioFile(scenario))).url);
  await page.keyboard.press('6');
  const shownMs = async () => {
    const [value, unit] = (await page.locator('.figures .slack dd').textContent()).split(' ');
    return Number(value) * (unit === 's' ? 1000 : 1);
  };
  const dots = [];
  for (const time of ['1 s', '2 s', '4 s']) {
    simulation.runUntil(time);
    const { slackNs, outstanding } = simulation.channels[0].disks[0].scheduler.context;
    await page.getByLabel('Go to a time').fill(time);
    await page.keyboard.press('Enter');
    await soon(async () => Math.abs((await shownMs()) - slackNs / 1e6)).toBeLessThan(0.51);
    expect(await page.locator('.plan .chip').allTextContents()).toEqual(outstanding.map(({ id }) => `#${id}`));
    // The cursor's dot lies on the line.
    const dot = await page.locator('.slack-plot .head-now').evaluate((circle) => {
      const point = new DOMPoint(circle.cx.baseVal.value, circle.cy.baseVal.value);
      return { y: point.y, isOnLine: document.querySelector('.steps .line').isPointInStroke(point) };
    });
    dots.push({ ...dot, slackNs });
  }
  expect(dots.map(({ isOnLine }) => isOnLine)).toEqual([true, true, true]);
  expect(dots.toSorted((a, b) => b.y - a.y)).toEqual(dots.toSorted((a, b) => a.slackNs - b.slackNs));
  expect(await page.locator('.gauge').count()).toBe(4);

  const plan = () => page.locator('.plan').textContent();
  const before = await plan();
  await page.getByLabel('The next plan').click();
  await soon(plan).not.toBe(before);
  await page.getByLabel('The plan before').click();
  await soon(plan).toBe(before);

  await page.locator('.slack-plot svg').click({ position: { x: 100, y: 100 } });
  await soon(() => Number(/time=(\d+)/.exec(page.url())?.[1])).toBeLessThan(0.5e9);
});

test('a dropped block is a miss to go to, on its own disk', async () => {
  const scenario = {
    duration: '4 s',
    channels: { count: 4, rate: 'unlimited' },
    disks: { model: { kind: 'fixed', service: '30 ms' } },
    scheduler: { policy: 'greed-edf', bufferBlocks: 4 },
    layout: { blockSize: '64 KiB' },
    streams: [{ count: 70, rate: '600 kbit/s' }],
  };
  const simulation = await createSimulation(scenario);
  const drops = [];
  simulation.events$.subscribe(({ notices, sequence }) => {
    for (const { type, diskIndex } of notices) if (type === 'missed') drops.push({ sequence, diskIndex });
  });
  simulation.run();
  const page = await open((await served(scenarioFile(scenario))).url);
  await page.keyboard.press('m');
  const [{ sequence, diskIndex }] = drops;
  await soon(() => page.url()).toContain(`event=${sequence}&view=slack&channel=${diskIndex}&`);
  expect(await page.locator('.narration').textContent()).toContain(`missed on disk ${diskIndex}.0`);
  expect(await page.locator('.figures .buffer dd').textContent()).toMatch(/^[0-4] of 4$/);
  expect(await page.locator('.slack-plot .miss').count()).toBeGreaterThan(0);
});

test('the slack view is not offered where nobody plans', async () => {
  const page = await open(`${(await served('one-read')).url}#view=slack`, '.board');
  expect(await page.locator('main').getByRole('tab').allTextContents()).not.toContain('Slack and plans');
});
