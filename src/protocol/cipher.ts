import {
  type Cipher,
  createCipheriv,
  createDecipheriv,
  createHash,
  type Decipher as NodeDecipher,
} from 'node:crypto'

export const SECRET_LENGTH = 16
const ALGORITHM = 'aes-128-cfb8'
const BLOCK = 16
/** Below this, the calls that `Decipher` makes to decrypt in bulk cost more than they save. */
const BULK_LENGTH = 4096
/** Sixteen passes are made over this much, so it should stay in the processor's cache. */
const SLICE_LENGTH = 32 * 1024

export function createCipher(secret: Buffer): Cipher {
  return createCipheriv(ALGORITHM, secret, secret)
}

/**
 * CFB8 masks each byte with the AES block of the 16 encrypted bytes before it, and OpenSSL works out one block
 * after the other. A receiver has all those bytes at once, so it can let the processor overlap the blocks.
 */
export class Decipher {
  readonly #secret: Buffer
  readonly #serial: NodeDecipher
  #blocks: Cipher | undefined

  constructor(secret: Buffer) {
    this.#secret = Buffer.from(secret)
    this.#serial = createDecipheriv(ALGORITHM, secret, secret)
  }

  update(encrypted: Buffer): Buffer {
    const { length } = encrypted
    if (length < BULK_LENGTH) return this.#serial.update(encrypted)
    this.#blocks ??= createCipheriv('aes-128-ecb', this.#secret, null)
    const plain = Buffer.allocUnsafe(length)
    this.#serial.update(encrypted.subarray(0, BLOCK)).copy(plain)
    for (let start = BLOCK; start < length; start += SLICE_LENGTH) {
      const end = Math.min(start + SLICE_LENGTH, length)
      // The blocks for every 16th byte lie end to end.
      for (let first = start; first < start + BLOCK; first++) {
        const span = Math.ceil((end - first) / BLOCK) * BLOCK
        unmask(
          encrypted,
          this.#blocks.update(encrypted.subarray(first - BLOCK, first - BLOCK + span)),
          plain,
          first,
        )
      }
    }
    // The last 16 bytes are all the state there is.
    this.#serial.update(encrypted.subarray(length - BLOCK))
    return plain
  }
}

/** What client and server each tell the session server: a SHA-1, printed as Java prints a signed integer. */
export function sessionHash(serverId: string, secret: Buffer, publicKey: Buffer): string {
  const hex = createHash('sha1').update(serverId, 'latin1').update(secret).update(publicKey).digest('hex')
  return BigInt.asIntN(160, BigInt(`0x${hex}`)).toString(16)
}

function unmask(encrypted: Buffer, masks: Buffer, plain: Buffer, first: number): void {
  for (let at = 0; at < masks.length; at += BLOCK) plain[first + at] = encrypted[first + at]! ^ masks[at]!
}
