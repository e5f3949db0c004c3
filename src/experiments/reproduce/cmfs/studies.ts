export const GUARANTEE = 'cmfs-guarantee';
export const POLICIES = 'cmfs-policies';
export const HYSTERESIS = 'cmfs-hysteresis';
export const ARRIVALS = 'cmfs-arrivals';
export const SWINGS = 'cmfs-swings';
export const THROUGHPUT = 'cmfs-throughput';
export const STARTS = 'cmfs-starts';
