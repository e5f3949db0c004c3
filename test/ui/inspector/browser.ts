import type { Browser, Page } from 'playwright-core';
import { afterAll, beforeEach, expect, onTestFinished } from 'vitest';
import { chromiumPath, launchChromium, NO_CHROMIUM, startInspector } from './launch.mjs';

/** Far more than any step needs, so that a busy machine fails nothing. */
const PATIENCE_MS = 120_000;

export async function served(...args: string[]): Promise<Awaited<ReturnType<typeof startInspector>>> {
  const inspector = await startInspector(...args);
  onTestFinished(() => void inspector.child.kill());
  return inspector;
}

/**
 * One browser for the tests around this call, which skip if there is none. Each page that the result opens fails its
 * test if it logs anything, throws, or asks for an address beyond this machine.
 */
export function withBrowser(): (url: string, ready?: string) => Promise<Page> {
  let browser: Promise<Browser> | undefined;
  beforeEach(({ skip }) => skip(chromiumPath === undefined, NO_CHROMIUM));
  afterAll(async () => (await browser)?.close());
  return async (url, ready = '.app') => {
    const page = await (await (browser ??= launchChromium())).newPage({ viewport: { width: 1366, height: 768 } });
    page.setDefaultTimeout(PATIENCE_MS);
    const complaints: string[] = [];
    page.on('console', (message) => complaints.push(message.text()));
    page.on('pageerror', (error) => complaints.push(error.message));
    page.on('request', (request) => {
      if (!/^(http:\/\/127\.0\.0\.1:|file:|data:)/.test(request.url())) complaints.push(request.url());
    });
    onTestFinished(async () => {
      await page.close();
      expect(complaints).toEqual([]);
    });
    await page.goto(url);
    await page.locator(ready).waitFor();
    return page;
  };
}

/** Retries until what is read matches, since the page draws a moment after it is acted on. */
export const soon = <Value>(read: () => Value | Promise<Value>) =>
  expect.poll(read, { timeout: PATIENCE_MS, interval: 20 });
