import {
  closeSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs'
import { join } from 'node:path'
import { CORPUS } from '../support/measure.ts'

const SOURCES = [
  'bench-1.18-pre/region/r.1.0.mca',
  'bench-1.21.11/region/r.2.0.mca',
  'bench-1.21.3/region/r.-1.-1.mca',
  'bench-1.21.3/region/r.-1.0.mca',
]

/** A square of copies, in turn, of four real region files, in `<dir>/world`. Whatever was in `dir` goes. */
export function buildWorld(dir: string, regions: number): void {
  rmSync(dir, { recursive: true, force: true })
  mkdirSync(join(dir, 'world', 'region'), { recursive: true })
  writeFileSync(join(dir, 'world', 'level.dat'), readFileSync(join(CORPUS, 'worlds/bench-1.21.11/level.dat')))
  writeRegions(dir, regions, () => true)
}

/** Puts one region in twenty back as it was before any peel, as if players had explored it all anew. */
export function changeRegions(dir: string, regions: number): void {
  writeRegions(dir, regions, (index) => index % 20 === Math.floor(index / 20) % 4)
}

/** By the headers alone, so that it is no tool's own account of its work. */
export function countChunks(dir: string): number {
  const folder = join(dir, 'world', 'region')
  return readdirSync(folder).reduce((count, name) => {
    const header = new Uint8Array(readFileSync(join(folder, name)).subarray(0, 4096))
    return count + new Int32Array(header.buffer).filter((location) => location !== 0).length
  }, 0)
}

function writeRegions(dir: string, regions: number, isWanted: (index: number) => boolean): void {
  const sources = SOURCES.map((path) => readFileSync(join(CORPUS, 'worlds', path)))
  const side = Math.ceil(Math.sqrt(regions))
  for (let index = 0; index < regions; index++) {
    if (!isWanted(index)) continue
    const file = openSync(
      join(dir, 'world', 'region', `r.${index % side}.${Math.floor(index / side)}.mca`),
      'w',
    )
    writeFileSync(file, sources[index % sources.length]!)
    // Or the tool being measured would pay for writing the world out.
    fsyncSync(file)
    closeSync(file)
  }
}
