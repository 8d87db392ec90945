import { type Cipher, createCipheriv, createDecipheriv, createHash, type Decipher } from 'node:crypto'

export const SECRET_LENGTH = 16
const ALGORITHM = 'aes-128-cfb8'

export function createCipher(secret: Buffer): Cipher {
  return createCipheriv(ALGORITHM, secret, secret)
}

export function createDecipher(secret: Buffer): Decipher {
  return createDecipheriv(ALGORITHM, secret, secret)
}

/** What client and server each tell the session server: a SHA-1, printed as Java prints a signed integer. */
export function sessionHash(serverId: string, secret: Buffer, publicKey: Buffer): string {
  const hex = createHash('sha1').update(serverId, 'latin1').update(secret).update(publicKey).digest('hex')
  return BigInt.asIntN(160, BigInt(`0x${hex}`)).toString(16)
}
