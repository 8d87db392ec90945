// The yardstick for a query about blocks: inflates every chunk of a folder of regions with zlib, on one thread.
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { inflateSync } from 'node:zlib'

const folder = process.argv[2]
for (const name of readdirSync(folder)) {
  const bytes = readFileSync(join(folder, name))
  for (let slot = 0; slot < 1024; slot++) {
    const start = bytes.readUIntBE(slot * 4, 3) * 4096
    if (start > 0) inflateSync(bytes.subarray(start + 5, start + 4 + bytes.readUInt32BE(start)))
  }
}
