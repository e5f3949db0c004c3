import type { Paper } from '../paper.ts';
import { BUS, DEADLINES, PRESENT_DAY_EXHIBITS, PRESENT_DAY_METHOD, PROMISE, WINDOW } from './present-day.ts';
import { CAPACITY, RESPONSE, SCHEDULER_EXHIBITS, SCHEDULER_METHOD } from './schedulers.ts';

export const beyond: Paper = {
  title: 'What no paper could show',
  method: () => [...SCHEDULER_METHOD, ...PRESENT_DAY_METHOD],
  studies: [CAPACITY, RESPONSE, WINDOW, BUS, DEADLINES, PROMISE],
  exhibits: [...SCHEDULER_EXHIBITS, ...PRESENT_DAY_EXHIBITS],
  claims: [],
};
