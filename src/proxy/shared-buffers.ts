// Node allocates 64 KiB for every read, which is most of what relaying costs. Connections to the server, which
// carry nearly all the bytes, share these two buffers instead.
import type { OnReadOpts, Socket } from 'node:net'

const SIZE = 256 * 1024
/** Below this a copy comes out of Node's pool, and costs next to nothing. */
const SMALL = Buffer.poolSize / 2

const readBuffer = Buffer.allocUnsafeSlow(SIZE)
let writeBuffer = Buffer.allocUnsafeSlow(SIZE)

/** For `connect`. The bytes that `receive` gets are overwritten once it returns. */
export function readIntoSharedBuffer(receive: (lent: Buffer) => void): OnReadOpts {
  return {
    buffer: readBuffer,
    callback(length) {
      receive(readBuffer.subarray(0, length))
      return true
    },
  }
}

/** Has `write` send lent bytes to `socket`, from memory that stays as it is for as long as the socket needs it. */
export function writeLent(lent: Buffer, socket: Socket, write: (bytes: Buffer) => void): void {
  if (lent.length < SMALL || socket.writableLength > 0) {
    write(Buffer.from(lent))
    return
  }
  write(writeBuffer.subarray(0, lent.copy(writeBuffer)))
  if (socket.writableLength > 0) writeBuffer = Buffer.allocUnsafeSlow(SIZE)
}
