import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { RussetError } from '../../codec/errors.ts'
import type { Position } from '../../region/coordinates.ts'
import { RegionWorkers } from '../workers.ts'
import { checkedCount } from './session.ts'
import { fileNameIn, type Source } from './source.ts'

export interface ScanOptions {
  /** One for each core by default, but no more than four. */
  threads?: number | undefined
  /** Copied to each call of the task. */
  data?: unknown
  /** Ends the scan after the regions that are under way, and rejects with its reason. */
  signal?: AbortSignal | undefined
}

export interface ScanInput {
  source: Source
  region: Position
  url: string
  data: unknown
}

export async function scanRegions<Result>(
  source: Source,
  regions: Position[],
  module: string | URL,
  onResult: (result: Result, region: Position) => void,
  { threads, data, signal }: ScanOptions,
): Promise<void> {
  const url =
    module instanceof URL || module.startsWith('file:') ? String(module) : pathToFileURL(module).href
  const inputs = regions.map((region): ScanInput => ({ source, region, url, data }))
  const workers = new RegionWorkers(threads === undefined ? undefined : checkedCount('threads', threads))
  const failed = new AbortController()
  const stop = signal ? AbortSignal.any([signal, failed.signal]) : failed.signal
  try {
    await workers.each<ScanInput, { result: Result }>(
      'world/opened/scan-task.js',
      inputs,
      (outcome, { region }) => {
        try {
          if ('result' in outcome) return stop.aborted ? undefined : onResult(outcome.result, region)
          const place = join(source.dir, 'region', fileNameIn(source, region))
          throw new RussetError(outcome.failure.code, outcome.failure.message, { place })
        } catch (error) {
          failed.abort(error)
        }
      },
      stop,
    )
  } finally {
    await workers.close()
  }
  stop.throwIfAborted()
}
