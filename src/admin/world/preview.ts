import { promisify } from 'node:util'
import { gzip } from 'node:zlib'
import { threshold } from '../../app/worlds/requests.ts'
import type { Worlds } from '../../app/worlds/worlds.ts'
import { codeOf, messageOf } from '../../codec/errors.ts'
import { type Preview, previewPeel, refusedPreview } from '../../peel/preview.ts'
import type { ChunkVerdict, Point, PreviewHeader } from '../map-contract.ts'
import { type Route, route } from '../route.ts'
import {
  answerWith,
  areaForJson,
  atChunk,
  bytesOf,
  type FindDimension,
  inDimension,
  inQuery,
} from './inputs.ts'

/** How long a preview's scan stays in memory. */
const MEMORY = 10 * 60_000

export function previewRoutes({ setting, workers }: Worlds, find: FindDimension): Route[] {
  const last = new Map<string, { preview: Preview; timer: NodeJS.Timeout }>()

  async function makePreview(key: string, signal: AbortSignal): Promise<Preview> {
    const { dir } = find(key).dimension
    const preview = await workers
      .use(async (workers) => {
        const work = { workers, signal, step() {} }
        return previewPeel(
          { dirs: [setting.dir!] },
          dir,
          await setting.peelOptions(true),
          work,
          last.get(key)?.preview.remembered,
        )
      })
      .catch((error) => {
        if (codeOf(error) !== 'peel-called-off') throw error
        return refusedPreview(messageOf(error))
      })
    clearTimeout(last.get(key)?.timer)
    last.set(key, { preview, timer: setTimeout(() => last.delete(key), MEMORY).unref() })
    return preview
  }

  return [
    route({
      method: 'GET',
      path: '/api/map/preview',
      input: inDimension,
      async handle({ dimension }, signal) {
        const packed = await promisify(gzip)(encode(await makePreview(dimension, signal)), { level: 1 })
        return answerWith(packed, 'application/octet-stream', { 'Content-Encoding': 'gzip' })
      },
    }),
    route({
      method: 'GET',
      path: '/api/map/verdict',
      input: atChunk.extend({ minInhabited: inQuery(threshold).optional() }),
      async handle({ dimension, minInhabited, ...chunk }, signal) {
        const preview = last.get(dimension)?.preview ?? (await makePreview(dimension, signal))
        return verdictOf(preview, chunk, minInhabited ?? preview.minInhabited)
      },
    }),
  ]
}

function encode({ regions, minInhabited, refusal, warnings, pluginAreas }: Preview): Buffer {
  const header: PreviewHeader = {
    regions: regions.map(({ region }) => region),
    minInhabited,
    refusal: refusal ?? null,
    warnings,
    pluginAreas: pluginAreas.map(areaForJson),
  }
  const json = JSON.stringify(header)
  const head = Buffer.alloc(4 + Math.ceil(Buffer.byteLength(json) / 4) * 4, ' ')
  head.writeUInt32LE(head.length - 4)
  head.write(json, 4)
  return Buffer.concat([head, ...regions.flatMap(({ least, freed }) => [bytesOf(least), bytesOf(freed)])])
}

async function verdictOf(
  { refusal, explain }: Preview,
  chunk: Point,
  minInhabited: number,
): Promise<ChunkVerdict> {
  const unknown = { reason: null, detail: null, inhabitedTime: null, savedAt: null }
  if (refusal !== undefined) return { ...unknown, verdict: 'stays', reason: 'refused', detail: refusal }
  const explanation = await explain(chunk, minInhabited)
  if (!explanation) return { ...unknown, verdict: 'absent' }
  const { reason, problem, ticks, savedAt } = explanation
  return {
    verdict: reason ? 'stays' : 'goes',
    reason: reason ?? null,
    detail: problem ?? null,
    inhabitedTime: ticks ?? null,
    savedAt: savedAt ? new Date(savedAt * 1000).toISOString() : null,
  }
}
