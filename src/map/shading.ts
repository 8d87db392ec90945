// Turns a region's surface into pixels. Nothing outside the region counts, so a tile depends on one file only.
import { TEMPERATE } from './biome-colours.ts'
import { TINT } from './block-colours.ts'
import { type Colour, lit, mix } from './colour.ts'
import type { Look } from './look.ts'
import { Picture } from './picture.ts'
import { KIND, MAX_DEPTH, REGION_BLOCKS, REGION_CELLS, type Surface } from './surface.ts'

const VOID = 0x14121c
const UNFINISHED = { colour: 0x808080, alpha: 56 }
const UNREADABLE = [0xff00ff, 0x000000]
const SEA_LEVEL = 63

export function shade(surface: Surface, look: Look): Picture {
  const picture = new Picture(REGION_BLOCKS, REGION_BLOCKS)
  const tints = blendedTints(surface)
  for (let z = 0, at = 0; z < REGION_BLOCKS; z++) {
    for (let x = 0; x < REGION_BLOCKS; x++, at++) {
      const kind = surface.kinds[at]
      if (kind === KIND.ground) picture.set(at, colourAt(surface, tints, look, x, z))
      else if (kind === KIND.void) picture.set(at, VOID)
      else if (kind === KIND.unfinished) picture.set(at, UNFINISHED.colour, UNFINISHED.alpha)
      else if (kind === KIND.unreadable) picture.set(at, UNREADABLE[((x ^ z) >> 2) & 1]!)
    }
  }
  return picture
}

function colourAt(surface: Surface, tints: Int32Array, look: Look, x: number, z: number): Colour {
  const at = z * REGION_BLOCKS + x
  const cell = ((z >> 2) * REGION_CELLS + (x >> 2)) * 3 - 1
  const tint = surface.tints[at]!
  const depth = surface.depths[at]!
  let colour = tint === TINT.none ? surface.colours[at]! : tints[cell + tint]!
  if (look.shade) {
    const rise = slope(surface, at, x, 1) + slope(surface, at, z, REGION_BLOCKS)
    // Levels off, so that a step of one block shows and a cliff is not black.
    colour = lit(colour, 1 + ((rise > 0 ? 0.3 : 0.46) * rise) / (Math.abs(rise) + 3))
  }
  if (depth > 0) {
    const water = tints[cell + TINT.water]!
    const deepWater = lit(water, 1.04 - 0.5 * (depth / MAX_DEPTH) ** 0.7)
    colour = look.waterShade ? mix(colour, deepWater, 0.5 + (0.48 * depth) / (depth + 3)) : water
  }
  if (surface.covers[at]! > 0) colour = mix(colour, surface.coverColours[at]!, surface.covers[at]!)
  if (!look.heightShade || look.view === 'layer') return colour
  const above = surface.heights[at]! + depth - SEA_LEVEL
  return lit(colour, 1 + ((above > 0 ? 0.2 : 0.35) * above) / (Math.abs(above) + 80))
}

/** The rise from the block before, or at an edge the rise to the block after. */
function slope({ kinds, heights }: Surface, at: number, along: number, step: number): number {
  if (along > 0 && kinds[at - step] === KIND.ground) return heights[at]! - heights[at - step]!
  if (along < REGION_BLOCKS - 1 && kinds[at + step] === KIND.ground) return heights[at + step]! - heights[at]!
  return 0
}

/** Three colours for each cell, averaged with its neighbours' so that biomes fade into each other. */
function blendedTints({ biomes }: Surface): Int32Array {
  const tints = new Int32Array(biomes.length * 3)
  for (let cell = 0; cell < biomes.length; cell++) {
    const own = biomes[cell]
    tints.set(own ?? TEMPERATE, cell * 3)
    if (!own) continue
    const x = cell % REGION_CELLS
    let count = 0
    for (let row = cell - REGION_CELLS; row <= cell + REGION_CELLS; row += REGION_CELLS) {
      if (row < 0 || row >= biomes.length) continue
      for (let near = row - Math.min(x, 1); near <= row + Math.min(REGION_CELLS - 1 - x, 1); near++) {
        const other = biomes[near]
        if (!other) continue
        count++
        for (let tint = 0, at = cell * 3; tint < 3; tint++, at++) {
          if (tints[at] !== other[tint]) tints[at] = mix(tints[at]!, other[tint]!, 1 / count)
        }
      }
    }
  }
  return tints
}
