import { expect, onTestFinished } from 'vitest'
import { startViewer } from '../../src/admin/world/viewer.ts'
import { clientOf } from './admin.ts'
import { recordingLog } from './wrapped.ts'

/** `russet world view` in this process. */
export async function view(dir, peelOptions = {}) {
  const log = recordingLog()
  const viewer = await startViewer(dir, {
    log,
    threads: 1,
    peelOptions: async () => peelOptions,
    protectedAreas: async () => peelOptions.protectedAreas,
  })
  onTestFinished(() => viewer.close())
  return { ...worldClient(viewer.url, viewer.signInLink.split('#token=')[1]), log }
}

export function worldClient(url, token) {
  const { call } = clientOf(url, token)
  const ok = async (route, body = undefined) => {
    const answer = await call(route, body)
    expect(answer.status, JSON.stringify(answer.body)).toBe(200)
    return answer.body
  }
  const bytes = async (path) => {
    const response = await fetch(url + path, { headers: { authorization: `Bearer ${token}` } })
    expect(response.status).toBe(200)
    return Buffer.from(await response.arrayBuffer())
  }
  /** What the preview says a peel at some threshold does, read as `PreviewHeader` describes it. */
  const preview = async (dimension = 'world') => {
    const data = await bytes(`/api/map/preview?dimension=${dimension}`)
    const start = 4 + data.readUInt32LE(0)
    const header = JSON.parse(data.toString('utf8', 4, start))
    const at = (threshold) => {
      const result = { chunks: [], bytes: 0 }
      for (const [index, { x, z }] of header.regions.entries()) {
        for (let slot = 0; slot < 1024; slot++) {
          const least = data.readInt32LE(start + index * 8192 + slot * 4)
          if (least < 0 || least > threshold) continue
          result.chunks.push(`${x * 32 + (slot % 32)},${z * 32 + (slot >> 5)}`)
          result.bytes += data.readInt32LE(start + index * 8192 + 4096 + slot * 4)
        }
      }
      return result
    }
    return { ...header, at }
  }
  return { call, ok, bytes, preview, history: () => ok('GET /api/world/history') }
}

/** The selection of some chunks, each `[x, z]`, as the API takes it. */
export function selected(...chunks) {
  const regions = chunks.map(([x, z]) => {
    const bits = Buffer.alloc(128)
    const slot = (z & 31) * 32 + (x & 31)
    bits[slot >> 3] = 1 << (slot % 8)
    return { x: x >> 5, z: z >> 5, slots: bits.toString('base64') }
  })
  return { regions }
}
