import type { Socket } from 'node:net'

/** Connections that have not shown the token. A browser opens six. */
const MAX_STRANGERS = 128

/** The open connections. When strangers are too many the oldest goes, so they cannot keep a newcomer out. */
export class Sockets {
  readonly #all = new Set<Socket>()
  /** By their ends, which a TLS socket shares with the one beneath it. */
  readonly #strangers = new Map<string, Socket>()
  readonly #idleMs: number

  constructor(idleMs: number) {
    this.#idleMs = idleMs
  }

  add(socket: Socket): void {
    const key = keyOf(socket)
    this.#all.add(socket)
    this.#strangers.set(key, socket)
    socket.once('close', () => {
      this.#all.delete(socket)
      if (this.#strangers.get(key) === socket) this.#strangers.delete(key)
    })
    if (this.#strangers.size <= MAX_STRANGERS) return
    const [oldestKey, oldest] = this.#strangers.entries().next().value!
    this.#strangers.delete(oldestKey)
    oldest.destroy()
  }

  trust(socket: Socket): void {
    this.#strangers.delete(keyOf(socket))
  }

  /** A client that waits for its answer is not idle. */
  async whileWorking(socket: Socket, work: () => unknown): Promise<unknown> {
    socket.setTimeout(0)
    try {
      return await work()
    } finally {
      socket.setTimeout(this.#idleMs)
    }
  }

  destroyAll(): void {
    for (const socket of this.#all) socket.destroy()
  }
}

function keyOf({ remoteAddress, remotePort, localAddress }: Socket): string {
  return `${remoteAddress} ${remotePort} ${localAddress}`
}
