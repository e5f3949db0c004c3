import { describe, test } from 'vitest';
import { scratchFile } from '../../scratch-files.ts';
import { served, soon, withBrowser } from './browser.ts';

describe('in a browser', () => {
  const open = withBrowser();

  test("the channel view shows a drive's queue, with the command that it has committed to first", async () => {
    const scenario = {
      duration: '1 s',
      channels: { link: 'sata-600' },
      disks: { model: { kind: 'textbook' }, queue: { committed: 2 } },
      scheduler: { policy: 'fcfs' },
      requests: [
        { cylinder: 10 },
        { cylinder: 20 },
        { cylinder: 190 },
        { cylinder: 30 },
        { cylinder: 40, at: '15 ms' },
      ],
    };
    const { url } = await served(scratchFile(JSON.stringify(scenario), 'server.json'));
    // As the last request is issued, the first is done, the second is on the media and the fourth is to follow it.
    const page = await open(`${url}#view=channel&request=5`, '.drive-queue');
    await soon(() => page.locator('.drive-queue .cell > *').allTextContents()).toEqual(['#4committed', '#3']);
  });
});
