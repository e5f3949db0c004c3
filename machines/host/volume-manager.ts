import type { Role } from '../role.ts';

/**
 * An actor between the clients and the schedulers, such as a host cache or an array. It takes a logical request whole,
 * makes as many disk operations as that needs, which may be none, and answers the client itself. A plain stripe needs
 * no such actor.
 */
export const VOLUME_MANAGER: Role = {
  name: 'volume',
  accepts: ['REQUEST', 'COMPLETED'],
  emits: ['requestBegan', 'requestEnded'],
  states: [],
};
