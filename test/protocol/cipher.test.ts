import { createCipheriv, createHash } from 'node:crypto'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { Decipher } from '../../src/protocol/cipher.ts'

test('what OpenSSL encrypts is decrypted, in any mix of small and large pieces', () => {
  const plain = createHash('shake128', { outputLength: 300_000 }).update('potato').digest()
  const near = (length) => fc.integer({ min: length - 40, max: length + 40 })
  const sizes = fc.array(fc.oneof(near(40), near(4096), near(32_768), near(65_536), fc.nat(100_000)))
  const property = fc.property(fc.uint8Array({ minLength: 16, maxLength: 16 }), sizes, (key, cuts) => {
    const secret = Buffer.from(key)
    let rest = createCipheriv('aes-128-cfb8', secret, secret).update(plain)
    const decipher = new Decipher(secret)
    const pieces = [...cuts, plain.length].map((size) => {
      const piece = rest.subarray(0, size)
      rest = rest.subarray(size)
      return decipher.update(piece)
    })
    expect(Buffer.concat(pieces).equals(plain)).toBe(true)
  })
  fc.assert(property, { seed: 8, numRuns: 100 })
})
