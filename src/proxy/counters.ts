import type { Socket } from 'node:net'

/** Totals of the public port. Bytes are read off the sockets when asked for, so packets pay nothing for them. */
export class Counters {
  /** By who refused. */
  readonly refusedLogins = { russet: 0, server: 0 }
  readonly #open = new Set<Socket>()
  readonly #ofClosed = { serverbound: 0, clientbound: 0 }

  get bytes(): { serverbound: number; clientbound: number } {
    const total = { ...this.#ofClosed }
    for (const socket of this.#open) addBytes(total, socket)
    return total
  }

  follow(socket: Socket): void {
    this.#open.add(socket)
    socket.once('close', () => {
      this.#open.delete(socket)
      addBytes(this.#ofClosed, socket)
    })
  }
}

function addBytes(total: Counters['bytes'], socket: Socket): void {
  total.serverbound += socket.bytesRead
  // Without what is still queued, which a reset would take off the total again.
  total.clientbound += socket.bytesWritten - socket.writableLength
}
