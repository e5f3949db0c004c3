import type { Page } from 'playwright-core';
import { describe, expect, test } from 'vitest';
import { SimulatedSource } from '../../../src/trace/scenario-source.ts';
import { narrate } from '../../../src/ui/inspector/page/narration.ts';
import { tourOf } from '../../../src/ui/inspector/page/tour.ts';
import { CREDITS, FIGURE_4, PACED, traceOf } from '../../trace/records.ts';
import { served, soon, withBrowser } from './browser.ts';

const SHIPPED_WORDS = /token|access right|PF_|\brounds?\b(?!\.)|undefined/i;

test.each([false, true])(
  'the narration and the guide are true of a protocol, with PRE-FETCHes: %s',
  async (prefetch) => {
    const trace = await traceOf(await SimulatedSource.open(PACED, { set: { 'channels.prefetch': prefetch } }));
    const sentences = trace.events.map((_, index) => narrate(trace, index + 1));
    const { stops } = tourOf(trace, trace.channels.get(0)!);
    const all = [...sentences, ...stops.map(({ text }) => text)];
    expect(all.filter((text) => SHIPPED_WORDS.test(text))).toEqual([]);
    expect(stops.filter(({ place }) => place === undefined)).toEqual([]);
    // The protocol prefetches only the reads with even numbers.
    expect(sentences).toContain('The host issues a READ for #1, as the protocol "paced" asks.');
    expect(sentences).toContain(
      `The host issues a ${prefetch ? 'PRE-FETCH' : 'READ'} for #2, as the protocol "paced" asks.`,
    );
    expect(sentences.some((text) => text.includes('PRE-FETCH'))).toBe(prefetch);
    expect(sentences).toContain('protocol:0/late receives WON from protocol:0.');
    expect(sentences).toContain('protocol:0 receives STATUS from protocol:0/late.');
  },
);

describe('in a browser', () => {
  const open = withBrowser();
  const textIn = (page: Page, selector: string) => page.locator(selector).allTextContents();

  test('a protocol and its child have their charts, and no view speaks of tokens', async () => {
    const { url } = await served(CREDITS, '--set', 'channels.timeout=5 ms', '--to', '1s');
    const page = await open(`${url}#view=charts&actor=protocol:0&request=9`, '.statechart svg');
    expect(await textIn(page, '.statechart text')).toEqual(
      expect.arrayContaining(['invoke watchdog', expect.stringContaining('onDone(watchdog)')]),
    );
    await page.getByRole('button', { name: '/watchdog' }).click();
    await page.locator('.state.final[data-path="overdue"]').dblclick();
    await soon(() => textIn(page, '.not-running')).toEqual([
      'protocol:0/watchdog is not running: it has reached its final state.',
    ]);
    await page.getByRole('button', { name: 'adapter', exact: true }).click();
    for (const tab of await page.locator('main').getByRole('tab').all()) {
      await tab.click();
      await page.locator('.board, .statechart svg, .sequence svg, .arm-plot svg, .why header').waitFor();
      expect(await page.locator('.app').textContent()).not.toMatch(/token|access ?right|PF_|xstate\./i);
    }
    expect(await textIn(page, '.parts dt')).toContain('protocol wait');
  });

  test('a chart with only a root lists its transitions, one under another', async () => {
    const page = await open(
      `${(await served(FIGURE_4, '--to', '1s')).url}#view=charts&actor=protocol:0`,
      '.statechart svg',
    );
    expect(await textIn(page, '.inner')).toContain('DISPATCH / issuePrefetch');
    const tops = await page.locator('.inner').evaluateAll((rows) => rows.map((row) => row.getAttribute('y')));
    expect(new Set(tops).size).toBe(8);
  });

  test('a held read is shown as such, and a child that only a later window has is drawn', async () => {
    const { url } = await served(PACED, '--to', '5ms');
    const page = await open(`${url}#time=5000000`, '.board');
    expect(await textIn(page, '.held .chip')).toEqual(['#1not sent']);
    await page.keyboard.press('2');
    await page.locator('.statechart svg').waitFor();
    await page.getByLabel('Go to a time').fill('20 ms');
    await page.keyboard.press('Enter');
    await page.getByRole('button', { name: '/late' }).click();
    await soon(() => textIn(page, '.state.history .name')).toEqual(['H* last']);
    expect(await textIn(page, '.not-running')).toEqual(['protocol:0/late is not running.']);
    await page.getByRole('button', { name: 'protocol', exact: true }).click();
    await soon(() => textIn(page, '.context div')).toEqual(
      expect.arrayContaining(['slackNs 1500', 'loop {name: "<b>loop</b>", self: (cycle)}']),
    );
  });
});
