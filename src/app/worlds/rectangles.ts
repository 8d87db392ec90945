import { listedRegions, type Selection } from '../../edit/selection.ts'
import { chunkAt } from '../../region/coordinates.ts'
import type { Area } from '../../world/chunk-summary.ts'

type Run = [minX: number, maxX: number]
/** From north to south, each with its runs from west to east. */
export type Rows = [z: number, runs: Run[]][]

export function rowsOf(selection: Selection): Rows {
  const rows = new Map<number, Run[]>()
  for (const { region, slots } of listedRegions(selection)) {
    for (const slot of slots) {
      const { x, z } = chunkAt(region, slot)
      if (!rows.has(z)) rows.set(z, [])
      const runs = rows.get(z)!
      if (runs.at(-1)?.[1] === x - 1) runs.at(-1)![1] = x
      else runs.push([x, x])
    }
  }
  return [...rows].sort(([a], [b]) => a - b)
}

export function rectanglesOf(rows: Rows): Area[] {
  return stacked(rows.flatMap(([z, runs]) => runs.map(([minX, maxX]) => ({ minX, maxX, minZ: z, maxZ: z }))))
}

/** What is left of an area, which may be endless. Undefined if the rows do not touch it. */
export function without(area: Area, rows: Rows): Area[] | undefined {
  const strips: Area[] = []
  let minZ = area.minZ
  for (const [z, runs] of rows) {
    if (z < area.minZ || z > area.maxZ) continue
    const holes = runs.filter(([from, to]) => from <= area.maxX && to >= area.minX)
    if (holes.length === 0) continue
    strips.push({ ...area, minZ, maxZ: z - 1 })
    let minX = area.minX
    for (const [from, to] of holes) {
      strips.push({ minX, maxX: from - 1, minZ: z, maxZ: z })
      minX = to + 1
    }
    strips.push({ minX, maxX: area.maxX, minZ: z, maxZ: z })
    minZ = z + 1
  }
  if (strips.length === 0) return undefined
  strips.push({ ...area, minZ })
  return stacked(strips.filter((strip) => strip.minX <= strip.maxX && strip.minZ <= strip.maxZ))
}

/** Joins each strip to the one of the same width just north of it. */
function stacked(strips: Area[]): Area[] {
  const open = new Map<string, Area>()
  return strips.filter((strip) => {
    const key = `${strip.minX},${strip.maxX}`
    const above = open.get(key)
    if (above?.maxZ === strip.minZ - 1) above.maxZ = strip.maxZ
    else open.set(key, strip)
    return open.get(key) === strip
  })
}
