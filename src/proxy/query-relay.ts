// Query is the GameSpy protocol over UDP, which `enable-query` turns on.
import { createSocket, type RemoteInfo, type Socket } from 'node:dgram'
import { once } from 'node:events'
import { isIPv6 } from 'node:net'
import type { Address } from './options.ts'

const REQUEST_MAGIC = 0xfefd
const MIN_REQUEST_LENGTH = 7
const MAX_REQUEST_LENGTH = 15
const STAT_TYPE = 0
/** The type, and the number by which the asker knows the answer. */
const ANSWER_HEADER_LENGTH = 5
/** As long as the server honours a challenge. */
const ASKER_LIFETIME_MS = 60_000
const MAX_ASKERS = 256

/**
 * Passes queries from one public address to a server that listens on loopback. Each asker gets a socket of its
 * own, because the server's challenge, which keeps forged senders from drawing large answers, is per socket.
 */
export class QueryRelay {
  readonly #server: Address
  readonly #game: Address
  readonly #listener: Socket
  readonly #askers = new Map<string, { socket: Socket; expiry: NodeJS.Timeout }>()

  /** `game` is where players connect, which the answers give in place of the server's private address. */
  static async open(listen: Address, server: Address, game: Address): Promise<QueryRelay> {
    const listener = socketFor(listen.host)
    try {
      await once(listener.bind(listen.port, listen.host), 'listening')
    } catch (error) {
      listener.close()
      throw error
    }
    return new QueryRelay(listener, server, game)
  }

  private constructor(listener: Socket, server: Address, game: Address) {
    this.#listener = listener
    this.#server = server
    this.#game = game
    listener.on('message', (request, asker) => this.#onRequest(request, asker))
  }

  close(): void {
    for (const key of this.#askers.keys()) this.#forget(key)
    this.#listener.close()
  }

  #onRequest(request: Buffer, asker: RemoteInfo): void {
    const hasQueryLength = request.length >= MIN_REQUEST_LENGTH && request.length <= MAX_REQUEST_LENGTH
    // Nothing can be sent to port 0, and trying throws.
    if (!hasQueryLength || request.readUInt16BE() !== REQUEST_MAGIC || asker.port === 0) return
    const key = `${asker.address} ${asker.port}`
    if (!this.#askers.has(key)) this.#remember(key, asker)
    const { socket, expiry } = this.#askers.get(key)!
    expiry.refresh()
    socket.send(request, this.#server.port, this.#server.host)
  }

  #remember(key: string, asker: RemoteInfo): void {
    if (this.#askers.size === MAX_ASKERS) this.#forget(this.#askers.keys().next().value!)
    const socket = socketFor(this.#server.host).bind(0, this.#server.host)
    socket.on('message', (answer, from) => {
      if (from.port !== this.#server.port) return
      this.#listener.send(withGameAddress(answer, this.#game), asker.port, asker.address)
    })
    this.#askers.set(key, { socket, expiry: setTimeout(() => this.#forget(key), ASKER_LIFETIME_MS) })
  }

  #forget(key: string): void {
    const { socket, expiry } = this.#askers.get(key)!
    this.#askers.delete(key)
    clearTimeout(expiry)
    socket.close()
  }
}

/** A datagram that fails is one that was lost, which askers expect. */
function socketFor(host: string): Socket {
  return createSocket(isIPv6(host) ? 'udp6' : 'udp4').on('error', () => {})
}

function withGameAddress(answer: Buffer, { host, port }: Address): Buffer {
  if (answer[0] !== STAT_TYPE) return answer
  const text = answer.toString('latin1', ANSWER_HEADER_LENGTH)
  // The full answer has named values. The short one has five texts, a little-endian port and the host.
  const changed = text.startsWith('splitnum\0')
    ? text.replace(/\0hostport\0\d+\0hostip\0[^\0]*/, `\0hostport\0${port}\0hostip\0${host}`)
    : text.replace(
        /^((?:[^\0]*\0){5})..[^\0]*/s,
        (_, texts) => texts + String.fromCharCode(port & 0xff, port >> 8) + host,
      )
  return Buffer.concat([answer.subarray(0, ANSWER_HEADER_LENGTH), Buffer.from(changed, 'latin1')])
}
