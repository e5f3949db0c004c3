# The paper does not give the number of streams behind its Table 1.
version: 1
description: The server of Chen and Thapar's Table 1, six popular disks a channel under plain SCSI
duration: 5 min
channels:
  count: 4
  access: direct
disks:
  perChannel: 6
  model: hp-c2247
scheduler:
  policy: cscan
streams:
  - count: 140
    rate: 3 Mbit/s
    buffer: 512 KiB
