// An export does not say which dimension it is from, but its biomes give the Nether and the End away.
import { join } from 'node:path'
import { readRegion, regionsIn } from '../../region/region-folder.ts'
import type { RegionImage } from '../../region/region-image.ts'
import { parseChunk } from '../../region/stored-chunk.ts'
import { biomeNamesOf } from '../../world/chunk/biomes.ts'
import { formatOf, isFinished } from '../../world/chunk/format.ts'
import { orFailure } from '../../world/failure.ts'
import { END, NETHER } from '../../world/layout.ts'
import type { Target } from '../target.ts'

const MAX_REGIONS = 4
const MAX_CHUNKS_A_REGION = 32
const BIOMES = new Map([
  [NETHER, /^minecraft:(nether|nether_wastes|soul_sand_valley|(crimson|warped)_forest|basalt_deltas)$/],
  [END, /^minecraft:(the_end|small_end_islands|end_(midlands|highlands|barrens))$/],
])

/** A guess from a few chunks: good for asking the user, and for nothing else. */
export function apparentIdOf({ dimension }: Target): string | undefined {
  const folder = join(dimension.dir, 'region')
  const biomes = regionsIn(folder)
    .slice(0, MAX_REGIONS)
    .flatMap((region) => {
      const found = orFailure(() => sampleBiomes(readRegion(folder, region)))
      return 'failure' in found ? [] : found
    })
  if (biomes.length === 0) return undefined
  return [...BIOMES].find(([, pattern]) => biomes.every((biome) => pattern.test(biome)))?.[0]
}

/** An unfinished chunk has plains in every dimension. */
function sampleBiomes(image: RegionImage): string[] {
  const slots = image.slots()
  const stride = Math.ceil(slots.length / MAX_CHUNKS_A_REGION)
  return slots
    .filter((_, index) => index % stride === 0)
    .map((slot) => formatOf(parseChunk(image.chunk(slot)!)))
    .flatMap((format) => (isFinished(format) ? [...biomeNamesOf(format)] : []))
}
