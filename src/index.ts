import * as api from './api.ts';
import { provideLibrary } from './node/script-source.ts';

provideLibrary(() => api);

export * from './api.ts';
