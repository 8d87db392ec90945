// Measures one library on the chunks of a folder. Plain JavaScript, so that it runs the built code as users do.
import { readdirSync } from 'node:fs'
import { decompress } from '../../dist/region/compression.js'
import { regionOfFileName, SLOTS } from '../../dist/region/coordinates.js'
import { readRegion } from '../../dist/region/region-folder.js'

const WARM_UP_SECONDS = 0.5
const MIN_CPU_SECONDS = 1
/** Trees are written in batches, so that no library pays for holding a whole world in memory. */
const BATCH = 32

/** Each is told the format, so that none spends time on guessing it. */
const LIBRARIES = {
  async russet() {
    const { parseNbt, serializeNbt } = await import('../../dist/nbt/index.js')
    return { parse: parseNbt, write: serializeNbt }
  },
  async 'prismarine-nbt'() {
    const { default: nbt } = await import('prismarine-nbt')
    return {
      parse: (bytes) => nbt.parseUncompressed(bytes, 'big'),
      write: (root) => nbt.writeUncompressed(root, 'big'),
    }
  },
  async deepslate() {
    const { NbtFile } = await import('deepslate/nbt')
    return { parse: (bytes) => NbtFile.read(bytes, { compression: 'none' }), write: (file) => file.write() }
  },
  async nbtify() {
    const { read, write } = await import('nbtify')
    const format = { rootName: true, endian: 'big', compression: null, bedrockLevel: false }
    return { parse: (bytes) => read(bytes, format), write }
  },
}

const [name, folder] = process.argv.slice(2)
const { parse, write } = await LIBRARIES[name]()
const chunks = readChunks()
const mebibytes = chunks.reduce((sum, bytes) => sum + bytes.length, 0) / 2 ** 20

console.log(JSON.stringify({ parse: await speedOf(parseAll), write: await speedOf(writeAll) }))

function readChunks() {
  const regions = readdirSync(folder).flatMap((file) => regionOfFileName(file) ?? [])
  return regions.flatMap((region) => {
    const image = readRegion(folder, region)
    return Array.from({ length: SLOTS }, (_, slot) => image.chunk(slot) ?? [])
      .flat()
      .map(decompress)
  })
}

async function speedOf(pass) {
  // By time and not by passes, so that the compiler has as long for a fast library as for a slow one.
  for (let seconds = 0; seconds < WARM_UP_SECONDS; ) seconds += await pass()
  let passes = 0
  let seconds = 0
  for (; seconds < MIN_CPU_SECONDS; passes++) seconds += await pass()
  return (passes * mebibytes) / seconds
}

function parseAll() {
  return cpuSecondsOf(parse, chunks)
}

async function writeAll() {
  let seconds = 0
  for (let start = 0; start < chunks.length; start += BATCH) {
    const trees = await Promise.all(chunks.slice(start, start + BATCH).map((bytes) => parse(bytes)))
    seconds += await cpuSecondsOf(write, trees)
  }
  return seconds
}

/** Of all threads, so that the garbage collector counts. */
async function cpuSecondsOf(work, inputs) {
  const before = process.cpuUsage()
  for (const input of inputs) await work(input)
  const { user, system } = process.cpuUsage(before)
  return (user + system) / 1e6
}
