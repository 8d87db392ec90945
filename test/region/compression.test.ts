import { deflateSync, gzipSync } from 'node:zlib'
import { expect, test, vi } from 'vitest'
import { decompress } from '../../src/region/compression.ts'

// Reaching the real limit takes seconds.
vi.mock('../../src/codec/lazy-bytes.ts', async (original) => ({
  ...(await original()),
  MAX_DECOMPRESSED_BYTES: 100_000,
}))

test.each([
  [1, gzipSync],
  [2, deflateSync],
])('a chunk of type %i that decompresses beyond the limit is too large, not damaged', (compression, pack) => {
  const read = (length) => decompress({ compression, payload: pack(Buffer.alloc(length)) })
  expect(read(100_000).length).toBe(100_000)
  expect(() => read(100_001)).toThrow(expect.objectContaining({ code: 'too-large' }))
})
