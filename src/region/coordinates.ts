/** Chunks along one side of a region. */
export const REGION_WIDTH = 32
/** A slot is a chunk's place in its region's header. */
export const SLOTS = REGION_WIDTH * REGION_WIDTH

/** In chunks or in regions, as its name says. */
export interface Position {
  x: number
  z: number
}

export function chunkOfBlock(x: number, z: number): Position {
  return { x: Math.floor(x / 16), z: Math.floor(z / 16) }
}

export function slotOf(chunkX: number, chunkZ: number): number {
  return (chunkX & 31) | ((chunkZ & 31) << 5)
}

export function chunkAt(region: Position, slot: number): Position {
  return { x: region.x * REGION_WIDTH + (slot & 31), z: region.z * REGION_WIDTH + (slot >> 5) }
}

export function regionFileName({ x, z }: Position): string {
  return `r.${x}.${z}.mca`
}

/** Only the spelling that the game would open counts, so a stray `r.0.0 (copy).mca` is no region. */
export function regionOfFileName(name: string): Position | undefined {
  const match = /^r\.(0|-?[1-9]\d{0,6})\.(0|-?[1-9]\d{0,6})\.mca$/.exec(name)
  return match ? { x: Number(match[1]), z: Number(match[2]) } : undefined
}

export function externalFileName(region: Position, slot: number): string {
  const { x, z } = chunkAt(region, slot)
  return `c.${x}.${z}.mcc`
}
