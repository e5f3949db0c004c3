import type { Engine } from './actor.ts';
import { compiledEngine } from './compiled/engine.ts';
import { xstateEngine } from './xstate-engine.ts';

export const ENGINE_NAMES = ['compiled', 'xstate'] as const;
export type EngineName = (typeof ENGINE_NAMES)[number];

export const engines: Readonly<Record<EngineName, Engine>> = { compiled: compiledEngine, xstate: xstateEngine };
