import { scratchFile } from '../scratch-files.ts';

/** One job as fio 3 reports it, with a latency that agrees with Little's law. */
export function fioJob(rw: string, depth: number, iops: number, options = {}, more = {}) {
  const meanNs = (1e9 * depth) / iops;
  const direction = { iops, bw: 4 * iops, lat_ns: { mean: meanNs }, clat_ns: { percentile: { '50.000000': meanNs } } };
  return {
    jobname: `${rw}-${depth}`,
    error: 0,
    'job options': {
      rw,
      bs: '4k',
      iodepth: String(depth),
      direct: '1',
      ioengine: 'libaio',
      filename: '/dev/sdb',
      ...options,
    },
    [rw.endsWith('write') ? 'write' : 'read']: direction,
    ...more,
  };
}

export const fioText = (jobs, more = {}) =>
  JSON.stringify(
    { 'fio version': 'fio-3.33', jobs: jobs.map((job, groupid) => ({ groupid, ...job })), ...more },
    undefined,
    2,
  );

export const fioFile = (jobs, more = {}) => scratchFile(fioText(jobs, more), 'fio.json');
