// Terrain made without any of Russet's code, and the pixels of what is drawn of it.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { decode } from 'fast-png'
import { afterAll } from 'vitest'
import { findTarget } from '../../src/edit/target.ts'
import { drawImage } from '../../src/map/image.ts'
import { RegionWorkers } from '../../src/world/workers.ts'
import { tempDir } from './temp.ts'
import { chunk } from './worlds.ts'

/** A chunk of 1.21 with blocks from y 48 to 79. `blockAt(x, y, z)` gives one of up to 16 names, or nothing for air. */
export function terrain(x, z, blockAt, { biome = 'plains', ticks = 0, tags = {} } = {}) {
  const sections = [3, 4].map((Y) => {
    const names = []
    const data = new BigInt64Array(256)
    for (let at = 0; at < 4096; at++) {
      const name = blockAt(at & 15, Y * 16 + (at >> 8), (at >> 4) & 15) || 'air'
      if (!names.includes(name)) names.push(name)
      data[at >> 4] |= BigInt(names.indexOf(name)) << BigInt((at & 15) * 4)
    }
    const palette = names.map((name) => ({ Name: name.includes(':') ? name : `minecraft:${name}` }))
    return { Y, block_states: { palette, data }, biomes: { palette: [`minecraft:${biome}`] } }
  })
  return chunk(x, z, ticks, { sections, ...tags })
}

/** Level ground of one block, up to y 63. */
export function flat(x, z, block, options) {
  return terrain(x, z, (_x, y) => y <= 63 && block, options)
}

/** Takes a PNG or its path. `at(x, y)` is red, green, blue and alpha. */
export function pixelsOf(png) {
  const { width, height, data } = decode(typeof png === 'string' ? readFileSync(png) : png, {
    checkCrc: true,
  })
  return {
    width,
    height,
    data,
    at: (x, y) => [...data.subarray((y * width + x) * 4, (y * width + x + 1) * 4)],
  }
}

/** A rough name for a pixel's colour. */
export function hueOf([red, green, blue, alpha]) {
  if (alpha === 0) return 'clear'
  const [most, least] = [Math.max(red, green, blue), Math.min(red, green, blue)]
  if (most - least < 20) return most < 50 ? 'black' : most > 200 ? 'white' : 'grey'
  if (most === blue) return 'blue'
  if (green > red) return 'green'
  const yellowness = (green - blue) / (most - least)
  return yellowness < 0.25 ? 'red' : yellowness < 0.68 ? 'orange' : 'yellow'
}

export function lightOf([red, green, blue]) {
  return red + green + blue
}

/** `drawImage` on a thread that the tests of one file share. Gives the pixels, with the report. */
export function sharedPainter() {
  const workers = new RegionWorkers(1)
  afterAll(() => workers.close())
  const draw = async (dir, { dimension, query, selection, ...options } = {}) => {
    const path = join(tempDir(), 'map.png')
    const report = await drawImage(findTarget(dir, dimension), { query, selection }, path, {
      workers,
      ...options,
    })
    return { ...pixelsOf(path), report }
  }
  return { draw, workers }
}
