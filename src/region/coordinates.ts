/** Chunks along one side of a region. */
export const REGION_WIDTH = 32
/** A slot is a chunk's place in its region's header. */
export const SLOTS = REGION_WIDTH * REGION_WIDTH

/** In blocks, chunks or regions, as its name says. */
export interface Position {
  x: number
  z: number
}

/** The chunk that holds a block, or an entity at this position. */
export function chunkOfBlock(x: number, z: number): Position {
  return { x: Math.floor(x / 16), z: Math.floor(z / 16) }
}

/** The region that holds a chunk. */
export function regionOfChunk(x: number, z: number): Position {
  return { x: Math.floor(x / REGION_WIDTH), z: Math.floor(z / REGION_WIDTH) }
}

/** The region that holds a block, or an entity at this position. */
export function regionOfBlock(x: number, z: number): Position {
  return regionOfChunk(x / 16, z / 16)
}

/** A chunk's block with the lowest coordinates. */
export function firstBlockOfChunk(x: number, z: number): Position {
  return { x: x * 16, z: z * 16 }
}

/** A region's chunk with the lowest coordinates. */
export function firstChunkOfRegion(x: number, z: number): Position {
  return chunkAt({ x, z }, 0)
}

export function slotOf(chunkX: number, chunkZ: number): number {
  return (chunkX & 31) | ((chunkZ & 31) << 5)
}

export function chunkAt(region: Position, slot: number): Position {
  return { x: region.x * REGION_WIDTH + (slot & 31), z: region.z * REGION_WIDTH + (slot >> 5) }
}

/** Such as `r.-1.0.mca`. */
export function regionFileName({ x, z }: Position): string {
  return `r.${x}.${z}.mca`
}

/** Only the spelling that the game would open counts, so a stray `r.0.0 (copy).mca` is no region. */
export function regionOfFileName(name: string): Position | undefined {
  const match = /^r\.(0|-?[1-9]\d{0,6})\.(0|-?[1-9]\d{0,6})\.mca$/.exec(name)
  return match ? { x: Number(match[1]), z: Number(match[2]) } : undefined
}

export function regionOfMcrName(name: string): Position | undefined {
  return name.endsWith('.mcr') ? regionOfFileName(name.replace(/r$/, 'a')) : undefined
}

export function mcrFileName({ x, z }: Position): string {
  return `r.${x}.${z}.mcr`
}

export function externalFileName(region: Position, slot: number): string {
  const { x, z } = chunkAt(region, slot)
  return `c.${x}.${z}.mcc`
}
