// The colours of grass, leaves and water, by the words of a biome's name.
import { type Colour, words } from './colour.ts'

/** In the order of `TINT`. */
export type BiomeColours = readonly [grass: Colour, foliage: Colour, water: Colour]

export const TEMPERATE: BiomeColours = [0x79a852, 0x47802c, 0x3b72cf]

const RULES = Object.entries<BiomeColours>({
  'swamp swampland marsh bog bayou': [0x62703c, 0x4b5f2b, 0x4d7570],
  pale: [0x7b8673, 0x76816f, 0x6a819c],
  'badlands mesa': [0x94874f, 0x857a45, 0x3f78c8],
  'desert savanna wasteland steppe outback': [0xa5a455, 0x7f862f, 0x3b80cf],
  'jungle rainforest tropics tropical mushroom': [0x5da83b, 0x2f8a1d, 0x3580cc],
  'frozen snowy ice tundra grove$(?<!cherry_grove) jagged': [0x7b9d80, 0x4c7757, 0x3a57bb],
  'taiga coniferous boreal': [0x729962, 0x467344, 0x3868c4],
  'mountains? windswept stony stone peaks': [0x769c6c, 0x4c784a, 0x3a6bc8],
  'cherry meadow': [0x8ab55e, 0x5c9138, 0x3f82d6],
  dark_forest: [0x55833a, 0x36691f, 0x3a6cc6],
  'forest woods woodland': [0x6aa24b, 0x3d7c27, 0x3b72cf],
  warm: [0x79a852, 0x47802c, 0x36a5d6],
  lukewarm: [0x79a852, 0x47802c, 0x388ad4],
  cold: [0x769c6c, 0x4c784a, 0x3962c4],
}).map(([names, colours]) => ({ pattern: words(names), colours }))

let last = { name: '', colours: TEMPERATE }

/** `name` has its namespace. */
export function coloursOfBiome(name = ''): BiomeColours {
  if (name !== last.name) {
    const path = name.slice(name.indexOf(':') + 1)
    last = { name, colours: RULES.find(({ pattern }) => pattern.test(path))?.colours ?? TEMPERATE }
  }
  return last.colours
}
