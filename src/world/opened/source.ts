import { mcrFileName, type Position, regionFileName } from '../../region/coordinates.ts'
import type { Extent } from '../chunk/sections.ts'

/** A dimension as plain data, so that another thread can open it too. */
export interface Source {
  id: string
  dir: string
  dataVersion: number | undefined
  isMcRegion: boolean
  /** If the caller has stated it. */
  extent: Extent | undefined
}

export function fileNameIn({ isMcRegion }: Source, region: Position): string {
  return isMcRegion ? mcrFileName(region) : regionFileName(region)
}
