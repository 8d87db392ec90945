import loadChunk from 'prismarine-chunk'
import { Vec3 } from 'vec3'

export const GROUND_Y = 3

/** A chunk of flat land under an open sky, with `marker` (a block name) set into the middle of its grass. */
export function flatChunk(registry, marker) {
  const chunk = new (loadChunk(registry))()
  const stateOf = (name) => registry.blocksByName[name].defaultState
  const grass = registry.supportFeature('theFlattening') ? 'grass_block' : 'grass'
  const layers = ['bedrock', 'dirt', 'dirt', grass].map(stateOf)
  for (let i = 0; i < 4096; i++) {
    const at = new Vec3(i & 15, i >> 8, (i >> 4) & 15)
    if (at.y <= GROUND_Y) chunk.setBlockStateId(at, layers[at.y])
    else chunk.setSkyLight(at, 15)
    chunk.setBiome(at, registry.biomesByName.plains.id)
  }
  if (marker) chunk.setBlockStateId(new Vec3(8, GROUND_Y, 8), stateOf(marker))
  return chunk
}
