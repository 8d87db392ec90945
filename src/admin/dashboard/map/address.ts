// Places as text: in the page's address, so that a reload or a link comes back to them, and as people type them.
import { regionOfFileName } from '../../../region/coordinates.ts'
import type { Point } from '../../map-contract.ts'

export interface Place extends Point {
  dimension: string
  zoom: number
}

/** The game's own border, in blocks. */
const WORLD_EDGE = 30_000_000
let pending: number | undefined

export function placeInAddress(): Place | undefined {
  const query = new URLSearchParams(location.hash.split('?')[1])
  const [x, z, zoom] = ['x', 'z', 'zoom'].map((name) => Number(query.get(name))) as [number, number, number]
  const dimension = query.get('dimension')
  return dimension && [x, z, zoom].every(isInWorld) ? { dimension, x, z, zoom: Math.round(zoom) } : undefined
}

/** Once the map has come to rest, since browsers limit how often the address may change. */
export function putInAddress(place: Place): void {
  clearTimeout(pending)
  const query = new URLSearchParams(Object.entries(place).map(([name, value]) => [name, String(value)]))
  pending = window.setTimeout(() => {
    if (/^(#\/map|$)/.test(location.hash)) history.replaceState(null, '', `#/map?${query}`)
  }, 300)
}

/** The block that is meant by `x z`, by `x y z` as the game shows it, by `chunk x z` or by a region's file. */
export function parsePlace(text: string): Point | undefined {
  const region = regionOfFileName(text.trim().replace(/(\.mca)?$/, '.mca'))
  const numbers = region
    ? [region.x, region.z]
    : (text.replaceAll('−', '-').match(/-?\d+(\.\d+)?/g) ?? []).map(Number)
  if (numbers.length !== 2 && numbers.length !== 3) return undefined
  const size = region ? 512 : /^\s*c/i.test(text) ? 16 : 1
  const [x, z] = [numbers[0]!, numbers.at(-1)!].map((value) => Math.floor(value) * size + (size >> 1)) as [
    number,
    number,
  ]
  return isInWorld(x) && isInWorld(z) ? { x, z } : undefined
}

function isInWorld(coordinate: number): boolean {
  return Math.abs(coordinate) <= WORLD_EDGE
}
