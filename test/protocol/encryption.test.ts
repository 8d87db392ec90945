import { constants, publicEncrypt, randomBytes } from 'node:crypto'
import { describe, expect, test } from 'vitest'
import { sessionHash } from '../../src/protocol/cipher.ts'
import { provesToken } from '../../src/protocol/login.ts'
import { ServerKey } from '../../src/protocol/server-key.ts'

test.each([
  ['Notch', '4ed1f46bbe04bc756bcb17c0c7ce3e4632f06a48'],
  ['jeb_', '-7c9d5b0044c130109a5d7b5fb5c317c02b4e28c1'],
  ['simon', '88e16a1019277b15d58faf0541e11910eb756f6'],
])('the session hash of %s', (text, hash) => {
  expect(sessionHash(text, Buffer.alloc(0), Buffer.alloc(0))).toBe(hash)
})

describe('the server key', () => {
  const key = new ServerKey()
  const secret = randomBytes(16)
  const encrypt = (bytes, padding = constants.RSA_PKCS1_PADDING) =>
    publicEncrypt({ key: key.publicKey, format: 'der', type: 'spki', padding }, bytes)
  const paddedWith = (index, value) => {
    const block = Buffer.concat([Buffer.of(0, 2), Buffer.alloc(109, 1), Buffer.of(0), secret])
    return encrypt(block.fill(value, index, index + 1), constants.RSA_NO_PADDING)
  }

  test('decrypts what OpenSSL encrypted', () => {
    expect(key.decryptSecret(encrypt(secret))).toEqual(secret)
    expect(key.decryptSecret(paddedWith(50, 0xff))).toEqual(secret)
  })

  test.each([
    ['a wrong first byte', paddedWith(0, 1)],
    ['a wrong block type', paddedWith(1, 1)],
    ['a zero at the start of the padding', paddedWith(2, 0)],
    ['a zero at the end of the padding', paddedWith(110, 0)],
    ['no separator', paddedWith(111, 1)],
    ['a number above the modulus', Buffer.alloc(128, 0xff)],
    ['no bytes', Buffer.alloc(0)],
  ])('%s yields a substitute that is the same each time and differs between keys', (_, block) => {
    const substitute = key.decryptSecret(block)
    expect(substitute).toHaveLength(16)
    expect(substitute).not.toEqual(secret)
    expect(key.decryptSecret(block)).toEqual(substitute)
    expect(new ServerKey().decryptSecret(block)).not.toEqual(substitute)
  })

  test('takes the token for proof only from a client that brought no chat key', () => {
    const token = Buffer.of(1, 2, 3, 4)
    const response = { secret, proof: { token: encrypt(token) } }
    expect(provesToken(response, token, key, undefined)).toBe(true)
    expect(provesToken(response, token, key, { publicKey: key.publicKey })).toBe(false)
  })

  test('recognises only the very token', () => {
    const token = Buffer.of(1, 2, 3, 4)
    expect(key.holdsToken(encrypt(token), token)).toBe(true)
    expect(key.holdsToken(encrypt(Buffer.of(1, 2, 3, 5)), token)).toBe(false)
    expect(key.holdsToken(encrypt(Buffer.of(0, 1, 2, 3, 4)), token)).toBe(false)
  })
})
