import {
  constants,
  createHmac,
  generateKeyPairSync,
  type KeyObject,
  privateDecrypt,
  randomBytes,
  timingSafeEqual,
} from 'node:crypto'
import { SECRET_LENGTH } from './cipher.ts'

/** The game's RSA keys have 1024 bits. */
export const RSA_BLOCK_LENGTH = 128

/** The key pair with which a client sends its secret. */
export class ServerKey {
  /** SPKI, in DER. */
  readonly publicKey: Buffer
  readonly #privateKey: KeyObject
  readonly #rejectionKey = randomBytes(32)

  constructor() {
    const pair = generateKeyPairSync('rsa', { modulusLength: RSA_BLOCK_LENGTH * 8 })
    this.publicKey = pair.publicKey.export({ type: 'spki', format: 'der' })
    this.#privateKey = pair.privateKey
  }

  /** A block that holds no secret yields one that its sender cannot know, and so fails authentication. */
  decryptSecret(block: Buffer): Buffer {
    return this.#decrypt(block, SECRET_LENGTH)
  }

  holdsToken(block: Buffer, token: Buffer): boolean {
    return timingSafeEqual(this.#decrypt(block, token.length), token)
  }

  /**
   * PKCS#1 v1.5 with implicit rejection. Whoever can tell good padding from bad can decrypt other players'
   * secrets, so nothing branches on it. The substitute depends on the block: a random one would give bad
   * padding away by differing between two tries.
   */
  #decrypt(block: Buffer, length: number): Buffer {
    const message = createHmac('sha256', this.#rejectionKey).update(block).digest().subarray(0, length)
    const padded = this.#rawDecrypt(block)
    const start = RSA_BLOCK_LENGTH - length
    let faults = padded[0]! | (padded[1]! ^ 2) | padded[start - 1]!
    for (let index = 2; index < start - 1; index++) faults |= maskIfZero(padded[index]!)
    const good = maskIfZero(faults)
    for (let index = 0; index < length; index++) {
      message[index] = (padded[start + index]! & good) | (message[index]! & ~good)
    }
    return message
  }

  #rawDecrypt(block: Buffer): Buffer {
    try {
      const padded = privateDecrypt({ key: this.#privateKey, padding: constants.RSA_NO_PADDING }, block)
      if (padded.length === RSA_BLOCK_LENGTH) return padded
    } catch {
      // The block is not a number below the modulus, which its sender can see for themselves.
    }
    return Buffer.alloc(RSA_BLOCK_LENGTH)
  }
}

/** 0xff for zero and 0 for any other byte, without a branch. */
function maskIfZero(byte: number): number {
  return ((byte - 1) >> 8) & 0xff
}
