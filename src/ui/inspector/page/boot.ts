import { BOOT_ELEMENT } from '../protocol.ts';

/** What the page was told by whoever made it. */
export const readBoot = <Boot>(): Boot => JSON.parse(document.getElementById(BOOT_ELEMENT)!.textContent) as Boot;

export const appElement = (): HTMLElement => document.getElementById('app')!;
